"""`rm-openspiel solve`."""

import functools
import importlib
import math
from collections.abc import Callable
from types import ModuleType

from absl import flags

from rm_openspiel.algorithms.precompiling import compiling_ahead
from rm_openspiel.algorithms.solver import Solver
from rm_openspiel.cli import status
from rm_openspiel.cli.commands import common
from rm_openspiel.cli.commands.starting import search_here_for, start_solver
from rm_openspiel.cli.printing.preview import Preview
from rm_openspiel.cli.printing.summary import Summary, print_json
from rm_openspiel.cli.printing.terminal import tell
from rm_openspiel.cluster.site import site_at
from rm_openspiel.errors import GameError, require_amount
from rm_openspiel.files.policy_tables import require_policy_path
from rm_openspiel.files.saved_policies import require_savable
from rm_openspiel.files.writing_safely import require_writable
from rm_openspiel.forms.report import Report
from rm_openspiel.forms.sites import Site
from rm_openspiel.games.families import FAMILIES, report_on
from rm_openspiel.limits import QUICK_HISTORIES
from rm_openspiel.progress import ProgressBar
from rm_openspiel.solving.catalogue import SOLVERS, method_of
from rm_openspiel.solving.driver import DEFAULT_ITERATIONS, Budget, Driver, Measurement, Outcome
from rm_openspiel.solving.results import Result, make_result

_REPORT_FLAGS = {name: text for f in FAMILIES for name, text in f.report_flags.items()}
_FIGURE_FLAGS = {name: text for f in FAMILIES for name, text in f.figure_flags.items()}


def define_flags(options: flags.FlagValues) -> None:
    common.define_game_flags(options)
    common.define_walk_flags(options)
    for name, default, text in (
        ("algorithm", "auto", f"One of: {', '.join(SOLVERS)}. Or your own, as module:Class."),
        ("form", "auto", "normal, sequence, or auto for normal when it is small."),
        ("step_size", None, "A number, 'theory' or 'adaptive' (the default)."),
        ("initial_policy", None, "Start from this saved policy."),
        ("fixed", None, "Decisions to keep: JSON {state: {action: probability}}, or its file."),
        ("output", None, "Save the policy to this .json, .csv or .npz file."),
        ("plot", None, "Draw the run to this .png, .pdf or .svg file."),
        *((name, None, text) for name, text in (_REPORT_FLAGS | _FIGURE_FLAGS).items()),
        ("checkpoint", None, "Save the run here now and then, at the end, and if interrupted."),
        ("resume", None, "Continue from this checkpoint. --game is then optional."),
    ):
        flags.DEFINE_string(name, default, text, options)
    for name, amount, text in (
        ("checkpoint_seconds", 60.0, "The time between checkpoints."),
        ("max_seconds", None, "Stop after iterating this long."),
        (
            "target",
            None,
            "Stop at this exploitability. The default follows the payoffs and the size.",
        ),
    ):
        flags.DEFINE_float(name, amount, text, flag_values=options)
    common.define_count(
        options,
        "iterations",
        None,
        f"Stop at this iteration; by default {DEFAULT_ITERATIONS:,} at most.",
    )
    flags.DEFINE_bool(
        "verify", None, "Check with OpenSpiel. By default, up to 1,000,000 histories.", options
    )
    flags.DEFINE_bool("json", False, "Print one JSON object instead of the report.", options)


def run(options: flags.FlagValues) -> int:
    search_here_for([options.algorithm])
    compiles_ahead = method_of(options.algorithm).compiles_ahead
    with site_at(options.scheduler) as site, compiling_ahead(compiles_ahead):
        return _solve(options, site)


def _solve(options: flags.FlagValues, site: Site) -> int:
    budget = Budget(options.target, options.iterations, options.max_seconds)
    _check_outputs(options)
    preview = Preview()
    solver = start_solver(options, site, preview.take)
    form = solver.form.sequence_form.unfixed
    if form.pieces:
        site.warn_if_unused()
    if options.output:
        require_savable(form, options.output)
    given = {name: options[name].value for name in _REPORT_FLAGS | _FIGURE_FLAGS}
    report = report_on(form, {name: value for name, value in given.items() if value})
    outcome = _drive_with_progress(solver, budget, options)
    saved = [_attempt(solver.save, options.checkpoint)]

    interrupted, verify = outcome.interrupted, options.verify
    if interrupted and form.walk_cost > QUICK_HISTORIES:
        verify = False
    summary = Summary(preview, options.minimize, report)
    try:
        announce = None if options.json else summary.announce
        result = make_result(solver, outcome, verify, options.workers, announce)
    except KeyboardInterrupt:
        interrupted = True
        result = make_result(solver, outcome, False)

    saved.append(_attempt(result.save_policy, options.output))
    saved.append(_attempt(lambda path: _style().save(result.plot(), [path]), options.plot))
    saved += [
        _attempt(functools.partial(_draw, report, n, result), given[n]) for n in _FIGURE_FLAGS
    ]
    if options.json:
        print_json(result)
    else:
        summary.conclude(result)
    for note in result.notes:
        tell(f"warning: {note}")
    if interrupted:
        tell("Interrupted. The result is the best so far.")
        return status.INTERRUPTED
    if not all(saved):
        return status.BAD_INPUT
    return status.DONE if result.converged or options.target is None else status.TARGET_MISSED


def _check_outputs(options: flags.FlagValues) -> None:
    require_amount("--checkpoint_seconds", options.checkpoint_seconds)
    common.require_distinct_files(options, "game", "output", "plot", *_FIGURE_FLAGS, "checkpoint")
    common.require_distinct_files(options, "resume", "output", "plot", *_FIGURE_FLAGS)
    common.require_distinct_files(options, "initial_policy", "checkpoint")
    common.require_distinct_files(options, "fixed", "output", "plot", *_FIGURE_FLAGS, "checkpoint")
    if options.output:
        require_policy_path(options.output)
    for figure in filter(None, (options[name].value for name in ("plot", *_FIGURE_FLAGS))):
        _style().require_figure_path(figure)
    if options.checkpoint:
        require_writable(options.checkpoint)


def _style() -> ModuleType:
    """Importing matplotlib takes longer than most runs, so it waits until it is needed."""
    return importlib.import_module("rm_openspiel.drawing.style")


def _draw(report: Report, name: str, result: Result, path: str) -> None:
    _style().save(report.figure(name, result.filled), [path])


def _attempt(save: Callable[[str], None], path: str | None) -> bool:
    """Saves, if there is a path. A full disk must not cost the run or the other outputs."""
    try:
        if path:
            save(path)
    except GameError as error:
        tell(f"error: {error}")
        return False
    return True


def _drive_with_progress(solver: Solver, budget: Budget, options: flags.FlagValues) -> Outcome:
    driver = Driver(solver.engine, budget)
    target, spread = driver.goal.ceiling, solver.form.scale.spread
    next_checkpoint, limit = options.checkpoint_seconds, driver.limit

    def observe(now: Measurement) -> None:
        nonlocal next_checkpoint
        if now.seconds >= next_checkpoint:
            _attempt(solver.save, options.checkpoint)
            next_checkpoint = now.seconds + options.checkpoint_seconds
        least = min(now.last, now.average)
        fractions = [now.iteration / max(limit, 1)]
        if budget.max_seconds:
            fractions.append(now.seconds / budget.max_seconds)
        if 0 < target < least < spread:
            fractions.append(math.log(least / spread) / math.log(target / spread))
        bar.show(max(fractions), f"iteration {now.iteration:,}, exploitability {least:.1e}")

    with ProgressBar("Solving") as bar:
        return driver.drive(observe)
