"""An index that lists every information set by its string."""

import dataclasses
import functools
import itertools
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from rm_openspiel.arrays import Ints, starts_of
from rm_openspiel.forms.index import Decision, Index
from rm_openspiel.forms.infosets import InfoSets

if TYPE_CHECKING:
    from rm_openspiel.spiel.handle import GameHandle


@dataclasses.dataclass(frozen=True, eq=False)
class Table:
    handle: "GameHandle"
    infosets: InfoSets
    slots: Ints  # the sequence of each entry of `infosets`; the empty one for a forced move
    repeated: Sequence[int] = ()  # the sets that repeat the one before: see `Decision`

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

    def tensor_runs(self, player: int) -> None:
        """A table knows nothing of its game's tensors."""

    def stored_order(self) -> None:
        """A table is stored with its slots, which say what the order is."""

    @functools.cached_property
    def _numbers(self) -> dict[tuple[int, str], int]:
        names = zip(self.infosets.players.tolist(), self.infosets.keys, strict=True)
        return {name: number for number, name in enumerate(names)}


def tabulate(handle: "GameHandle", index: Index) -> Table:
    """Any index as a table, which costs a replay in the game for each information set."""
    sets = [(player, at) for player in range(handle.players) for at in index.decisions(player)]
    flat = itertools.chain.from_iterable
    infosets = InfoSets(
        keys=[handle.key(handle.state_after(at.history), player) for player, at in sets],
        players=np.array([player for player, _ in sets], np.int8),
        action_starts=starts_of([len(at.actions) for _, at in sets]),
        actions=np.fromiter(flat(at.actions for _, at in sets), np.int32),
        history_starts=starts_of([len(at.history) for _, at in sets]),
        histories=np.fromiter(flat(at.history for _, at in sets), np.int32),
    )
    slots = np.fromiter(flat(at.sequences for _, at in sets), np.int64)
    return Table(handle, infosets, slots, [n for n, (_, at) in enumerate(sets) if at.repeats])
