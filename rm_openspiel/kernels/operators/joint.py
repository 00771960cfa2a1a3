"""Payoffs of any number of players with any sum, listed outcome by outcome."""

from typing import NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.kernels.operators.interface import product_of
from rm_openspiel.kernels.trees import Trees, own
from rm_openspiel.kernels.vectors import fill


class Joint(NamedTuple):
    sequences: Ints  # (outcomes, players) the last sequence of each player
    payoffs: Floats  # (players, outcomes) with chance folded in


@product_of(Joint)
def _utilities(operator: Joint, trees: Trees, player: int, plan: Floats, out: Floats) -> None:
    fill(own(trees[player], out), 0.0)
    sequences, payoffs = operator.sequences, operator.payoffs[player]
    for outcome in range(np.uint64(len(payoffs))):
        earned = payoffs[outcome]
        for other in range(len(trees)):
            if other != player:
                earned *= plan[sequences[outcome, other]]
        out[sequences[outcome, np.uint64(player)]] += earned
