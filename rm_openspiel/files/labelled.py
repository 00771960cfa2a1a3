"""A payoff matrix, as a file holds it."""

from typing import Any, NamedTuple

from rm_openspiel.arrays import Floats


class Note(NamedTuple):
    """Something in a file that was skipped or filled in."""

    text: str
    serious: bool = False  # It may have been payoffs or labels, which a title cannot be.


class LabelledMatrix(NamedTuple):
    payoffs: Any  # the row player's, dense or sparse
    row_labels: list[str] | None = None
    column_labels: list[str] | None = None
    column_payoffs: Floats | None = None  # the column player's, if the file gives them
    notes: tuple[Note, ...] = ()


class LabelledTensor(NamedTuple):
    """A one-shot game of other than two players."""

    payoffs: Floats  # (players, strategies of player 0, strategies of player 1, …)
    labels: tuple[list[str] | None, ...]
