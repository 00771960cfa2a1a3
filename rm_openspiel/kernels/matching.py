"""Regret matching without a step size: RM+, predictive RM+, CFR and their variants."""

import math
from typing import NamedTuple

from rm_openspiel.arrays import Floats
from rm_openspiel.kernels.jit import helper, inlined, kernel
from rm_openspiel.kernels.problem import Problem, evaluate, play, utilities
from rm_openspiel.kernels.state import State, average_behaviour, restart_average
from rm_openspiel.kernels.trees import Tree, block_at, own, realise, to_regrets, totals
from rm_openspiel.kernels.vectors import add_scaled, copy, positive_part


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
            if not average_after:
                add_scaled(own(tree, state.plan_sum), weight, own(tree, state.plan))
            _update(tree, rule, state)
            if average_after:
                add_scaled(own(tree, state.plan_sum), weight, own(tree, state.plan))
        if rule.restart_ratio > 0.0 and counters.iteration >= counters.next_review:
            _review(problem, rule, state)


@helper
def _update(tree: Tree, rule: Matching, state: State) -> None:
    """One player's update. `state.regret` comes in holding that player's utilities."""
    iteration = state.counters[0].iteration
    keep_positive, keep_negative = _kept(iteration, rule.alpha), _kept(iteration, rule.beta)

    to_regrets(tree, state.behaviour, state.regret)
    cumulative, latest = own(tree, state.weights), own(tree, state.regret)
    for i in range(len(cumulative)):
        total = cumulative[i] + latest[i]
        total *= keep_positive if total > 0.0 else keep_negative
        cumulative[i] = total
        latest[i] = positive_part(total + rule.prediction * latest[i])
    play(tree, state.regret, state.behaviour, state.plan)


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
