"""The solver that `rm-openspiel solve` is asked for: a new one, or a saved one."""

import collections
import json
import os
import sys
from collections.abc import Iterable
from typing import Any

from absl import flags

from rm_openspiel.algorithms.solver import Solver
from rm_openspiel.cli.commands import common
from rm_openspiel.conversion import load_policy
from rm_openspiel.errors import GameError
from rm_openspiel.files.opening import MatrixObserver
from rm_openspiel.files.text import read_text
from rm_openspiel.files.writing_safely import reading
from rm_openspiel.forms.sites import Site
from rm_openspiel.games.fixing import fixed_form
from rm_openspiel.solving.catalogue import method_of
from rm_openspiel.solving.resuming import resumed_at


def search_here_for(algorithms: Iterable[str]) -> None:
    """Lets `module:Class` name a file in the working directory."""
    if any(":" in name for name in algorithms) and os.getcwd() not in sys.path:
        sys.path.append(os.getcwd())


def start_solver(
    options: flags.FlagValues, site: Site, observe: MatrixObserver | None = None
) -> Solver:
    common.import_game_module(options)
    if options.resume:
        return _resumed(options, site, observe)
    method, step_size = method_of(options.algorithm), common.parse_step_size(options.step_size)
    # Both come before the walk, which may be long.
    method.check_options(options.form, step_size)
    policy = load_policy(options.initial_policy) if options.initial_policy else None
    fixed = _read_fixed(options.fixed) if options.fixed else None
    game = common.walk_named_game(options, observe)
    return method(fixed_form(game.at(site), fixed), options.form, step_size, policy)


def _read_fixed(given: str) -> Any:
    """JSON, or the path of a file that holds it."""
    text = given
    if not given.lstrip().startswith("{"):
        with reading(given):
            text = read_text(given)
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise GameError(
            f'--fixed must be JSON, such as \'{{"0": {{"Bet": 1}}}}\', or a file with it: {error}.'
        ) from error


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    for key, count in collections.Counter(key for key, _ in pairs).items():
        if count > 1:
            raise GameError(f"--fixed gives {key!r} twice.")
    return dict(pairs)


def _resumed(options: flags.FlagValues, site: Site, observe: MatrixObserver | None) -> Solver:
    if options.initial_policy:
        raise GameError("A resumed run has its start behind it. Leave out --initial_policy.")
    if options.fixed:
        raise GameError("A checkpoint remembers what was fixed. Leave out --fixed.")
    if not options.game and (given := common.table_options(options).given()):
        raise GameError(f"--{next(iter(given))} is for the table that --game names. Leave it out.")
    game = common.walk_named_game(options, observe) if common.names_game(options) else None
    solver = resumed_at(site, options.resume, game)
    saved = {
        "algorithm": method_of(type(solver)).name,
        "form": solver.form.kind,
        "step_size": solver.engine.step_size,
    }
    asked = {
        # What a function makes is not known beforehand; the checkpoint has it all.
        "algorithm": method_of(method_of(options.algorithm).cls or type(solver)).name,
        "form": solver.form.kind if options.form == "auto" else options.form,
        "step_size": common.parse_step_size(options.step_size),
    }
    for name, wanted in asked.items():
        if options[name].present and wanted != (value := saved[name]):
            raise GameError(
                f"{options.resume} was run with --{name}={value or 'adaptive'}, which cannot "
                "change. To switch, save a policy with --output and pass it as --initial_policy."
            )
    return solver
