"""An index that lists every information set by its string."""

import dataclasses
import functools
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from rm_openspiel.arrays import Ints
from rm_openspiel.forms.index import Decision
from rm_openspiel.forms.infosets import InfoSets

if TYPE_CHECKING:
    from rm_openspiel.games.handle import GameHandle


@dataclasses.dataclass(frozen=True, eq=False)
class Table:
    handle: "GameHandle"
    infosets: InfoSets
    slots: Ints  # the sequence of each entry of `infosets`; the empty one for a forced move

    def count(self, player: int) -> int:
        return int(np.count_nonzero(self.infosets.players == player))

    def sequences_at(self, state: Any) -> Ints | None:
        player = state.current_player()
        number = self._numbers.get((player, self.handle.key(state, player)))
        return None if number is None else self.slots[self.infosets.entries(number)]

    def decisions(self, player: int) -> Iterator[Decision]:
        infosets = self.infosets
        sets = np.flatnonzero(infosets.players == player)
        depths = np.diff(infosets.history_starts)[sets]
        for number in sets[np.argsort(depths, kind="stable")].tolist():
            entries = infosets.entries(number)
            actions, sequences = infosets.actions[entries].tolist(), self.slots[entries]
            yield Decision(infosets.history(number), actions, sequences, infosets.keys[number])

    @functools.cached_property
    def _numbers(self) -> dict[tuple[int, str], int]:
        names = zip(self.infosets.players.tolist(), self.infosets.keys, strict=True)
        return {name: number for number, name in enumerate(names)}
