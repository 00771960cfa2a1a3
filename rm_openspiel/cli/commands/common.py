"""Flags that several commands share, and the game that they describe."""

import contextlib
import dataclasses
import importlib
import itertools
import os
import sys
import time
from collections.abc import Iterator
from typing import Any

from absl import flags

from rm_openspiel.algorithms.engine import StepSize
from rm_openspiel.algorithms.step_sizes import require_step_size
from rm_openspiel.cli.printing.terminal import tell
from rm_openspiel.conversion import to_sequence_form
from rm_openspiel.errors import GameError
from rm_openspiel.experiments.sweeps import SweepProgress
from rm_openspiel.files.opening import SUFFIXES, MatrixObserver, Opened, open_game
from rm_openspiel.files.tables import TableOptions
from rm_openspiel.files.text import read_text
from rm_openspiel.files.writing_safely import reading
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.games.families import FAMILIES
from rm_openspiel.games.family import Family
from rm_openspiel.limits import MAX_HISTORIES
from rm_openspiel.progress import ProgressBar
from rm_openspiel.spiel.registry import PAPER_GOOFSPIEL


class _CountParser(flags.ArgumentParser[int]):
    def parse(self, argument: Any) -> int:
        try:
            if float(argument).is_integer():
                return int(float(argument))
        except ValueError:
            pass
        raise ValueError("expected a whole number, such as 1000 or 1e5")


def define_count(options: flags.FlagValues, name: str, default: int | None, text: str) -> None:
    flags.DEFINE(_CountParser(), name, default, text, options)


def define_game_flags(options: flags.FlagValues) -> None:
    flags.DEFINE_string(
        "game",
        None,
        f"A game string such as 'liars_dice(dice_sides=4)', or a file: {', '.join(SUFFIXES)}.",
        options,
    )
    flags.DEFINE_bool(
        "minimize", False, "The file's matrix holds the row player's losses.", options
    )
    for name, text in (
        ("labels", "Which strategies a table labels: none, rows, columns or both."),
        ("decimal", "A table's decimal mark: . or ,"),
        ("sheet", "A workbook's sheet, by name or by number from 1."),
    ):
        flags.DEFINE_string(name, None, text, options)
    flags.DEFINE_bool("pairs", None, "Whether a table gives both players' payoffs.", options)
    flags.DEFINE_string(
        "game_module", None, "A Python module to import first, which registers the game.", options
    )
    define_count(
        options,
        "max_histories",
        None,
        f"Refuse a larger game. By default, a walk of over {MAX_HISTORIES:,}.",
    )
    for family in FAMILIES:
        for name, text in family.game_flags.items():
            flags.DEFINE_string(name, None, text, options)
        for name, text in family.game_switches.items():
            flags.DEFINE_bool(name, None, text, options)


def define_walk_flags(options: flags.FlagValues) -> None:
    define_count(options, "workers", None, "The processes that may share the walk; 1 forks none.")
    flags.DEFINE_string(
        "scheduler", None, "Send the walk or the pieces to this Dask scheduler.", options
    )


def define_sweep_flags(options: flags.FlagValues) -> None:
    define_count(options, "workers", 1, "Share the runs among this many local processes.")
    flags.DEFINE_string("scheduler", None, "Send the runs to this Dask scheduler.", options)


@contextlib.contextmanager
def sweep_progress() -> Iterator[SweepProgress]:
    """Shows how many runs are done, and says so if some come from an earlier sweep."""
    with ProgressBar("Running") as bar:
        first = True

        def show(done: int, total: int) -> None:
            nonlocal first
            if first and done:
                tell(f"Resuming: {done:,} of {total:,} runs are saved already.")
            first = False
            bar.show(done / total, f"{done:,} of {total:,} runs")

        yield show


def table_options(options: flags.FlagValues) -> TableOptions:
    return TableOptions(options.labels, options.decimal, options.pairs, options.sheet)


def walk_named_game(
    options: flags.FlagValues, observe: MatrixObserver | None = None, here: bool = False
) -> SequenceForm:
    """The sequence form of `--game` or a family's flags, with a progress bar for a long walk.

    With `here`, `--scheduler` is for other work.
    """
    started = time.perf_counter()
    game = _open_named_game(options, observe)
    opening = time.perf_counter() - started
    with ProgressBar("Building") as bar:
        form = to_sequence_form(
            game,
            max_histories=options.max_histories,
            workers=options.workers if options["workers"].present else None,
            scheduler=None if here else options.scheduler,
            progress=lambda found, total: bar.show(found / total, f"{found:,} histories"),
        )
    return dataclasses.replace(form, walk_seconds=opening + form.walk_seconds)


def names_game(options: flags.FlagValues) -> bool:
    return bool(options.game) or any(_flags_for(family, options) for family in FAMILIES)


def _flags_for(family: type[Family], options: flags.FlagValues) -> dict[str, Any]:
    names = *family.game_flags, *family.game_switches
    return {name: options[name].value for name in names if options[name].present}


def _open_named_game(options: flags.FlagValues, observe: MatrixObserver | None) -> Opened:
    if families := [family for family in FAMILIES if _flags_for(family, options)]:
        return _described_game(options, *families)
    if options.game is None:
        raise GameError("Name a game, for example --game=kuhn_poker.")
    game = options.game
    if game == "goofspiel":
        game = PAPER_GOOFSPIEL
        tell(f"OpenSpiel's goofspiel has 13 cards and is too big. Using the paper's: {game}")
    return open_game(
        game, minimize=options.minimize, options=table_options(options), observe=observe
    )


def _described_game(
    options: flags.FlagValues, family: type[Family], *others: type[Family]
) -> Opened:
    given = _flags_for(family, options)
    stray = [name for other in others for name in _flags_for(other, options)]
    stray += table_options(options).given()
    if options.minimize:
        stray.append("minimize")
    if options.game and not options.game.lower().endswith(SUFFIXES):
        stray.append("game")
    if stray:
        raise GameError(
            f"--{next(iter(given))} describes a game of its own, so it does not go with "
            f"--{stray[0]}. Leave out one of them."
        )
    if not options.game:
        return family.described(given, None)
    with reading(options.game):
        return family.described(given, read_text(options.game))


def require_distinct_files(options: flags.FlagValues, *names: str) -> None:
    """Keeps an output from overwriting an input, or another output."""
    paths = {name: os.path.realpath(path) for name in names if (path := options[name].value)}
    for first, second in itertools.combinations(paths, 2):
        if paths[first] == paths[second]:
            raise GameError(f"--{first} and --{second} name the same file. Choose another.")


def import_game_module(options: flags.FlagValues) -> None:
    if options.game_module:
        sys.path.append(os.getcwd())
        try:
            importlib.import_module(options.game_module.removesuffix(".py"))
        except (ImportError, TypeError) as error:
            raise GameError(
                f"Cannot import --game_module={options.game_module}: {error}."
            ) from None


def parse_step_size(text: str | None) -> StepSize:
    step_size: StepSize = None if text == "adaptive" else text
    if text not in (None, "adaptive", "theory"):
        with contextlib.suppress(ValueError):
            step_size = float(str(text))
    return require_step_size(step_size)
