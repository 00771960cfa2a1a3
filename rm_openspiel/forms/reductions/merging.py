"""Builds the game that is left when sequences are merged or left out."""

import dataclasses
from typing import Any, NamedTuple

import numpy as np

from rm_openspiel.arrays import Flags, Floats, Ints
from rm_openspiel.forms.layout import arrange
from rm_openspiel.kernels.building.contraction import (
    LEFT_OUT,
    Images,
    contract,
    mark_payoffs,
    moved_entries,
)
from rm_openspiel.kernels.building.sparse import Rows, summed
from rm_openspiel.kernels.trees import Trees


@dataclasses.dataclass(frozen=True)
class Lift:
    """From a behaviour in a smaller game to one in the larger."""

    sources: Ints  # −1, an empty sequence, where the smaller game has no say
    shares: Floats

    def __call__(self, behaviour: Floats) -> Floats:
        lifted = behaviour[self.sources]
        lifted *= self.shares
        return lifted


class Merger(NamedTuple):
    trees: Trees
    images: Images

    @property
    def lift(self) -> Lift:
        return Lift(np.where(self.images.chosen, self.images.targets, -1), self.images.shares)


class SparseGame(NamedTuple):
    """Two trees, and each player's payoffs with a row for each of that player's sequences."""

    trees: Trees
    payoffs: tuple[Rows, Rows]

    @property
    def size(self) -> int:
        """In proportion to the time of an iteration."""
        return 2 * self.trees[1].stop + len(self.payoffs[0].data)

    def contracted(self, colours: Ints | None, kept: Flags | None) -> tuple["SparseGame", Merger]:
        """With sequences of one colour merged, and only those that are kept."""
        kept = np.ones(self.trees[1].stop, bool) if kept is None else kept
        mark_payoffs(self.trees, self.payoffs[0], kept, matters := np.zeros_like(kept))
        merger = merger_of(self.trees, colours, kept, matters)
        splits = self.trees[1].start, merger.trees[1].start
        entries = moved_entries(self.payoffs[0], merger.images, *splits)
        return sparse_game(merger.trees, *entries), merger


def sparse_game(trees: Trees, rows: Any, columns: Any, values: Floats) -> SparseGame:
    """The game in which player 0's payoffs have these entries."""
    rows, columns = np.asarray(rows, np.int64), np.asarray(columns, np.int64)
    shape = trees[0].stop, trees[1].stop - trees[1].start
    sides = summed(rows, columns, values, *shape), summed(columns, rows, -values, *shape[::-1])
    return SparseGame(trees, sides)


def merger_of(trees: Trees, colours: Ints | None, kept: Flags, matters: Flags) -> Merger:
    """See `contract`. Without `colours`, nothing is merged."""
    size = len(kept)
    colours = np.arange(size, dtype=np.uint32) if colours is None else colours
    images = Images(
        np.full(size, LEFT_OUT, np.int32), np.zeros(size), np.zeros(size), np.zeros(size, bool)
    )
    smaller: Trees = ()
    for tree in trees:
        parents, widths = contract(tree, colours, kept, matters, images)
        arranged, places = arrange(smaller[-1].stop if smaller else 0, parents, widths)
        own = images.targets[tree.start : tree.stop]
        own[:] = np.append(places, LEFT_OUT)[own]
        smaller += (arranged,)
    return Merger(smaller, images)
