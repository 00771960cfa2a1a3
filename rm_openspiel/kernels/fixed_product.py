"""The product of a game with some decisions fixed, by that of the game without."""

from typing import Any, NamedTuple

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.kernels.jit import implements
from rm_openspiel.kernels.operators import multiply
from rm_openspiel.kernels.treeplexes import Treeplexes, own
from rm_openspiel.kernels.vectors import fill


class AroundFixed(NamedTuple):
    """The whole game's plan is `shares × plan[sources]`."""

    operator: Any
    treeplexes: Treeplexes
    sources: Ints
    shares: Floats
    plan: Floats  # scratch
    utility: Floats


@implements(multiply, AroundFixed)
def _multiply(whole: Any, treeplexes: Treeplexes, player: int, plan: Floats, out: Floats) -> None:
    for other in range(len(treeplexes)):
        if other != player:
            for i in range(whole.treeplexes[other].start, whole.treeplexes[other].stop):
                whole.plan[i] = whole.shares[i] * plan[whole.sources[i]]
    multiply(whole.operator, whole.treeplexes, player, whole.plan, whole.utility)
    fill(own(treeplexes[player], out), 0.0)
    for i in range(whole.treeplexes[player].start, whole.treeplexes[player].stop):
        out[whole.sources[i]] += whole.shares[i] * whole.utility[i]
