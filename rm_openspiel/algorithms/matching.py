"""Regret matching without a step size: RM+, predictive RM+, CFR and their variants."""

import math
import sys
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from rm_openspiel.algorithms.warm_start import warm_regrets
from rm_openspiel.kernels.batches import Batch, by_set, expected, total, used
from rm_openspiel.kernels.jit import helper, implements, kernel
from rm_openspiel.kernels.passes import downward, everywhere, upward
from rm_openspiel.kernels.problem import Problem, evaluate, utilities
from rm_openspiel.kernels.regret_matching import factors_of, matched
from rm_openspiel.kernels.simd import first_lanes, load, splat, store
from rm_openspiel.kernels.state import State, average_behaviour, restart_average
from rm_openspiel.kernels.tracing import iterate_once
from rm_openspiel.kernels.treeplexes import Treeplex, divide, realise, spread, to_regrets
from rm_openspiel.kernels.vectors import copy

if TYPE_CHECKING:
    from rm_openspiel.forms.form import Form
    from rm_openspiel.forms.scale import Scale

_SHORTEST_OVERDUE = 20  # iterations


class Matching(NamedTuple):
    """`R ← R + r`, discounted by sign; then play in proportion to `[R + prediction·r]⁺`."""

    alternating: bool = False  # each player answers the new strategies of those before
    prediction: float = 0.0
    alpha: float = math.inf  # positive regrets are multiplied by t^α / (t^α + 1): here, kept
    beta: float = -math.inf  # and negative ones likewise: here, dropped
    average_power: float = 0.0  # the k-th iterate of an average has weight k^power
    restart_ratio: float = 0.0  # restart when the average's exploitability shrinks by this
    longest_average: float = 1.0  # or when the average spans more than this share of the run
    last_discount: float = math.inf  # the iteration after which positive regrets are kept whole
    enough: float = -1.0  # a call returns early once a review finds so low an exploitability

    @property
    def takes_step_size(self) -> bool:
        return False

    @property
    def cost(self) -> int:
        return 1

    @property
    def runs_in_pieces(self) -> bool:
        return self.alternating and not self.restart_ratio

    @property
    def settings(self) -> dict[str, Any]:
        return self._asdict()

    def configured(self, settings: Mapping[str, Any], step_size: Any) -> "Matching":
        if not settings:
            return self
        # A setting of another type would be compiled for afresh.
        return self._replace(
            **{name: type(getattr(self, name))(settings[name]) for name in settings}
        )

    def start(self, form: "Form", state: State, step_size: Any, is_warm: bool) -> None:
        if is_warm:
            state.weights[:] = warm_regrets(form, self._replace(restart_ratio=0.0).run, state)
        state.counters["next_review"] = 10
        state.counters["restart_level"] = sys.float_info.max

    def run(self, problem: Problem, state: State, iterations: int) -> bool:
        return run_matching(problem, self, state, iterations)

    def regret_unit(self, scale: "Scale") -> float:
        return scale.unit


@kernel
def run_matching(problem: Problem, rule: Matching, state: State, iterations: int) -> bool:
    """Returns whether it has done `enough`."""
    counters = state.counters[0]
    for _ in range(iterations):
        counters.iteration += 1
        counters.averaged += 1
        counters.products += len(problem.treeplexes)
        weight = float(counters.averaged) ** rule.average_power
        if not rule.alternating:
            for player in range(len(problem.treeplexes)):
                utilities(problem, player, state.plan, state.regret)
        for player in range(len(problem.treeplexes)):
            treeplex = problem.treeplexes[player]
            if rule.alternating:
                utilities(problem, player, state.plan, state.regret)
            # OpenSpiel averages strategies before their update. Restarts do better with
            # those that the last player's regrets were measured on.
            average_after = player < len(problem.treeplexes) - 1 and rule.restart_ratio > 0.0
            _match(treeplex, rule, state)
            state.plan_sum[treeplex.stop - 1] += weight
            vectors = state.behaviour, state.plan, state.plan_sum
            _realise_and_average(treeplex, state.plan, (vectors, weight, average_after))
        is_due = rule.restart_ratio > 0.0 and counters.iteration >= counters.next_review
        if is_due and _review(problem, rule, state) <= rule.enough:
            return True
    return False


@implements(iterate_once, Matching)
def _iterate_once(rule: Matching, problem: Problem, state: State) -> None:
    run_matching(problem, rule, state, np.int64(1))  # type: ignore[arg-type]  # A literal compiles anew.


@helper
def _match(treeplex: Treeplex, rule: Matching, state: State) -> None:
    """One player's new regrets and behaviour, from the utilities in `state.regret`."""
    factors = factors_of(rule, state.counters[0].iteration)
    tied = len(treeplex.ties) > 0
    if tied:  # Tied sets pool their regrets, so all must be known first.
        to_regrets(treeplex, state.behaviour, state.regret)
    vectors = state.weights, state.regret, state.behaviour
    _match_sets(treeplex, state.regret, (vectors, factors, tied))


@upward
def _match_sets(batch: Batch, more: Any) -> Any:
    (weights, utility, behaviour), factors, tied = more
    value = splat(0.0) if tied else expected(batch, behaviour, utility)
    sums = splat(0.0)
    at = batch.first
    while at < batch.stop:
        lanes = used(batch, at)
        regret = load(utility, at, lanes) - value
        kept, play = matched(load(weights, at, lanes), regret, factors)
        store(weights, at, lanes, kept)
        store(behaviour, at, lanes, play)
        sums = sums + first_lanes(play, lanes)
        at += batch.step
    divide(batch, behaviour, by_set(batch, sums), behaviour)
    return value


@downward
def _realise_and_average(batch: Batch, reach: Any, more: Any) -> None:
    """Brings the plan up to date, and adds the `new` one or the old to the average."""
    (behaviour, plan, plan_sum), weight, new = more
    at = batch.first
    while at < batch.stop:
        lanes = used(batch, at)
        fresh = reach * load(behaviour, at, lanes)
        counted = fresh if new else load(plan, at, lanes)
        store(plan_sum, at, lanes, load(plan_sum, at, lanes) + splat(weight) * counted)
        store(plan, at, lanes, fresh)
        at += batch.step


@helper
def _review(problem: Problem, rule: Matching, state: State) -> float:
    """Restarts if the average has improved enough, from the better of it and the iterate.

    Returns the least exploitability that it measured.
    """
    counters = state.counters[0]
    counters.next_review = counters.iteration + max(10, counters.iteration // 20)
    average_behaviour(problem.treeplexes, state, state.trial)
    average, _ = evaluate(problem, state.trial)
    counters.products += len(problem.treeplexes)
    overdue = counters.averaged > max(_SHORTEST_OVERDUE, rule.longest_average * counters.iteration)
    if not (average <= counters.restart_level or (overdue and math.isfinite(average))):
        return average
    counters.restart_level = rule.restart_ratio * average
    restart_average(state)
    last, _ = evaluate(problem, state.behaviour)
    counters.products += len(problem.treeplexes)
    if average < last:
        copy(state.trial, state.behaviour)
        for player in range(len(problem.treeplexes)):
            _redistribute(problem.treeplexes[player], (state.behaviour, state.weights))
            realise(problem.treeplexes[player], state.behaviour, state.plan)
    return min(average, last)


@everywhere
def _redistribute(batch: Batch, vectors: Any) -> None:
    """Shares out each set's total weight in proportion to its behaviour."""
    behaviour, weights = vectors
    spread(batch, total(batch, weights), behaviour, weights)
