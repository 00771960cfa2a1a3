"""The payoffs of a game that has other than two players, or no constant sum."""

from typing import NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.forms.layout import problem_of
from rm_openspiel.kernels.operators.joint import Joint
from rm_openspiel.kernels.problem import Problem
from rm_openspiel.kernels.threads import MAX_THREADS
from rm_openspiel.kernels.trees import Trees

_OUTCOMES_PER_PART = 20_000


class Leaves(NamedTuple):
    """One entry for each terminal history."""

    sequences: Ints  # (leaves, players) each player's last one, in a stacked vector
    chances: Floats  # (leaves,)
    payoffs: Floats  # (players, leaves) in the kernels' units

    def problem(self, trees: Trees) -> Problem:
        pays = self.payoffs.any(axis=0) & (self.chances > 0)
        # Threads take a part each, if there are so many outcomes that subtotals cost little.
        parts = min(MAX_THREADS, 1 + int(pays.sum()) // (trees[-1].stop + _OUTCOMES_PER_PART))
        operator = Joint(
            np.ascontiguousarray(self.sequences[pays], np.uint32),
            np.ascontiguousarray(self.payoffs[:, pays] * self.chances[pays]),
            np.zeros((parts, trees[-1].stop)),
        )
        return problem_of(trees, operator, operator.sequences.size)

    def probabilities(self, plan: Floats) -> Floats:
        """How likely play is to end at each leaf."""
        probabilities = self.chances.copy()
        for sequences in self.sequences.T:
            probabilities *= plan[sequences]
        return probabilities
