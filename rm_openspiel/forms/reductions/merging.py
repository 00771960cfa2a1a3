"""Builds the game that is left when sequences are merged or left out."""

import dataclasses
from typing import NamedTuple

import numpy as np

from rm_openspiel.arrays import Flags, Floats, Ints
from rm_openspiel.forms.strategies import arrange
from rm_openspiel.kernels.building.contraction import (
    LEFT_OUT,
    Images,
    contract,
    mark_payoffs,
    moved_entries,
)
from rm_openspiel.kernels.building.sparse import Rows, opposed, summed
from rm_openspiel.kernels.treeplexes import Treeplexes


@dataclasses.dataclass(frozen=True)
class Lift:
    """From a behaviour in a smaller game to one in the larger."""

    sources: Ints  # −1, an empty sequence, where the smaller game has no say
    shares: Floats

    def __call__(self, behaviour: Floats) -> Floats:
        lifted = behaviour[self.sources]
        lifted *= self.shares
        return lifted

    @classmethod
    def copying(cls, sources: Ints) -> "Lift":
        return cls(sources, np.broadcast_to(1.0, sources.shape))

    def after(self, inner: "Lift") -> "Lift":
        """From a yet smaller game, which `inner` lifts to this one's."""
        return Lift(inner.sources[self.sources], self.shares * inner.shares[self.sources])


class Merger(NamedTuple):
    treeplexes: Treeplexes
    images: Images

    @property
    def lift(self) -> Lift:
        return Lift(np.where(self.images.chosen, self.images.targets, -1), self.images.shares)


class SparseGame(NamedTuple):
    treeplexes: Treeplexes
    payoffs: Rows  # player 0's

    @property
    def shape(self) -> tuple[int, int]:
        return self.treeplexes[0].stop, self.treeplexes[1].stop - self.treeplexes[1].start

    @property
    def size(self) -> int:
        """In proportion to the time of an iteration."""
        return 2 * self.treeplexes[1].stop + len(self.payoffs.data)

    @property
    def sides(self) -> tuple[Rows, Rows]:
        """Each player's payoffs, with a row for each of that player's sequences."""
        return self.payoffs, opposed(self.payoffs, self.shape[1])

    def contracted(self, colours: Ints | None, kept: Flags | None) -> tuple["SparseGame", Merger]:
        """With sequences of one colour merged, and only those that are kept."""
        split = self.treeplexes[1].start
        kept = np.ones(self.treeplexes[1].stop, bool) if kept is None else kept
        mark_payoffs(self.payoffs, kept, matters := np.zeros_like(kept))
        merger = merger_of(self.treeplexes, colours, kept, matters)
        smaller = self._replace(treeplexes=merger.treeplexes)
        entries = moved_entries(self.payoffs, merger.images, split, merger.treeplexes[1].start)
        return smaller._replace(payoffs=summed(*entries, *smaller.shape)), merger


def merger_of(treeplexes: Treeplexes, colours: Ints | None, kept: Flags, matters: Flags) -> Merger:
    """See `contract`. Without `colours`, nothing is merged."""
    size = len(kept)
    colours = np.arange(size, dtype=np.uint32) if colours is None else colours
    images = Images(
        np.full(size, LEFT_OUT, np.int32), np.zeros(size), np.zeros(size), np.zeros(size, bool)
    )
    smaller: Treeplexes = ()
    for treeplex in treeplexes:
        parents, widths = contract(treeplex, colours, kept, matters, images)
        arranged, places = arrange(smaller[-1].stop if smaller else 0, parents, widths)
        own = images.targets[treeplex.start : treeplex.stop]
        own[:] = np.append(places, LEFT_OUT)[own]
        smaller += (arranged,)
    return Merger(smaller, images)
