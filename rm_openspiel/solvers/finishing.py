"""What `auto` does between iterations: it forgets outliers, focuses, and tries exact finishes.

When it does so depends on sizes and on the iterates alone, so that runs repeat exactly.
"""

import dataclasses
import functools
import importlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from rm_openspiel.arrays import Floats
from rm_openspiel.forms.accuracy import stake_of, widths_in_play
from rm_openspiel.forms.finishes.linear_program import likely_sequences, solve_restricted
from rm_openspiel.forms.finishes.linear_system import solve_from_guess
from rm_openspiel.forms.layout import behaviour_of
from rm_openspiel.forms.stakes import Stake
from rm_openspiel.solvers import clock
from rm_openspiel.solvers.auto import AutoSolver
from rm_openspiel.solvers.goal import Goal
from rm_openspiel.solvers.solver import Solver

_EXACT = 1e-13  # of the range in play
_FIRST_ATTEMPT = 300  # iterations
_FIRST_FOCUS = 2e7  # multiply-adds; a shorter run would not repay it
_SHORTEST_FOCUS = 60  # iterations
_EXCHANGES_PER_ITERATION = 10  # in a linear system
# A linear program over all sequences takes about as long as this many iterations, and a restricted
# one in proportion. But it needs about a pivot for each sequence, which costs about an iteration.
_PROGRAM_ITERATIONS = 4_000
_PIVOTS_PER_SEQUENCE = 0.3  # for each of the two programs
_PIVOTS_PER_ITERATION = 2  # at most
# Successive attempts keep actions above these shares of uniform play, and finally all.
_THRESHOLDS = (1e-3, 1e-6, -1.0)
# Regrets this many times the stake in play come from an outlier. They shrink to a share of it.
_SWAMPED, _KEPT = 100.0, 1e-3
# Successive finishes cut outliers off at these multiples of the stake.
_REACHES = (1e2, 1e5, 1e9, 1e14)


