"""Runs a solver until it reaches a target or a limit."""

import dataclasses
import math
from collections.abc import Callable
from typing import NamedTuple

from rm_openspiel import clock
from rm_openspiel.algorithms.engine import Engine
from rm_openspiel.algorithms.precompiling import await_compiler
from rm_openspiel.errors import require_amount, require_count
from rm_openspiel.forms.form import Iterate
from rm_openspiel.pickling import Pickled, builds, pickled
from rm_openspiel.solving.goal import Goal

DEFAULT_ITERATIONS = 100_000
# A run has stalled if its best exploitability stays above this share of what it was at a quarter
# of the iterations. At the rate 1/√t it would halve.
_STALLED = 0.7
_PATIENCE = 4_000  # iterations
# The arithmetic that a default run may spend where it cannot expect nine digits: some minutes'.
_EFFORT = 5e11
_LIFTING_ERROR = 1e-14


@builds("measurement")
class Measurement(NamedTuple):
    """The exploitability of the last and the average iterate, by our own best response."""

    iteration: int
    seconds: float
    last: float
    average: float

    def __reduce__(self) -> Pickled:
        return pickled("measurement", **self._asdict())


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
        return self.target is None and self.max_iterations is None and self.max_seconds is None


class Outcome(NamedTuple):
    """How a run ended."""

    best: Iterate  # in the solver's whole form
    target: float
    aim: float  # the same, unless a default run had to settle for less
    history: list[Measurement]
    seconds: float
    ended_by: str  # "goal", "iterations", "seconds", "effort", "stall", "rest" or "interrupt"

    @property
    def interrupted(self) -> bool:
        return self.ended_by == "interrupt"


class Driver:
    """Iterates and measures in turn.

    Measurements fall on iterations that depend only on the game and the target, so that a
    run repeats exactly, however it is stopped and continued.
    """

    def __init__(self, engine: Engine, budget: Budget) -> None:
        self._engine, self._budget, self._game = engine, budget, engine.whole.sequence_form
        self._history: list[Measurement] = []
        affordable = _EFFORT / engine.iteration_work
        most = min(DEFAULT_ITERATIONS, math.ceil(affordable))
        self._defaults = self._game.default_targets(most) if budget.target is None else None
        self.goal = Goal(engine, self._defaults.aim if self._defaults else budget.target)
        self.limit = (
            DEFAULT_ITERATIONS if budget.max_iterations is None else int(budget.max_iterations)
        )
        if budget.is_default and (self._defaults or not self._game.zero_sum):
            self.limit = min(self.limit, math.ceil(affordable / engine.rule.cost))

    def drive(self, observe: Callable[[Measurement], None] = lambda _: None) -> Outcome:
        """Ctrl-C ends the run and is recorded, not raised."""
        engine, seconds = self._engine, self._budget.max_seconds
        await_compiler(engine)
        self._started = clock.now()
        self._deadline = self._started + (math.inf if seconds is None else seconds)
        if engine.iteration == 0 and engine.solve_outright(self.goal.target_for, self._deadline):
            return self._at_once(engine.best_of(), observe)
        with clock.stopped():
            engine.advance(0)  # Ctrl-C while this compiles has no run to report.
        self._confirmed: Iterate | None = None
        try:
            ended_by = self._iterate(observe)
        except KeyboardInterrupt:
            ended_by = "interrupt"
            self._measure()
        seconds, best = clock.now() - self._started, engine.best_of(*self._latest)
        aim, best = self.goal.target_for(best), self._confirmed or engine.confirmed(best)
        settles = self._budget.is_default and ended_by in ("effort", "iterations")
        target = self._defaults.enough if self._defaults and settles else aim
        return Outcome(best, target, aim, self._history, seconds, ended_by)

    def _at_once(self, best: Iterate, observe: Callable[[Measurement], None]) -> Outcome:
        target, seconds = self.goal.target_for(best), clock.now() - self._started
        observe(measurement := Measurement(0, seconds, best.exploitability, best.exploitability))
        return Outcome(best, target, target, [measurement], seconds, "goal")

    def _iterate(self, observe: Callable[[Measurement], None]) -> str:
        """Returns what ended the run."""
        engine, due = self._engine, 0
        while True:
            due = engine.measurement_due(due, self.goal.ceiling)
            self._measure()
            if engine.iteration == due:
                engine.best = engine.best_of(*self._latest)
                due = engine.measurement_due(due, self.goal.ceiling, is_taken=True)
                if not self.goal.is_settled_by(engine.best):
                    engine.assist(self._deadline)
            with clock.stopped():
                observe(self._history[-1])
            if ended_by := "goal" if self._has_arrived() else self._limit_met():
                return ended_by
            self._advance_to(min(due, self.limit))

    def _measure(self) -> None:
        self._latest = last, average = self._engine.measure()
        figures = last.exploitability, average.exploitability
        self._history.append(
            Measurement(self._engine.iteration, clock.now() - self._started, *figures)
        )

    def _advance_to(self, stop: int) -> None:
        engine, batch = self._engine, self._engine.batch_size
        with engine.threaded(stop - engine.iteration):
            while engine.iteration < stop and clock.now() < self._deadline:
                if engine.advance(min(stop - engine.iteration, batch), self.goal.surely_enough):
                    return

    def _has_arrived(self) -> bool:
        """Whether the goal is met in the whole game. If only in a reduced one, it leaves that."""
        engine = self._engine
        if not self.goal.is_settled_by(best := engine.best_of(*self._latest)):
            return False
        confirmed = engine.confirmed(best)
        rounded = best.exploitability + _LIFTING_ERROR * self._game.scale.spread
        if confirmed.exploitability <= max(self.goal.target_for(best), rounded):
            self._confirmed = confirmed
            return True
        iteration = engine.iteration
        engine.start(confirmed.behaviour)
        engine.state.counters["iteration"], engine.best = iteration, confirmed
        self._latest = confirmed, confirmed
        return False

    def _limit_met(self) -> str:
        is_default = self._budget.is_default
        if self._engine.iteration >= self.limit:
            return "effort" if is_default and self.limit < DEFAULT_ITERATIONS else "iterations"
        if is_default and not self._game.zero_sum and _has_stalled(self._history):
            return "stall"
        if self._engine.at_rest and self._budget.max_iterations is None:
            return "rest"
        return "seconds" if clock.now() >= self._deadline else ""


def _has_stalled(history: list[Measurement]) -> bool:
    def best_by(iteration: float) -> float:
        figures = (min(m.last, m.average) for m in history if m.iteration <= iteration)
        return min(figures, default=math.inf)

    now = history[-1].iteration
    return now >= _PATIENCE and best_by(now) > _STALLED * best_by(now / 4)
