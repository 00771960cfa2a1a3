"""The table of a game's information sets, as OpenSpiel names them."""

import dataclasses
import functools

import numpy as np

from rm_openspiel.arrays import Floats, Ints, positions_within, starts_of
from rm_openspiel.pickling import Pickled, builds, fields_of, pickled
from rm_openspiel.spiel.keys import readable


@builds("information sets")
@dataclasses.dataclass(frozen=True, eq=False)
class InfoSets:
    """Each player's information sets in turn. An *entry* is one action of one set."""

    keys: list[str]
    players: Ints  # (sets,)
    action_starts: Ints  # (sets + 1,) each set's first entry
    actions: Ints  # (entries,) OpenSpiel's action ids
    history_starts: Ints  # (sets + 1,)
    histories: Ints  # each set's first history in the order of text, end to end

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
        """Whether two players have a string in common."""
        return len(set(self.keys)) < len(self.keys)

    @functools.cached_property
    def in_openspiel_order(self) -> tuple["InfoSets", Ints]:
        """The sets as `TabularPolicy` lists them, and the entry here of each entry there.

        That is by player, and then by history as text, in which action 10 comes before 2.
        """
        depths = np.diff(self.history_starts)
        actions, numbers = np.unique(self.histories, return_inverse=True)
        ranks = 1 + np.argsort(np.argsort(actions.astype(str)))
        digit = np.min_scalar_type(max(len(actions), self.players.max(initial=0)))
        words = np.zeros((len(self), 1 + depths.max(initial=0)), digit.newbyteorder(">"))
        words[:, 0] = self.players
        words[np.repeat(np.arange(len(self)), depths), 1 + positions_within(depths)] = ranks[
            numbers
        ]
        order = np.argsort(words.view(f"S{words.shape[1] * digit.itemsize}")[:, 0], kind="stable")

        def gathered(starts: Ints) -> tuple[Ints, Ints]:
            lengths = np.diff(starts)[order]
            return starts_of(lengths), np.repeat(starts[order], lengths) + positions_within(lengths)

        action_starts, entries = gathered(self.action_starts)
        history_starts, steps = gathered(self.history_starts)
        keys = [self.keys[index] for index in order.tolist()]
        parts = action_starts, self.actions[entries], history_starts, self.histories[steps]
        return InfoSets(keys, self.players[order], *parts), entries

    def table_of(self, player: int, probabilities: Floats) -> dict[str, list[tuple[int, float]]]:
        """One player's policy, in the form that OpenSpiel's C++ functions take."""
        pairs = list(zip(self.actions.tolist(), probabilities.tolist(), strict=True))
        starts = self.action_starts.tolist()
        return {
            self.keys[index]: pairs[starts[index] : starts[index + 1]]
            for index in np.flatnonzero(self.players == player).tolist()
        }

    def __reduce__(self) -> Pickled:
        return pickled("information sets", **fields_of(self))
