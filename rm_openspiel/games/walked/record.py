"""What a walk finds, in typed buffers that can be sent between processes and joined."""

import copy
from array import array
from typing import Any

import numpy as np

from rm_openspiel.arrays import Ints
from rm_openspiel.errors import GameError

SEQUENCE_BITS = 32


class Decisions:
    """One player's decisions in the order met.

    A decision is an information set as reached by one sequence of the player's own actions.
    Its actions are the next unused sequence numbers; sequence 0 is the empty one.
    """

    def __init__(self) -> None:
        self.keys: list[str] = []
        self.parents = array("I")
        self.actions: list[list[int]] = []
        # The first history in the order of text, with a space after each action.
        self.paths: list[str] = []
        self.sequences = 1
        # By key and parent: the decision's first sequence, its actions and its number.
        self.found: dict[tuple[str, int], tuple[int, list[int], int]] = {}
        self._action_lists: dict[tuple[int, ...], list[int]] = {}

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"found": {}, "_action_lists": {}}  # `absorb` needs neither.

    def add(self, key: str, parent: int, actions: list[int], path: str) -> int:
        """Records a new decision and returns its first sequence."""
        first = self.sequences
        actions = self._action_lists.setdefault(tuple(actions), actions)
        self.found[key, parent] = first, actions, len(self.keys)
        self.keys.append(key)
        self.parents.append(parent)
        self.actions.append(actions)
        self.paths.append(path)
        self.sequences = first + len(actions)
        return first

    def copy(self) -> "Decisions":
        twin = Decisions()
        vars(twin).update({name: copy.copy(value) for name, value in vars(self).items()})
        return twin

    def absorb(self, other: "Decisions") -> Ints:
        """Adds the decisions of `other` that are new. Returns our number for each sequence."""
        numbers, found, paths = [0], self.found, self.paths
        for key, parent, actions, path in zip(
            other.keys, other.parents, other.actions, other.paths, strict=True
        ):
            if (known := found.get((key, numbers[parent]))) is None:
                first = self.add(key, numbers[parent], actions, path)
            elif known[1] == actions:
                first, paths[known[2]] = known[0], min(paths[known[2]], path)
            else:
                raise inconsistent_actions(key)
            numbers += range(first, first + len(actions))
        return np.array(numbers, np.uint32)


class Walk:
    """Every player's decisions, and a record of each terminal history."""

    def __init__(self, decisions: list[Decisions]) -> None:
        self.decisions = decisions
        self.sequences = bytearray()  # each player's last, in four bytes
        self.chance = array("d")
        self.returns = array("d")  # every player's, interleaved
        self.histories = 0
        self.pruned = False  # whether it passed over a chance outcome of probability 0
        self._tallied = 0  # the records that the last tally left

    def add_terminals(self, sequences: list[Any], chance: list[Any], returns: list[float]) -> None:
        """Each of `sequences` holds all players' numbers, `SEQUENCE_BITS` apiece."""
        if len(self.decisions) == 2:  # The same, but quicker.
            self.sequences += np.array(sequences, "<u8").tobytes()
        else:
            size = 4 * len(self.decisions)
            self.sequences += b"".join([packed.to_bytes(size, "little") for packed in sequences])
        self.chance.fromlist(chance)
        self.returns.fromlist(returns)

    def last_sequences(self) -> Ints:
        """A view with a row for each terminal history and a column for each player."""
        return np.frombuffer(self.sequences, "<u4").reshape(-1, len(self.decisions))

    def tally(self) -> None:
        """Adds up the chances of records with the same sequences and returns, in the first.

        Unequal returns stay apart: their mean would hide outliers, and round an offset's digits.
        """
        players = len(self.decisions)
        if len(self.returns) != len(self.chance) * players or not self.chance:
            return  # The form reports missing returns.
        sequences, returns = self.last_sequences(), np.frombuffer(self.returns).reshape(-1, players)
        records = np.hstack([sequences.view(np.uint8), returns.view(np.uint8)])
        keys = records.view(f"V{records.shape[1]}").ravel()
        _, firsts, kinds = np.unique(keys, return_index=True, return_inverse=True)
        order = np.argsort(firsts)
        self.chance = array("d", np.bincount(kinds, np.frombuffer(self.chance))[order].tobytes())
        self.sequences = bytearray(sequences[firsts[order]].tobytes())
        self.returns = array("d", returns[firsts[order]].tobytes())
        self._tallied = len(firsts)

    def tally_if_grown(self) -> None:
        if len(self.chance) > 2 * self._tallied:
            self.tally()

    def branch(self) -> "Walk":
        """A walk that goes on from these decisions, with no histories of its own yet."""
        return Walk([decisions.copy() for decisions in self.decisions])

    def absorb(self, other: "Walk") -> None:
        """Uses up a branch, with the same result as if this walk had gone there itself."""
        sides = zip(self.decisions, other.decisions, other.last_sequences().T, strict=True)
        for ours, theirs, sequences in sides:
            sequences[:] = ours.absorb(theirs)[sequences]
        self.sequences += other.sequences
        self.chance += other.chance
        self.returns += other.returns
        self.histories += other.histories
        self.pruned |= other.pruned


def inconsistent_actions(key: str) -> GameError:
    return GameError(
        f"Histories with the information state {key!r} have different legal actions. "
        "The string must tell apart everything that the player can see."
    )
