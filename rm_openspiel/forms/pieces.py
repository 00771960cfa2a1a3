"""A game cut at its public chance events, which a pass goes through depth first.

Pieces that the game's symmetries make equal are held once. A strategy is a vector of *weights*:
each information set plays in proportion to its positive entries, or uniformly if it has none.
"""

import abc
import copy
from collections.abc import Callable, Iterator
from typing import Any, Protocol, Self

import numpy as np

from rm_openspiel.arrays import Floats, Ints, require
from rm_openspiel.forms.index import Fixed, Index, TensorRun
from rm_openspiel.forms.scale import Scale
from rm_openspiel.forms.sites import HERE, Site, Tasks
from rm_openspiel.kernels.piece_rows import BEST, CHOOSE, EXPECT, UPDATE, Job
from rm_openspiel.kernels.regret_matching import Factors

TINY = {np.float32: 1e-30, np.float64: 1e-290}  # Weights that sum to no more count as zero.
FIGURES = (0, EXPECT), (0, BEST), (1, BEST)  # the value, and each best response's


class Part(Protocol):
    """Some of the pieces, whose weights start as zeros."""

    weights: Floats
    done: float  # the share of the game that came before

    def tensor_runs(self, player: int) -> Iterator[TensorRun]:
        """Their sequences are places in `weights`."""

    def take(self, player: int, weights: Floats) -> None:
        """Copies a player's weights from those of the whole game."""


class Pieces(abc.ABC):
    """Of a zero-sum game with perfect recall. Figures are in its own payoffs, and in float64."""

    scale: Scale
    starts: tuple[int, int, int]  # where each player's weights begin, and where they end
    shape: tuple[int, int]  # each player's sequences, before any are merged
    information_sets: int  # likewise, of both players
    work: int  # An iteration takes as long as this many multiply-adds.
    index: Any  # Its `probabilities_at(weights, state)` is None where chance rules a state out.
    tasks: Tasks
    unit: float  # the payoff for each 1 that a pass returns
    site: Site = HERE
    fixed: tuple[Ints, Floats] = (np.zeros(0, np.int64), np.zeros(0))  # places and probabilities

    # What a family gives.

    @abc.abstractmethod
    def fixing(self, decisions: list[Fixed]) -> "Pieces":
        """The game in which neither updates nor best responses change these decisions."""

    @abc.abstractmethod
    def streamed(self, fill: Callable[[Part], None], merged: bool) -> tuple[float, float, float]:
        """The `FIGURES` of weights that `fill` gives a part at a time."""

    @abc.abstractmethod
    def gathered(self, fill: Callable[[Part], None]) -> Floats:
        """The weights that `fill` gives, all at once."""

    @abc.abstractmethod
    def lifted(self, weights: Floats, flat: Index, size: int, are_regrets: bool = False) -> Floats:
        """On the `size` sequences of an unmerged index. Regrets come in the game's payoffs."""

    @property
    def symmetries(self) -> Ints:
        """Those that are merged, in the family's own terms. They decide the order of weights."""
        return np.zeros(0, np.int8)

    def merging(self, symmetries: Ints) -> "Pieces":
        """The game with only these merged, and no decision fixed."""
        require(np.array_equal(symmetries, self.symmetries), "symmetries")
        return self.changed(fixed=Pieces.fixed)

    def view(self, fill: Callable[[Part], None], merged: bool) -> Any:
        """The family's own view of the weights that `fill` gives, if it has one."""
        return None

    # What all share.

    def changed(self, **attributes: Any) -> Self:
        """The same arrays at another `site`, or with other decisions `fixed`."""
        twin = copy.copy(self)
        vars(twin).update(attributes)
        return twin

    def first_weights(self, dtype: Any = np.float32) -> Floats:
        """Uniform play at every free decision."""
        weights = self.site.zeros(self.tasks, dtype)
        weights.put(*self.fixed)
        return weights

    def update(
        self, player: int, vectors: tuple[Floats, Floats, Floats], factors: Factors, decay: float
    ) -> None:
        """Regret matching, in the type of the `vectors`: the play, the regrets and the average.

        The opponent's average is multiplied by `decay`, and gains their plan.
        """
        precision = vectors[0].dtype.type
        job = Job(player, UPDATE, *vectors, decay, factors, TINY[precision])
        self.site.run(self.tasks, job, precision)
        for vector in vectors:
            vector.put(*self.fixed)

    def value(self, weights: Floats) -> float:
        """Player 0's."""
        return self.unit * self.site.run(self.tasks, reading(0, EXPECT, weights), np.float64)

    def best_value(self, player: int, weights: Floats, reply: Floats | None = None) -> float:
        """What a best response earns. It is written to the player's part of `reply`, if given."""
        job = reading(player, BEST, weights)
        if reply is not None:
            job = job._replace(mode=CHOOSE, regrets=reply)
        if len(self.fixed[0]):
            job = job._replace(average=self.first_weights(weights.dtype))
        return self.unit * self.site.run(self.tasks, job, np.float64)


def reading(player: int, mode: int, weights: Floats) -> Job:
    """A job that writes nothing."""
    none = np.zeros(0, weights.dtype)
    return Job(player, mode, weights, none, none, 0.0, (0.0, 0.0, 0.0), TINY[np.float64])


def probabilities_of(weights: Floats) -> Floats:
    """The actions are on the last axis."""
    positive = np.maximum(weights, 0.0, dtype=np.float64)
    totals = positive.sum(axis=-1, keepdims=True)
    even = np.full(positive.shape, 1 / positive.shape[-1])
    return np.divide(positive, totals, out=even, where=totals > TINY[np.float64])