def assist(solver: Solver, deadline: float) -> None:
    """May offer the solver an exact solution. A named algorithm stays pure."""
    if not isinstance(solver, AutoSolver) or solver.arena.sequence_form.factored:
        return
    if solver.iteration >= solver.schedule.next_look and not solver.form.sequence_form.is_even:
        solver.schedule = solver.schedule._replace(next_look=solver.iteration * 5 // 4)
        _forget_outliers(solver)
    work = solver.iteration * solver.arena.problem.iteration_work
    if solver.iteration >= solver.schedule.next_focus and work >= _FIRST_FOCUS:
        _refocus(solver)
    due = max(_FIRST_ATTEMPT, 2 * solver.schedule.last_attempt, solver.schedule.put_off)
    if solver.arena.sequence_form.zero_sum and solver.iteration >= due and not _is_exact(solver):
        _try_finish(solver, deadline)


def _refocus(solver: AutoSolver) -> None:
    """Looks again after a tenth more iterations; if focusing gains nothing, after twice as many."""
    share, schedule, now = solver.refocus(), solver.schedule, solver.iteration
    period = max(_SHORTEST_FOCUS, now // 10 if share < 1 else now)
    saved = schedule.saved + int((1 - share) * period)
    solver.schedule = schedule._replace(next_focus=now + period, saved=saved)


def _try_finish(solver: AutoSolver, deadline: float) -> None:
    """Tries one once iterating has cost as much as it would."""
    attempts, tree = solver.schedule.attempts, solver.arena.sequence_form
    if isinstance(tree.payoffs, np.ndarray) and not (attempts % 2 and _outlying_stake(solver)):
        finish, kind = functools.partial(_by_linear_system, solver, deadline), "linear system"
    else:
        kept = _likely_sequences(solver, _THRESHOLDS[min(attempts, len(_THRESHOLDS) - 1)])
        cost = max(_PROGRAM_ITERATIONS * kept.mean(), _PIVOTS_PER_SEQUENCE * kept.sum())
        if (short := cost - _work_done(solver)) > 0:
            later = solver.iteration + min(int(short), solver.iteration // 2)
            solver.schedule = solver.schedule._replace(put_off=later)
            return
        finish = functools.partial(_by_linear_program, solver, kept, deadline)
        kind = "linear program"
    found = None
    for payoffs in _payoffs_to_finish_on(solver):
        if (found := finish(payoffs)) is not None:
            solver.offer(solver.measured(found, kind))
        if _is_exact(solver):
            break
    # An attempt that the clock cut short is made again when the run is resumed.
    if found is not None or clock.now() < deadline:
        schedule = solver.schedule
        solver.schedule = schedule._replace(attempts=attempts + 1, last_attempt=solver.iteration)


def _work_done(solver: AutoSolver) -> int:
    """In iterations on the whole arena. Measuring and refocusing use up half of what is saved."""
    return solver.iteration - solver.schedule.saved // 2


def _is_exact(solver: Solver) -> bool:
    return solver.best is not None and Goal(solver, None, _EXACT).is_settled_by(solver.best)


def _outlying_stake(solver: Solver) -> Stake | None:
    if solver.form.sequence_form.is_even:
        return None
    form, best = solver.arena, solver.best_of(*solver.measure())
    stake = stake_of(form.sequence_form, form.to_tree(best.behaviour))
    return stake if 0 < stake.width < 1 / _SWAMPED else None


def _forget_outliers(solver: Solver) -> None:
    """Shrinks regrets that an outlying payoff left, beside which nothing else would count."""
    form, snapshot = solver.arena, solver.snapshot(copy=False)
    state, sizes = snapshot.state, [tree.stop - tree.start for tree in form.trees]
    widths = widths_in_play(form.sequence_form, form.to_tree(state.behaviour))
    if state.weights.max() <= _SWAMPED * min(widths):
        return
    gap = solver.measured(state.behaviour, "last").exploitability / form.scale.unit
    scales = np.repeat(np.maximum(widths, gap), sizes)
    if (state.weights > _SWAMPED * scales).any():
        state.weights[:] = _KEPT * scales * state.behaviour
        state.plan_sum[:], state.counters["averaged"] = 0.0, 0
        state.counters["restart_level"] = np.finfo(float).max
        solver.restore(snapshot)


def _payoffs_to_finish_on(solver: Solver) -> Iterator[Any]:
    """Beside outliers, the payoffs in play would fall below a finish's tolerances."""
    tree = solver.arena.sequence_form
    if (stake := _outlying_stake(solver)) is None:
        yield tree.payoffs
        return
    for reach in _REACHES:
        yield tree.stakes.magnified(stake, reach)
        if reach * stake.width > 2:
            break


def _by_linear_system(solver: Solver, deadline: float, matrix: Floats) -> Floats | None:
    trees = solver.arena.trees
    parts = [slice(tree.start, tree.start + n) for tree, n in zip(trees, matrix.shape, strict=True)]
    guess = min(solver.measure(), key=lambda iterate: iterate.exploitability).behaviour
    max_pivots = _EXCHANGES_PER_ITERATION * solver.iteration
    deadline = clock.on_the_wall(deadline)
    found = solve_from_guess(matrix, guess[parts[0]], guess[parts[1]], max_pivots, deadline)
    if found is None:
        return None
    weights = np.zeros_like(guess)
    weights[parts[0]], weights[parts[1]] = found
    return behaviour_of(trees, weights)


def _likely_sequences(solver: Solver, threshold: float) -> Any:
    last, average = solver.measure()
    behaviour = solver.arena.to_tree((last.behaviour + average.behaviour) / 2)
    return likely_sequences(solver.arena.sequence_form, behaviour, threshold)


def _by_linear_program(solver: Solver, kept: Any, deadline: float, payoffs: Any) -> Floats | None:
    with clock.stopped():
        importlib.import_module("scipy.optimize")
    tree = dataclasses.replace(solver.arena.sequence_form, payoffs=payoffs)
    deadline = clock.on_the_wall(deadline)
    found = solve_restricted(tree, kept, _PIVOTS_PER_ITERATION * solver.iteration, deadline)
    return None if found is None else solver.arena.from_tree(found)
