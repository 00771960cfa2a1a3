"""The way from a game's states to a form's sequences, and back."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple, Protocol

from rm_openspiel.arrays import Floats, Ints


class Decision(NamedTuple):
    """An information set. The sequence of a forced move is its player's empty one."""

    history: list[int]  # one that leads there
    actions: list[int]  # OpenSpiel's legal actions, in its order
    sequences: Ints  # each action's place in a stacked vector
    key: str | None = None  # the information-state string, if it is known without the game
    repeats: bool = False  # an earlier decision has its tensor and sequences, but another string


class TensorRun(NamedTuple):
    """Information sets with the same actions, whose tensors differ only in where some ones are."""

    common: Any  # (width,) float32
    ones: Ints  # (sets, ·) the entries that are 1 in each set's tensor, whatever `common` has
    actions: list[int]
    sequences: Ints  # (sets, actions)
    history_of: Callable[[int], list[int]]  # one that leads to a set, by its row


class Worth(NamedTuple):
    """Of an information set, under some profile."""

    reach: float
    values: Floats  # of its actions to its player; NaN if chance and the others never lead there


class Fixed(NamedTuple):
    """A decision that is given, and not to be solved for."""

    history: list[int]  # one that leads there
    probabilities: list[float]  # of the legal actions


class Index(Protocol):
    def count(self, player: int) -> int:
        """The number of the player's information sets, forced moves included."""

    def sequences_at(self, state: Any) -> Ints | None:
        """The sequence of each legal action of the player to move; None if chance rules it out."""

    def decisions(self, player: int) -> Iterator[Decision]:
        """The player's information sets, made one at a time, the earliest in play first."""

    def tensor_runs(self, player: int) -> Iterator[TensorRun] | None:
        """The player's information-state tensors, but for forced moves, made a run at a time.

        None if only OpenSpiel can write them.
        """

    def stored_order(self) -> Ints | None:
        """Every sequence once, in an order for files that the game alone defines.

        None keeps the internal order, which the file must then describe.
        """


class CheckableIndex(Index, Protocol):
    """What lets single histories be checked, where there are too many to walk."""

    def decision_at(self, state: Any) -> Decision:
        """The one of `decisions` that a possible state belongs to."""

    def ending_alike(self, history: list[int]) -> Iterable[list[int]]:
        """Each terminal history with the same last sequences as this one; others do no harm."""
