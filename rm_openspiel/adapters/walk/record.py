"""What a walk finds, in typed buffers that can be sent between processes and joined."""

import copy
from array import array
from typing import Any

import numpy as np

from rm_openspiel.arrays import Ints, positions_within, starts_of
from rm_openspiel.errors import GameError


class Decisions:
    """One player's decisions in the order met.

    A decision is an information set as reached by one sequence of the player's own actions.
    Its actions are the next unused sequence numbers; sequence 0 is the empty one.
    """

    def __init__(self) -> None:
        self.keys: list[str] = []
        self.parents = array("I")
        self.actions: list[list[int]] = []
        self.history_lengths = array("I")  # one history that leads to each decision
        self.histories = array("i")
        self.sequences = 1
        # By key and parent: the decision's first sequence and its actions.
        self.found: dict[tuple[str, int], tuple[int, list[int]]] = {}
        self._action_lists: dict[tuple[int, ...], list[int]] = {}

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"found": {}, "_action_lists": {}}  # `absorb` needs neither.

    def add(self, key: str, parent: int, actions: list[int], history: list[int]) -> int:
        """Records a new decision and returns its first sequence."""
        first = self.sequences
        actions = self._action_lists.setdefault(tuple(actions), actions)
        self.found[key, parent] = first, actions
        self.keys.append(key)
        self.parents.append(parent)
        self.actions.append(actions)
        self.history_lengths.append(len(history))
        self.histories.fromlist(history)
        self.sequences = first + len(actions)
        return first

    def copy(self) -> "Decisions":
        twin = Decisions()
        vars(twin).update({name: copy.copy(value) for name, value in vars(self).items()})
        return twin

    def absorb(self, other: "Decisions") -> Ints:
        """Adds the decisions of `other` that are new. Returns our number for each sequence."""
        numbers, fresh, found = [0], [], self.found
        for index, (key, parent, actions) in enumerate(
            zip(other.keys, other.parents, other.actions, strict=True)
        ):
            first, known = found.setdefault((key, numbers[parent]), (self.sequences, actions))
            if first == self.sequences:
                fresh.append(index)
                self.sequences += len(actions)
            elif known != actions:
                raise inconsistent_actions(key)
            numbers += range(first, first + len(actions))

        renumbered = np.array(numbers, np.uint32)
        lengths, histories = other.histories_of(np.array(fresh, np.int64))
        self.keys += [other.keys[index] for index in fresh]
        self.actions += [other.actions[index] for index in fresh]
        self.parents.frombytes(renumbered[np.asarray(other.parents)[fresh]].tobytes())
        self.history_lengths.frombytes(lengths.astype(np.uint32).tobytes())
        self.histories.frombytes(histories.tobytes())
        return renumbered

    def histories_of(self, indices: Ints) -> tuple[Ints, Ints]:
        """The lengths of some decisions' histories, and those histories end to end."""
        lengths = np.array(self.history_lengths, np.int64)
        starts, lengths = starts_of(lengths)[indices], lengths[indices]
        positions = np.repeat(starts, lengths) + positions_within(lengths)
        return lengths, np.asarray(self.histories)[positions]


class Walk:
    """Both players' decisions, and one record per terminal history."""

    def __init__(self, decisions: tuple[Decisions, Decisions] | None = None) -> None:
        self.decisions = decisions or (Decisions(), Decisions())
        self.sequences = (array("I"), array("I"))
        self.chance = array("d")
        self.returns = array("d")  # both players', interleaved
        self.histories = 0

    def add_terminals(
        self, rows: list[Any], columns: list[Any], chance: list[float], returns: list[float]
    ) -> None:
        self.sequences[0].fromlist(rows)
        self.sequences[1].fromlist(columns)
        self.chance.fromlist(chance)
        self.returns.fromlist(returns)

    def branch(self) -> "Walk":
        """A walk that goes on from these decisions, with no histories of its own yet."""
        return Walk((self.decisions[0].copy(), self.decisions[1].copy()))

    def absorb(self, other: "Walk") -> None:
        """Appends a branch, with the same result as if this walk had gone there itself."""
        for player in range(2):
            numbers = self.decisions[player].absorb(other.decisions[player])
            self.sequences[player].frombytes(numbers[np.asarray(other.sequences[player])].tobytes())
        self.chance += other.chance
        self.returns += other.returns
        self.histories += other.histories


def inconsistent_actions(key: str) -> GameError:
    return GameError(
        f"Histories with the information state {key!r} have different legal actions. "
        "The string must tell apart everything that the player can see."
    )
