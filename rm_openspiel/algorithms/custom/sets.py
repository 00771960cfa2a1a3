"""One player's information sets, as the engine of a rule in NumPy sees them."""

import functools
from typing import Any

import numpy as np

from rm_openspiel.arrays import Flags, Floats, Ints
from rm_openspiel.errors import GameError, shortened
from rm_openspiel.forms.form import Form
from rm_openspiel.forms.strategies import blocks_of
from rm_openspiel.kernels.direct_calls import DirectCalls
from rm_openspiel.kernels.single_passes import SLACK, is_behaviour, over_sets
from rm_openspiel.spiel.keys import readable


class RuleError(GameError):
    """A rule has made an array that cannot be used. The engine adds the iteration."""


class Sets:
    """The player's entries are numbered from 0, and the empty sequence is number `size`."""

    def __init__(self, form: Form, player: int) -> None:
        treeplex = form.treeplexes[player]
        self._form, self.player, start = form, player, treeplex.start
        self.size = treeplex.stop - start - 1
        self.span = slice(start, treeplex.stop)  # in a vector that stacks all players
        self.ties = treeplex.ties - np.uint32(start)
        self._layout = treeplex._replace(
            start=0,
            stop=self.size + 1,
            blocks=np.ascontiguousarray(treeplex.blocks - [start, 0, 0, 0]),
            parents=treeplex.parents - np.uint32(start),
            ties=self.ties,
        )
        self.call = DirectCalls(self._layout)
        self._scratch = np.zeros(1)

    # Groups of sets with equally many actions. Entries are indexed as (actions, sets).

    @functools.cached_property
    def by_width(self) -> list[Ints]:
        groups: dict[int, list[Ints]] = {}
        for entries, _ in blocks_of(self._layout):
            groups.setdefault(len(entries), []).append(entries)
        return [np.hstack(group) for group in groups.values()]

    @functools.cached_property
    def by_height(self) -> list[tuple[Ints, Ints]]:
        """Each group's entries and its sets' parents, children first."""
        heights = np.zeros(self.size + 1, np.int32)
        groups: dict[tuple[int, int], list[tuple[Ints, Ints]]] = {}
        for entries, parents in blocks_of(self._layout):
            height = int(heights[entries].max())
            heights[parents] = np.maximum(heights[parents], height + 1)
            groups.setdefault((height, len(entries)), []).append((entries, parents))
        parts = (zip(*groups[key], strict=True) for key in sorted(groups))
        return [(np.hstack(entries), np.hstack(parents)) for entries, parents in parts]

    @functools.cached_property
    def root_shares(self) -> Floats:
        """Equal shares of 1 for the sets that no move of the player's precedes, by entry."""
        shares = np.zeros(self.size)
        for entries, parents in blocks_of(self._layout):
            shares[entries[:, parents == self.size]] = 1.0
        return shares / max(1, int(np.count_nonzero(self._layout.parents == self.size)))

    # Checks. Kernels make none of their own.

    def vector(self, values: Any, name: str) -> Floats:
        """`values` as a kernel needs them, copied only if they must be."""
        array = np.asarray(values)
        if array.dtype.kind not in "fiub":
            raise RuleError(
                f"{name} must hold real numbers for player {self.player}; got {array.dtype}."
            )
        if array.shape != (self.size,):
            first = f", starting {self._place(np.ones(self.size, bool))[1]}" if self.size else ""
            raise RuleError(
                f"{name} has shape {array.shape}, but player {self.player} needs ({self.size},): "
                f"an entry for each action of each information set{first}."
            )
        return np.ascontiguousarray(array, np.float64)

    def behaviour(self, values: Any, name: str) -> Floats:
        """Like `vector`, but every set must hold a distribution."""
        play = self.vector(values, name)
        if not self.call(is_behaviour, play, self._scratch):
            self.require(play >= 0, play, name + " has the probability {:.3g}")
            self.call(over_sets, play, sums := np.empty(self.size), False)
            self.require(np.abs(sums - 1) < SLACK, sums, name + " sums to {:.9g}, not to 1,")
        return play

    def require(self, is_fine: Flags, values: Floats, complaint: str) -> None:
        """Refuses the earliest entry that is not fine. `complaint` is formatted with its value."""
        if not is_fine.all():
            entry, place = self._place(~is_fine)
            raise RuleError(f"{complaint.format(values[entry])} for player {self.player} {place}.")

    def _place(self, marked: Flags) -> tuple[int, str]:
        """The marked entry that comes first in play, and where it is in words."""
        whole, entries = self._form.sequence_form, np.flatnonzero(marked)
        if self._form.treeplexes is whole.treeplexes:
            found = np.full(self.size + 1, -1)
            found[entries] = entries
            # The index knows only the first copy of a set that forgets.
            np.maximum.at(found, self.ties[:, 1], found[self.ties[:, 0]])
            for decision in whole.index.decisions(self.player):
                if (entry := found[decision.sequences - self.span.start].max()) >= 0:
                    key = readable(whole.key_of(self.player, decision), self.player)
                    return int(entry), f"at the information state {shortened(repr(key))}"
        return int(entries[0]), f"at entry {entries[0]} of the {self._form.kind} form"
