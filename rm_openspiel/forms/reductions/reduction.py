"""A reduced game, and the order in which vectors over its sequences are saved.

They are sorted by the first sequence of the whole game that each stands for, so that the game
alone defines the order. The lift is saved too, which tells whether a later release reduces alike.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from rm_openspiel.arrays import Arrays, Ints, scattered
from rm_openspiel.forms.reductions.merging import Lift

if TYPE_CHECKING:
    from rm_openspiel.forms.sequence_form import SequenceForm


class Reduction(NamedTuple):
    form: "SequenceForm"  # It has no index: its sequences have no names.
    lift: Lift

    def stored(self, whole: "SequenceForm", vectors: Arrays) -> Arrays:
        order, lift = self._in_stored_order(whole)
        stored = {name: vector[order] for name, vector in vectors.items()}
        return stored | {"lift_sources": lift.sources, "lift_shares": lift.shares}

    def restored(self, whole: "SequenceForm", stored: Arrays, saved: Lift) -> Arrays | None:
        """None if the vectors belong to another reduction of the game."""
        order, lift = self._in_stored_order(whole)
        if np.array_equal(lift.sources, saved.sources) and np.array_equal(
            lift.shares, saved.shares
        ):
            return {name: scattered(vector, order) for name, vector in stored.items()}
        return None

    def _in_stored_order(self, whole: "SequenceForm") -> tuple[Ints, Lift]:
        """The order of the reduced game's sequences, and the lift between the two stored orders."""
        sources, empty = whole.stored(self.lift.sources), [t.stop - 1 for t in self.form.treeplexes]
        firsts = np.full(empty[-1] + 1, len(sources))
        np.minimum.at(firsts, sources, np.arange(len(sources)))
        firsts[empty] = len(sources)  # The empty sequences come last.
        order = np.argsort(firsts, kind="stable")
        numbers = scattered(np.arange(len(order), dtype=np.uint32), order)
        numbers[empty] = len(order) - 1  # Any of them says that there is no choice.
        return order, Lift(numbers[sources], whole.stored(self.lift.shares).astype(np.float32))
