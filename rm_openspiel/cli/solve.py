"""`rm-openspiel solve`."""

import importlib
import math
from types import ModuleType

from absl import flags

from rm_openspiel.adapters.scoring import QUICK_HISTORIES, Score
from rm_openspiel.cli import common, status
from rm_openspiel.cli.report import print_json, print_report
from rm_openspiel.cli.terminal import ProgressBar, tell
from rm_openspiel.solvers.catalogue import SOLVERS, solver_class
from rm_openspiel.solvers.driver import DEFAULT_ITERATIONS, Budget, Measurement, Outcome, drive
from rm_openspiel.solvers.result import Result, make_result, score_iterate
from rm_openspiel.solvers.solver import Iterate, Solver


def define_flags(options: flags.FlagValues) -> None:
    common.define_game_flags(options)
    flags.DEFINE_string("algorithm", "auto", f"One of: {', '.join(SOLVERS)}.", options)
    flags.DEFINE_string("form", "auto", "normal, sequence, or auto for normal when small.", options)
    flags.DEFINE_string(
        "step_size", None, "A number, 'theory' or 'adaptive' (the default).", options
    )
    flags.DEFINE_float(
        "target",
        None,
        "Stop at this exploitability, and exit with status 3 if it is missed. "
        "Without it, stop at 1e-8 of the payoff range.",
        flag_values=options,
    )
    common.define_count(options, "iterations", DEFAULT_ITERATIONS, "Stop at this iteration.")
    flags.DEFINE_float("max_seconds", None, "Stop after iterating this long.", flag_values=options)
    flags.DEFINE_bool(
        "verify", None, "Score with OpenSpiel. By default, up to 1,000,000 histories.", options
    )
    flags.DEFINE_string("plot", None, "Draw the run to this .png, .pdf or .svg file.", options)
    flags.DEFINE_bool("json", False, "Print one JSON object instead of the report.", options)


def run(options: flags.FlagValues) -> int:
    budget = Budget(options.target, options.iterations, options.max_seconds)
    if options.plot:
        _plots().require_figure_path(options.plot)
    common.import_game_module(options)
    solver = _start(options)
    outcome = _drive_with_progress(solver, budget)

    interrupted, verify = outcome.interrupted, options.verify
    if interrupted and solver.form.sequence_form.walk_cost > QUICK_HISTORIES:
        verify = False
    try:
        result, scores = _score(solver, outcome, verify, options.json)
    except KeyboardInterrupt:
        interrupted = True
        result, scores = _score(solver, outcome, False, options.json)

    if options.json:
        print_json(result)
    else:
        print_report(result, *scores)
    if options.plot:
        _plots().plot_run(result, options.plot)
    for note in result.notes:
        tell(f"warning: {note}")
    if interrupted:
        tell("Interrupted. The result is the best so far.")
        return status.INTERRUPTED
    if not result.converged:
        tell(f"warning: Stopped at a limit, short of the target {result.target:.3g}.")
    return status.DONE if result.converged or options.target is None else status.TARGET_MISSED


def _plots() -> ModuleType:
    """Importing matplotlib takes longer than most runs, so it waits until it is needed."""
    return importlib.import_module("rm_openspiel.evaluation.plots")


def _start(options: flags.FlagValues) -> Solver:
    method, step_size = solver_class(options.algorithm), common.parse_step_size(options.step_size)
    method._check_options(options.form, step_size)  # Before the walk, which may be long.
    return method(common.walk_named_game(options), form=options.form, step_size=step_size)


def _drive_with_progress(solver: Solver, budget: Budget) -> Outcome:
    target, spread = budget.target_for(solver), solver.form.scale.spread

    def show(now: Measurement) -> None:
        least = min(now.last, now.average)
        fractions = [now.iteration / max(budget.max_iterations, 1)]
        if budget.max_seconds:
            fractions.append(now.seconds / budget.max_seconds)
        if 0 < target < least < spread:
            fractions.append(math.log(least / spread) / math.log(target / spread))
        bar.show(max(fractions), f"iteration {now.iteration:,}, exploitability {least:.1e}")

    with ProgressBar("Solving") as bar:
        return drive(solver, budget, show)


def _score(
    solver: Solver, outcome: Outcome, verify: bool | None, result_only: bool
) -> tuple[Result, list[Score]]:
    """The result, and the scores of the last and the average iterate."""
    result = make_result(solver, outcome, verify)

    def score(iterate: Iterate) -> Score:
        if iterate is outcome.best:
            return Score(result.exploitability, result.evaluator)
        return score_iterate(solver.form, iterate, verify)

    return result, [] if result_only else [score(outcome.last), score(outcome.average)]
