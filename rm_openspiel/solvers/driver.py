"""Runs a solver until it reaches a target or a limit."""

import dataclasses
import math
from collections.abc import Callable
from typing import NamedTuple

from rm_openspiel.errors import require_amount, require_count
from rm_openspiel.forms.iterate import Iterate
from rm_openspiel.pickling import by_fields
from rm_openspiel.solvers import clock
from rm_openspiel.solvers.finishing import assist
from rm_openspiel.solvers.goal import Goal, loose_target, stays_factored
from rm_openspiel.solvers.solver import Solver

DEFAULT_ITERATIONS = 100_000
# A run has stalled if its best exploitability stays above this share of what it was at a quarter
# of the iterations. At the rate 1/√t it would halve.
_STALLED = 0.7
_PATIENCE = 4_000  # iterations
# The arithmetic that a default run may spend where it cannot expect nine digits: some minutes'.
_EFFORT = 5e11
_LIFTING_ERROR = 1e-14


@by_fields("measurement")
class Measurement(NamedTuple):
    """The exploitability of the last and the average iterate, by our own best response."""

    iteration: int
    seconds: float
    last: float
    average: float


@dataclasses.dataclass(frozen=True)
class Budget:
    """When to stop."""

    target: float | None = None
    max_iterations: int | None = None
    max_seconds: float | None = None

    def __post_init__(self) -> None:
        if self.max_iterations is not None:
            require_count("The iteration limit", self.max_iterations)
        if self.target is not None:
            require_amount("The target", self.target)
        if self.max_seconds is not None:
            require_amount("The time limit", self.max_seconds)

    @property
    def is_default(self) -> bool:
        return self == Budget()


class Outcome(NamedTuple):
    """How a run ended."""

    best: Iterate  # in the solver's form
    target: float
    history: list[Measurement]
    seconds: float
    ended_by: str  # "goal", "iterations", "seconds", "effort", "stall" or "interrupt"

    @property
    def interrupted(self) -> bool:
        return self.ended_by == "interrupt"


def drive(
    solver: Solver, budget: Budget, observe: Callable[[Measurement], None] | None = None
) -> Outcome:
    """Iterates and measures in turn. Ctrl-C ends the run and is recorded, not raised.

    Measurements fall on iterations that depend only on the game and the target, so that a
    run repeats exactly, however it is stopped and continued.
    """
    goal, limit = goal_of(solver, budget), iteration_limit(solver, budget)
    solver.compile()
    batch, due, history, confirmed = solver.batch_size(), 0, [], None
    may_stall = budget.is_default and not solver.form.sequence_form.zero_sum
    started = clock.now()
    deadline = started + (math.inf if budget.max_seconds is None else budget.max_seconds)

    def measure() -> tuple[Iterate, Iterate]:
        last, average = solver.measure()
        seconds = clock.now() - started
        history.append(
            Measurement(solver.iteration, seconds, last.exploitability, average.exploitability)
        )
        return last, average

    def limit_met() -> str:
        if solver.iteration >= limit:
            return "effort" if budget.is_default and limit < DEFAULT_ITERATIONS else "iterations"
        if may_stall and _has_stalled(history):
            return "stall"
        return "seconds" if clock.now() >= deadline else ""

    try:
        while True:
            while due < solver.iteration:
                due = _next_measurement(due, batch)
            due = _unless_hopeless(due, solver, goal)
            last, average = measure()
            if solver.iteration == due:
                best = solver.offer(last, average)
                due = _unless_hopeless(_next_measurement(due, batch), solver, goal)
                if not goal.is_settled_by(best):
                    assist(solver, deadline)
            if observe:
                with clock.stopped():
                    observe(history[-1])
            if goal.is_settled_by(best := solver.best_of(last, average)):
                confirmed = solver.confirmed(best)
                if confirmed.exploitability <= max(goal.target_for(best), _excused(solver, best)):
                    ended_by = "goal"
                    break
                solver.leave_reduction(confirmed)
                batch, confirmed = solver.batch_size(), None
            if ended_by := limit_met():
                break
            _advance_to(solver, min(due, limit), batch, deadline, goal.surely_enough)
    except KeyboardInterrupt:
        ended_by = "interrupt"
        last, average = measure()
    seconds = clock.now() - started
    best = solver.best_of(last, average)
    target, best = goal.target_for(best), confirmed or solver.confirmed(best)
    return Outcome(best, target, history, seconds, ended_by)


def _advance_to(solver: Solver, stop: int, batch: int, deadline: float, enough: float) -> None:
    with solver.arena.problem.threaded(stop - solver.iteration):
        while solver.iteration < stop and clock.now() < deadline:
            if solver.advance(min(stop - solver.iteration, batch), enough):
                return


def _excused(solver: Solver, iterate: Iterate) -> float:
    """The most that rounding makes of an exploitability on its way to the whole game."""
    return iterate.exploitability + _LIFTING_ERROR * solver.form.scale.spread


def goal_of(solver: Solver, budget: Budget) -> Goal:
    if budget.target is None and stays_factored(form := solver.form.sequence_form):
        return Goal(solver, loose_target(form, _affordable(solver)))
    return Goal(solver, budget.target)


def iteration_limit(solver: Solver, budget: Budget) -> int:
    form = solver.form.sequence_form
    if budget.max_iterations is not None:
        return int(budget.max_iterations)
    if not budget.is_default or (form.zero_sum and not stays_factored(form)):
        return DEFAULT_ITERATIONS
    return _affordable(solver, 3 if solver.takes_step_size() else 1)


def _affordable(solver: Solver, products: int = 1) -> int:
    work = products * solver.arena.problem.iteration_work
    return min(DEFAULT_ITERATIONS, math.ceil(_EFFORT / work))


def _has_stalled(history: list[Measurement]) -> bool:
    def best_by(iteration: float) -> float:
        figures = (min(m.last, m.average) for m in history if m.iteration <= iteration)
        return min(figures, default=math.inf)

    now = history[-1].iteration
    return now >= _PATIENCE and best_by(now) > _STALLED * best_by(now / 4)


def _next_measurement(iteration: int, batch: int) -> int:
    """Far enough ahead for measuring to cost little, near enough to overshoot by little."""
    cost = 4 + batch // 200  # of measuring, in iterations
    balanced = math.isqrt(cost * iteration)
    usual = max(20, min(balanced, 100), iteration // 10)
    return iteration + min(usual, max(batch, 10, balanced))


def _unless_hopeless(due: int, solver: Solver, goal: Goal) -> int:
    """A factored game keeps to every third measurement until the rate 1/t² would reach the goal."""
    if not (solver.arena.sequence_form.factored and solver.best):
        return due
    before, after, batch = 0, 0, solver.batch_size()
    while after < due:
        before = after
        for _ in range(3):
            after = _next_measurement(after, batch)
    is_hopeless = before**2 * solver.best.exploitability > after**2 * goal.ceiling
    return after if is_hopeless else due
