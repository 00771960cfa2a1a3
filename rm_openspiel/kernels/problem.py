"""A game as the kernels see it, and how far a strategy profile is from an equilibrium."""

import math
from contextlib import AbstractContextManager
from typing import Any, NamedTuple

from rm_openspiel.arrays import Floats
from rm_openspiel.kernels.jit import inlined, kernel
from rm_openspiel.kernels.operators import multiply
from rm_openspiel.kernels.threads import thread_pool
from rm_openspiel.kernels.treeplexes import (
    Treeplex,
    Treeplexes,
    best_response,
    normalise,
    own,
    realise,
)
from rm_openspiel.kernels.vectors import inner, positive_part


class Problem(NamedTuple):
    """The players' treeplexes, and the operator that gives their utilities."""

    treeplexes: Treeplexes
    operator: Any  # of a kind that implements `multiply`
    work: int  # roughly the multiply-adds of one player's product
    spare_plan: Floats  # Scratch for measuring. No kernel expects it to keep its contents.
    spare_utility: Floats

    @property
    def iteration_work(self) -> int:
        """Roughly the multiply-adds of an iteration."""
        return len(self.treeplexes) * self.work + 10 * len(self.spare_plan)

    def threaded(self, iterations: int = 1) -> AbstractContextManager[None]:
        """Kernels that are called inside use all cores, if the problem is large."""
        has_threads = getattr(self.operator, "uses_blas", False)
        return thread_pool(0 if has_threads else self.iteration_work, iterations)


@inlined
def utilities(problem: Problem, player: int, plan: Floats, out: Floats) -> None:
    """What each sequence of `player` earns at once against the others' plans."""
    multiply(problem.operator, problem.treeplexes, player, plan, out)


@kernel
def all_utilities(problem: Problem, plan: Floats, out: Floats) -> None:
    """Every player's utilities."""
    for player in range(len(problem.treeplexes)):
        utilities(problem, player, plan, out)


@inlined
def play(treeplex: Treeplex, weights: Floats, behaviour: Floats, plan: Floats) -> None:
    """Writes the strategy that is proportional to `weights`."""
    normalise(treeplex, weights, behaviour)
    realise(treeplex, behaviour, plan)


@kernel
def evaluate(problem: Problem, behaviour: Floats) -> tuple[float, float]:
    """Returns exploitability (NashConv / players) and player 0's expected payoff.

    Both are NaN if a probability or a utility is, even one of a sequence that is never played.
    """
    plan, utility = problem.spare_plan, problem.spare_utility
    for player in range(len(problem.treeplexes)):
        realise(problem.treeplexes[player], behaviour, plan)
    nash_conv = value = 0.0
    for player in range(len(problem.treeplexes)):
        treeplex = problem.treeplexes[player]
        utilities(problem, player, plan, utility)
        earned = inner(own(treeplex, plan), own(treeplex, utility))
        value = earned if player == 0 else value
        # The empty sequence's probability reaches no plan, so its NaN is brought in here.
        nash_conv += best_response(treeplex, utility) - earned + 0.0 * behaviour[treeplex.stop - 1]
    if not math.isfinite(nash_conv + value):
        return math.nan, math.nan
    return positive_part(nash_conv / len(problem.treeplexes)), value
