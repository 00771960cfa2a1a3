"""Runs a solver until it reaches a target or a limit."""

import dataclasses
import math
import time
from collections.abc import Callable
from typing import NamedTuple

from rm_openspiel.errors import require_amount, require_count
from rm_openspiel.forms.iterate import Iterate
from rm_openspiel.pickling import by_fields
from rm_openspiel.solvers.finishing import assist
from rm_openspiel.solvers.goal import Goal
from rm_openspiel.solvers.solver import Solver

DEFAULT_ITERATIONS = 100_000
# A run has stalled if its best exploitability stays above this share of what it was at a quarter
# of the iterations. At the rate 1/√t it would halve.
_STALLED = 0.7
_PATIENCE = 4_000  # iterations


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
    max_iterations: int = DEFAULT_ITERATIONS
    max_seconds: float | None = None

    def __post_init__(self) -> None:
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

    best: Iterate
    last: Iterate
    average: Iterate
    target: float
    history: list[Measurement]
    seconds: float
    interrupted: bool
    stalled: bool


def drive(
    solver: Solver, budget: Budget, observe: Callable[[Measurement], None] | None = None
) -> Outcome:
    """Iterates and measures in turn. Ctrl-C ends the run and is recorded, not raised.

    Measurements fall on iterations that depend only on the size of the game, so that a
    run repeats exactly, however it is stopped and continued.
    """
    goal, limit = Goal(solver.form, budget.target), int(budget.max_iterations)
    max_seconds = math.inf if budget.max_seconds is None else budget.max_seconds
    solver.compile()
    batch, due, history, interrupted = solver.batch_size(), 0, [], False
    may_stall, stalled = budget.is_default and not solver.form.sequence_form.zero_sum, False
    started = time.perf_counter()

    def measure() -> tuple[Iterate, Iterate]:
        last, average = solver.measure()
        seconds = time.perf_counter() - started
        history.append(
            Measurement(solver.iteration, seconds, last.exploitability, average.exploitability)
        )
        return last, average

    try:
        while True:
            while due < solver.iteration:
                due = _next_measurement(due, batch)
            last, average = measure()
            if solver.iteration == due:
                best = solver.offer(last, average)
                due = _next_measurement(due, batch)
                if not goal.is_settled_by(best):
                    assist(solver, started + max_seconds)
            if observe:
                observe(history[-1])
            reached = goal.is_settled_by(solver.best_of(last, average))
            stalled = may_stall and not reached and _has_stalled(history)
            spent = solver.iteration >= limit or time.perf_counter() - started >= max_seconds
            if reached or stalled or spent:
                break
            solver.run(min(due, limit) - solver.iteration)
    except KeyboardInterrupt:
        interrupted = True
        last, average = measure()
    seconds = time.perf_counter() - started
    best = solver.best_of(last, average)
    target = goal.target_for(best)
    return Outcome(best, last, average, target, history, seconds, interrupted, stalled)


def _has_stalled(history: list[Measurement]) -> bool:
    def best_by(iteration: float) -> float:
        figures = (min(m.last, m.average) for m in history if m.iteration <= iteration)
        return min(figures, default=math.inf)

    now = history[-1].iteration
    return now >= _PATIENCE and best_by(now) > _STALLED * best_by(now / 4)


def _next_measurement(iteration: int, batch: int) -> int:
    """Far enough ahead for measuring to cost little, near enough to overshoot by little."""
    return iteration + min(batch, max(20, min(batch // 2000, 100), iteration // 10))
