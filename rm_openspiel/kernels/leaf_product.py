"""Payoffs of any number of players with any sum, listed outcome by outcome."""

from typing import Any, NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.kernels.jit import implements
from rm_openspiel.kernels.operators import multiply
from rm_openspiel.kernels.threads import parallel_for
from rm_openspiel.kernels.treeplexes import Treeplexes, own
from rm_openspiel.kernels.vectors import add_scaled, fill


class Joint(NamedTuple):
    sequences: Ints  # (outcomes, players) the last sequence of each player
    payoffs: Floats  # (players, outcomes) with chance folded in
    subtotals: Floats  # (parts, sequences) scratch for what each part of the outcomes pays


@implements(multiply, Joint)
def _utilities(
    operator: Joint, treeplexes: Treeplexes, player: int, plan: Floats, out: Floats
) -> None:
    _sum_part(0, len(operator.subtotals), (operator, treeplexes, player, plan))
    fill(own(treeplexes[player], out), 0.0)
    for part in range(len(operator.subtotals)):
        add_scaled(
            own(treeplexes[player], out), 1.0, own(treeplexes[player], operator.subtotals[part])
        )


@parallel_for
def _sum_part(part: int, _: int, arguments: Any) -> None:
    operator, treeplexes, player, plan = arguments
    sequences, payoffs, out = operator.sequences, operator.payoffs[player], operator.subtotals[part]
    fill(own(treeplexes[player], out), 0.0)
    first = len(payoffs) * part // len(operator.subtotals)
    stop = len(payoffs) * (part + 1) // len(operator.subtotals)
    for outcome in range(np.uint64(first), np.uint64(stop)):
        earned = payoffs[outcome]
        for other in range(len(treeplexes)):
            if other != player:
                earned *= plan[sequences[outcome, other]]
        out[sequences[outcome, np.uint64(player)]] += earned
