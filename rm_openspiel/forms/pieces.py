"""A game cut at its public chance events, which a pass goes through depth first.

Pieces that the game's symmetries make equal are held once. A strategy is a vector of *weights*:
each information set plays in proportion to its positive entries, or uniformly if it has none.
"""

from collections.abc import Callable, Iterator
from typing import Any, Protocol

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.forms.index import Fixed, Index, TensorRun
from rm_openspiel.forms.scale import Scale
from rm_openspiel.forms.sites import Site, Tasks
from rm_openspiel.kernels.regret_matching import Factors

TINY = {np.float32: 1e-30, np.float64: 1e-290}  # Weights that sum to no more count as zero.


class Part(Protocol):
    """Some of the pieces, whose weights start as zeros."""

    weights: Floats
    done: float  # the share of the game that came before

    def tensor_runs(self, player: int) -> Iterator[TensorRun]:
        """Their sequences are places in `weights`."""

    def take(self, player: int, weights: Floats) -> None:
        """Copies a player's weights from those of the whole game."""


class Pieces(Protocol):
    """Of a zero-sum game with perfect recall. Figures are in its own payoffs, and in float64."""

    @property
    def scale(self) -> Scale: ...

    @property
    def starts(self) -> tuple[int, int, int]:
        """Where each player's weights begin, and where they end."""

    @property
    def shape(self) -> tuple[int, int]:
        """Each player's sequences, before any are merged."""

    @property
    def information_sets(self) -> int:
        """Likewise, of both players."""

    @property
    def work(self) -> int:
        """An iteration takes as long as this many multiply-adds."""

    @property
    def index(self) -> Any:
        """Its `probabilities_at(weights, state)` is None for a state that chance rules out."""

    @property
    def site(self) -> Site: ...

    @property
    def tasks(self) -> Tasks: ...

    def at(self, site: Site) -> "Pieces": ...

    @property
    def symmetries(self) -> Ints:
        """Those that are merged, in the family's own terms. They decide the order of weights."""

    def merging(self, symmetries: Ints) -> "Pieces":
        """The game with only these merged, and no decision fixed."""

    def fixing(self, decisions: list[Fixed]) -> "Pieces":
        """The game in which neither updates nor best responses change these decisions."""

    def first_weights(self) -> Floats:
        """Uniform play at every free decision, in float32."""

    def view(self, fill: Callable[[Part], None], merged: bool) -> Any:
        """The family's own view of the weights that `fill` gives."""

    def update(
        self, player: int, vectors: tuple[Floats, Floats, Floats], factors: Factors, decay: float
    ) -> None:
        """Regret matching, in the type of the `vectors`: the play, the regrets and the average.

        The opponent's average is multiplied by `decay`, and gains their plan.
        """

    def value(self, weights: Floats) -> float:
        """Player 0's."""

    def best_value(self, player: int, weights: Floats, reply: Floats | None = None) -> float:
        """What a best response earns. It is written to the player's part of `reply`, if given."""

    def streamed(self, fill: Callable[[Part], None], merged: bool) -> tuple[float, float, float]:
        """The value and both best values of weights that `fill` gives a part at a time."""

    def gathered(self, fill: Callable[[Part], None]) -> Floats:
        """The weights that `fill` gives, all at once."""

    def lifted(self, weights: Floats, flat: Index, size: int, are_regrets: bool = False) -> Floats:
        """On the `size` sequences of an unmerged index. Regrets come in the game's payoffs."""


def probabilities_of(weights: Floats) -> Floats:
    """The actions are on the last axis."""
    positive = np.maximum(weights, 0.0, dtype=np.float64)
    totals = positive.sum(axis=-1, keepdims=True)
    even = np.full(positive.shape, 1 / positive.shape[-1])
    return np.divide(positive, totals, out=even, where=totals > TINY[np.float64])
