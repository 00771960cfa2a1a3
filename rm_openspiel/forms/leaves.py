"""The payoffs of a game that has other than two players, or no constant sum."""

import dataclasses
from typing import Any, Self

import numpy as np

from rm_openspiel.arrays import Arrays, Floats, Ints, require, within
from rm_openspiel.forms.outliers import met_among
from rm_openspiel.forms.payoffs import ListedPayoffs
from rm_openspiel.forms.strategies import problem_of
from rm_openspiel.kernels.leaf_product import Joint
from rm_openspiel.kernels.problem import Problem
from rm_openspiel.kernels.threads import MAX_THREADS
from rm_openspiel.kernels.treeplexes import Treeplexes

_OUTCOMES_PER_PART = 20_000


@dataclasses.dataclass(frozen=True, eq=False)
class Leaves(ListedPayoffs):
    """One entry for each terminal history."""

    sequences: Ints  # (leaves, players) each player's last one, in a stacked vector
    chances: Floats  # (leaves,)
    payoffs: Floats  # (players, leaves) in the kernels' units

    def problem(self, treeplexes: Treeplexes) -> Problem:
        pays = self.payoffs.any(axis=0) & (self.chances > 0)
        # Threads take a part each, if there are so many outcomes that subtotals cost little.
        parts = min(MAX_THREADS, 1 + int(pays.sum()) // (treeplexes[-1].stop + _OUTCOMES_PER_PART))
        operator = Joint(
            np.ascontiguousarray(self.sequences[pays], np.uint32),
            np.ascontiguousarray(self.payoffs[:, pays] * self.chances[pays]),
            np.zeros((parts, treeplexes[-1].stop)),
        )
        return problem_of(treeplexes, operator, operator.sequences.size)

    @property
    def uneven(self) -> Self:
        return self

    def deviations(self, treeplexes: Treeplexes, plan: Floats, enough: float) -> list[float]:
        probabilities = self.chances.copy()
        for sequences in self.sequences.T:
            probabilities *= plan[sequences]
        return [met_among(own, probabilities, enough).deviation for own in self.payoffs]

    def absolute(self) -> Self:
        return dataclasses.replace(self, payoffs=np.abs(self.payoffs))

    def numbers_and_places(self) -> tuple[list[Any], list[Any]]:
        return [self.chances, self.payoffs], [self.sequences]

    def arrays(self) -> Arrays:
        return {f"leaf_{name}": part for name, part in vars(self).items()}

    @classmethod
    def from_arrays(cls, arrays: Arrays, treeplexes: Treeplexes) -> Self:
        sequences, chances, payoffs = (arrays[f"leaf_{f.name}"] for f in dataclasses.fields(cls))
        require(sequences.shape == payoffs.T.shape == (*chances.shape, len(treeplexes)), "leaves")
        for treeplex, own in zip(treeplexes, sequences.T, strict=True):
            require(within(own, treeplex.start, treeplex.stop), "leaves")
        require(np.isfinite(chances * payoffs).all(), "leaves")
        return cls(sequences, chances.astype(np.float64), payoffs.astype(np.float64))
