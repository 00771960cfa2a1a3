"""The table of a game's information sets, as OpenSpiel names them."""

import dataclasses
import functools

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.games.keys import readable
from rm_openspiel.pickling import by_fields


@by_fields("information sets")
@dataclasses.dataclass(frozen=True, eq=False)
class InfoSets:
    """Player 0's information sets, then player 1's. An *entry* is one action of one set."""

    keys: list[str]
    players: Ints  # (sets,)
    action_starts: Ints  # (sets + 1,) each set's first entry
    actions: Ints  # (entries,) OpenSpiel's action ids
    history_starts: Ints  # (sets + 1,)
    histories: Ints  # one history per set, end to end, to rebuild a state from

    def __len__(self) -> int:
        return len(self.keys)

    def entries(self, index: int) -> slice:
        return slice(self.action_starts[index], self.action_starts[index + 1])

    def history(self, index: int) -> list[int]:
        start, stop = self.history_starts[index : index + 2]
        return self.histories[start:stop].tolist()

    def readable_key(self, index: int) -> str:
        return readable(self.keys[index], self.players[index])

    @functools.cached_property
    def owners(self) -> Ints:
        """The set of each entry."""
        return np.repeat(np.arange(len(self)), np.diff(self.action_starts))

    @functools.cached_property
    def keys_collide(self) -> bool:
        """Whether the two players have a string in common."""
        return len(set(self.keys)) < len(self.keys)

    def table_of(self, player: int, probabilities: Floats) -> dict[str, list[tuple[int, float]]]:
        """One player's policy, in the form that OpenSpiel's C++ functions take."""
        pairs = list(zip(self.actions.tolist(), probabilities.tolist(), strict=True))
        starts = self.action_starts.tolist()
        return {
            self.keys[index]: pairs[starts[index] : starts[index + 1]]
            for index in np.flatnonzero(self.players == player).tolist()
        }
