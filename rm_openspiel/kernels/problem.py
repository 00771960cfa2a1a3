"""A game as the kernels see it, and how far a strategy pair is from its equilibrium."""

import math
from typing import NamedTuple

from rm_openspiel.arrays import Floats
from rm_openspiel.kernels.jit import helper, inlined, kernel
from rm_openspiel.kernels.products import Operator, multiply
from rm_openspiel.kernels.trees import Tree, best_response, normalise, own, realise
from rm_openspiel.kernels.vectors import inner, positive_part, total_of


class Problem(NamedTuple):
    """Each player's tree, and the operator that gives that player's utilities."""

    trees: tuple[Tree, Tree]
    operators: tuple[Operator, Operator]
    spare_plan: Floats  # Room for measuring. No kernel expects it to keep its contents.
    spare_utility: Floats


@helper
def utilities(problem: Problem, player: int, plan: Floats, out: Floats) -> None:
    """What each sequence of `player` earns at once against the opponent's plan."""
    tree = problem.trees[player]
    out[tree.stop - 1] = 0.0  # A matrix has no row for the empty sequence.
    mine, theirs = problem.operators[player], problem.operators[1 - player]
    multiply(mine, theirs, own(problem.trees[1 - player], plan), own(tree, out))


@kernel
def all_utilities(problem: Problem, plan: Floats, out: Floats) -> None:
    """Both players' utilities."""
    for player in range(2):
        utilities(problem, player, plan, out)


@inlined
def play(tree: Tree, weights: Floats, behaviour: Floats, plan: Floats) -> None:
    """Writes the strategy that is proportional to `weights`."""
    normalise(tree, weights, behaviour)
    realise(tree, behaviour, plan)


@kernel
def evaluate(problem: Problem, behaviour: Floats) -> tuple[float, float]:
    """Returns exploitability (NashConv / 2) and player 0's expected payoff.

    Both are NaN if a probability or a utility is, even one of a sequence that is never played.
    """
    plan, utility = problem.spare_plan, problem.spare_utility
    for player in range(2):
        realise(problem.trees[player], behaviour, plan)
    nash_conv = value = 0.0
    for player in range(2):
        tree = problem.trees[player]
        utilities(problem, player, plan, utility)
        if player == 0:
            value = inner(own(tree, plan), own(tree, utility))
        nash_conv += best_response(tree, utility)
    if not math.isfinite(nash_conv + value + total_of(behaviour)):
        return math.nan, math.nan
    return positive_part(nash_conv / 2), value
