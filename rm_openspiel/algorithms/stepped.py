"""Methods with a step size: extragradient and optimistic steps, on regrets or gradients."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from rm_openspiel.algorithms.step_sizes import first_restart_level, first_step
from rm_openspiel.arrays import Floats
from rm_openspiel.kernels.jit import helper, implements, kernel
from rm_openspiel.kernels.problem import Problem, play, utilities
from rm_openspiel.kernels.projections import project
from rm_openspiel.kernels.state import State, restart_average
from rm_openspiel.kernels.tracing import iterate_once
from rm_openspiel.kernels.treeplexes import to_regrets
from rm_openspiel.kernels.vectors import add_scaled, copy, distance, inner

if TYPE_CHECKING:
    from rm_openspiel.forms.form import Form
    from rm_openspiel.forms.scale import Scale

_GROWTH = 1.02
# Until the first cut. Chance can make a tree's regrets a millionth of its payoffs.
_FIRST_GROWTH = 2.0
_BACKTRACK = 0.7
_EXTRAGRADIENT_SAFETY = 0.9
_OPTIMISTIC_SAFETY = 0.45
# Payoffs reach the kernels with a range near 1, so these bounds hold at any scale.
_MAX_ADAPTIVE_STEP = 1e8
# A move this small relative to the point is rounding error, and says nothing of the step.
_NOISE = 1e-14


class Stepped(NamedTuple):
    """`trial ← Π(z + η·r)`, then `z ← Π(z + η·r(trial))`."""

    optimistic: bool = False  # look ahead with the previous trial's regrets, not with r(z)
    gradient: bool = False  # use utilities for regrets and the simplex for Π
    restarts: bool = False
    adaptive: bool = True

    @property
    def takes_step_size(self) -> bool:
        return True

    @property
    def cost(self) -> int:
        return 3

    @property
    def runs_in_pieces(self) -> bool:
        return False

    @property
    def settings(self) -> dict[str, Any]:
        return {}

    def configured(self, settings: Mapping[str, Any], step_size: Any) -> "Stepped":
        return self._replace(adaptive=step_size is None)

    def start(self, form: "Form", state: State, step_size: Any, is_warm: bool) -> None:
        state.weights[:] = state.behaviour
        state.counters["step_size"] = step = first_step(form, self, step_size)
        state.counters["restart_level"] = first_restart_level(form, self, step)
        state.counters["doubling"] = self.adaptive

    def run(self, problem: Problem, state: State, iterations: int) -> None:
        run_stepped(problem, self, state, iterations)

    def regret_unit(self, scale: "Scale") -> float:
        return 1.0


@kernel
def run_stepped(problem: Problem, rule: Stepped, state: State, iterations: int) -> None:
    counters = state.counters[0]
    for _ in range(iterations):
        # An empty average marks the start or a restart, when there is no previous trial.
        if counters.averaged == 0 or not rule.optimistic:
            copy(state.weights, state.trial)
            _regrets_at(problem, rule, state, state.regret)
        counters.iteration += 1
        counters.averaged += 1

        next_step_size = _look_ahead(problem, rule, state)
        add_scaled(state.plan_sum, 1.0, state.plan)
        moved = distance(state.trial, state.weights) if rule.restarts else 0.0
        _step(problem, rule, state.weights, counters.step_size, state.trial_regret)
        counters.step_size = next_step_size
        if rule.optimistic:
            copy(state.trial_regret, state.regret)

        if rule.restarts:
            if rule.optimistic:
                moved += distance(state.weights, state.trial)
            if moved <= counters.restart_level:
                _play_all(problem, state, state.weights)
                copy(state.behaviour, state.weights)
                counters.restart_level /= 2
                restart_average(state)

    if iterations > 0:
        # The paper reports optimistic gradient at its trial point, and the rest at z.
        reports_trial = rule.optimistic and rule.gradient
        _play_all(problem, state, state.trial if reports_trial else state.weights)


@implements(iterate_once, Stepped)
def _iterate_once(rule: Stepped, problem: Problem, state: State) -> None:
    run_stepped(problem, rule, state, np.int64(1))  # type: ignore[arg-type]  # A literal compiles anew.


@helper
def _look_ahead(problem: Problem, rule: Stepped, state: State) -> float:
    """Moves `trial` on, finds its regrets, and returns the next iteration's step size.

    An adaptive step stays below the inverse of the Lipschitz constant seen between the old
    and the new trial: an extragradient step by trying again, an optimistic one next time.
    """
    counters, previous = state.counters[0], problem.spare_plan
    if rule.adaptive:
        copy(state.trial, previous)
    while True:
        copy(state.weights, state.trial)
        _step(problem, rule, state.trial, counters.step_size, state.regret)
        _regrets_at(problem, rule, state, state.trial_regret)
        if not rule.adaptive:
            return counters.step_size

        moved = distance(state.trial, previous)
        if moved <= _NOISE * math.sqrt(inner(previous, previous)):
            return counters.step_size
        lipschitz = distance(state.trial_regret, state.regret) / moved
        if math.isnan(lipschitz):  # No step would ever be short enough.
            return counters.step_size
        growth = _FIRST_GROWTH if counters.doubling else _GROWTH
        grown = min(growth * counters.step_size, _MAX_ADAPTIVE_STEP)
        if rule.optimistic:
            if grown * lipschitz <= _OPTIMISTIC_SAFETY:
                return grown
            counters.doubling = 0
            return _OPTIMISTIC_SAFETY / lipschitz
        if counters.step_size * lipschitz <= _EXTRAGRADIENT_SAFETY:
            return grown
        counters.doubling = 0
        counters.step_size *= _BACKTRACK


@helper
def _step(problem: Problem, rule: Stepped, point: Floats, size: float, direction: Floats) -> None:
    add_scaled(point, size, direction)
    for player in range(len(problem.treeplexes)):
        project(problem.treeplexes[player], (point, rule.gradient))


@helper
def _regrets_at(problem: Problem, rule: Stepped, state: State, out: Floats) -> None:
    """Plays the trial point and writes all players' regrets there."""
    _play_all(problem, state, state.trial)
    state.counters[0].products += len(problem.treeplexes)
    for player in range(len(problem.treeplexes)):
        utilities(problem, player, state.plan, out)
        if not rule.gradient:
            to_regrets(problem.treeplexes[player], state.behaviour, out)


@helper
def _play_all(problem: Problem, state: State, point: Floats) -> None:
    for player in range(len(problem.treeplexes)):
        play(problem.treeplexes[player], point, state.behaviour, state.plan)
