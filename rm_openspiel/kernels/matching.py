"""Regret matching without a step size: RM+, predictive RM+, CFR and their variants."""

import math
from typing import NamedTuple

from rm_openspiel.arrays import Floats
from rm_openspiel.kernels.jit import helper, inlined, kernel
from rm_openspiel.kernels.problem import Problem, evaluate, utilities
from rm_openspiel.kernels.state import State, average_behaviour, restart_average
from rm_openspiel.kernels.trees import (
    Tree,
    block_at,
    normalise_block,
    realise,
    realise_block,
    run_of,
    set_values,
    to_regrets,
    totals,
)
from rm_openspiel.kernels.vectors import add_scaled, copy, fill, positive_part


class Matching(NamedTuple):
    """`R ← R + r`, discounted by sign; then play in proportion to `[R + prediction·r]⁺`."""

    alternating: bool = False  # each player answers the new strategies of those before
    prediction: float = 0.0
    alpha: float = math.inf  # positive regrets are multiplied by t^α / (t^α + 1): here, kept
    beta: float = -math.inf  # and negative ones likewise: here, dropped
    average_power: float = 0.0  # the k-th iterate of an average has weight k^power
    restart_ratio: float = 0.0  # restart when the average's exploitability shrinks by this


@kernel
def run_matching(problem: Problem, rule: Matching, state: State, iterations: int) -> None:
    counters = state.counters[0]
    for _ in range(iterations):
        counters.iteration += 1
        counters.averaged += 1
        weight = float(counters.averaged) ** rule.average_power
        if not rule.alternating:
            for player in range(len(problem.trees)):
                utilities(problem, player, state.plan, state.regret)
        for player in range(len(problem.trees)):
            tree = problem.trees[player]
            if rule.alternating:
                utilities(problem, player, state.plan, state.regret)
            # OpenSpiel averages strategies before their update. Restarts do better with
            # those that the last player's regrets were measured on.
            average_after = player < len(problem.trees) - 1 and rule.restart_ratio > 0.0
            _match(tree, rule, state)
            _realise_and_average(tree, state, weight, average_after)
        if rule.restart_ratio > 0.0 and counters.iteration >= counters.next_review:
            _review(problem, rule, state)


@helper
def _match(tree: Tree, rule: Matching, state: State) -> None:
    """One player's new regrets and behaviour, from the utilities in `state.regret`.

    All of a block's work is done while it is in the cache.
    """
    iteration = state.counters[0].iteration
    factors = _kept(iteration, rule.alpha), _kept(iteration, rule.beta), rule.prediction
    if len(tree.ties):  # Tied sets pool their regrets, so all must be known first.
        to_regrets(tree, state.behaviour, state.regret)
    for b in range(len(tree.blocks)):
        first, count, actions, _ = block_at(tree, b)
        values = tree.lanes[:count]
        if len(tree.ties):
            fill(values, 0.0)
        else:
            set_values(tree, b, state.behaviour, state.regret)
        if count == 1:
            total, u, p = _runs(state, first, actions)
            value = values[0]
            for a in range(actions):
                total[a], p[a] = _matched(total[a], u[a] - value, factors)
        else:
            for a in range(actions):
                total, u, p = _runs(state, first + a * count, count)
                for i in range(count):
                    total[i], p[i] = _matched(total[i], u[i] - values[i], factors)
        normalise_block(state.behaviour, first, actions, values)


@inlined
def _runs(state: State, first: int, length: int) -> tuple[Floats, Floats, Floats]:
    weights, regret = run_of(state.weights, first, length), run_of(state.regret, first, length)
    return weights, regret, run_of(state.behaviour, first, length)


@inlined
def _matched(total: float, regret: float, factors: tuple[float, ...]) -> tuple[float, float]:
    """The rule itself: the new cumulative regret, and the weight to play in proportion to."""
    keep_positive, keep_negative, prediction = factors
    total += regret
    total *= keep_positive if total > 0.0 else keep_negative
    return total, positive_part(total + prediction * regret)


@helper
def _realise_and_average(tree: Tree, state: State, weight: float, new: bool) -> None:
    """Brings the plan up to date, and adds the `new` one or the old to the average."""
    state.plan_sum[tree.stop - 1] += weight
    for b in range(len(tree.blocks) - 1, -1, -1):
        first, count, actions, _ = block_at(tree, b)
        plan = run_of(state.plan, first, count * actions)
        total = run_of(state.plan_sum, first, count * actions)
        if not new:
            add_scaled(total, weight, plan)
        realise_block(tree, b, state.behaviour, state.plan)
        if new:
            add_scaled(total, weight, plan)


@helper
def _kept(iteration: int, power: float) -> float:
    """t^power / (t^power + 1), or its limit."""
    if math.isinf(power):
        return 1.0 if power > 0.0 else 0.0
    age = float(iteration) ** power
    return 1.0 if math.isinf(age) else age / (age + 1.0)


@inlined
def _review(problem: Problem, rule: Matching, state: State) -> None:
    """Restarts if the average has improved enough, from the better of it and the iterate."""
    counters = state.counters[0]
    counters.next_review = counters.iteration + max(10, counters.iteration // 20)
    average_behaviour(problem, state, state.trial)
    average, _ = evaluate(problem, state.trial)
    if not average <= counters.restart_level:
        return
    counters.restart_level = rule.restart_ratio * average
    restart_average(state)
    if average < evaluate(problem, state.behaviour)[0]:
        copy(state.trial, state.behaviour)
        for player in range(len(problem.trees)):
            _redistribute(problem.trees[player], state.behaviour, state.weights)
            realise(problem.trees[player], state.behaviour, state.plan)


@helper
def _redistribute(tree: Tree, behaviour: Floats, weights: Floats) -> None:
    """Shares out each set's total weight in proportion to `behaviour`."""
    for b in range(len(tree.blocks)):
        first, count, actions, _ = block_at(tree, b)
        totals(weights, first, actions, tree.lanes[:count])
        for a in range(actions):
            for i in range(count):
                sequence = first + a * count + i
                weights[sequence] = tree.lanes[i] * behaviour[sequence]
