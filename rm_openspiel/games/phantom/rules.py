"""The rules of the phantom games. A set of cells is a bit mask, numbered as OpenSpiel's actions."""

import dataclasses
import functools
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from rm_openspiel.arrays import Ints

_THREES = (0o007, 0o070, 0o700, 0o111, 0o222, 0o444, 0o421, 0o124)


@dataclasses.dataclass(frozen=True)
class Rules:
    is_hex: bool  # or else tic-tac-toe
    rows: int
    columns: int
    abrupt: bool  # a failed try costs the turn
    shows_turns: bool = False  # tensors mark the opponent's turns; only in the abrupt rules

    @property
    def cells(self) -> int:
        return self.rows * self.columns

    @property
    def string_counts_tries(self) -> bool:
        """Whether OpenSpiel's string tells more than its tensor. Abrupt turns just alternate."""
        return self.is_hex and not self.abrupt

    @functools.cached_property
    def wins(self) -> NDArray[np.bool_]:
        """(2, masks): whether a player with these stones has won."""
        stones = np.arange(1 << self.cells)
        if self.is_hex:
            cells = 1 << np.arange(self.cells).reshape(self.rows, self.columns)
            # Player 0 joins the first row to the last, and player 1 the columns.
            return np.array([_joins(cells, stones), _joins(cells.T, stones)])
        return np.array([np.any([stones & three == three for three in _THREES], axis=0)] * 2)

    @functools.cached_property
    def positions(self) -> Ints:
        """(2, ·): each player's stones in every undecided position, whoever is to move."""
        first, second = (np.flatnonzero(~wins) for wins in self.wins)
        apart = first[:, None] & second == 0
        i, j = np.nonzero(apart & (first[:, None] | second != (1 << self.cells) - 1))
        return np.array([first[i], second[j]])

    def fewest_opposing(self, player: int, placed: int, failed: int) -> int:
        """The fewest stones that the opponent can have when `player` is to move."""
        # In the abrupt rules the opponent can have lost one turn to each of the player's stones.
        return player + (failed if self.abrupt else placed)

    def patterns(self, player: int, placed: int, failed: int) -> int:
        """In how many ways a player's successes and failures can have alternated."""
        return _patterns(self.abrupt, player, placed, failed)


@functools.cache
def _patterns(abrupt: bool, player: int, placed: int, failed: int) -> int:
    if min(placed, failed) < 0:
        return 0
    if placed == failed == 0:
        return 1
    opposing_turns = placed + player + (failed - 1 if abrupt else 0)
    if failed > opposing_turns:
        return 0
    return _patterns(abrupt, player, placed - 1, failed) + _patterns(
        abrupt, player, placed, failed - 1
    )


def _joins(cells: Ints, stones: Ints) -> NDArray[np.bool_]:
    """Whether each set of stones joins the first row of a hex board to the last."""
    neighbours = [(cells[:-1], cells[1:]), (cells[:, :-1], cells[:, 1:])]
    neighbours.append((cells[:-1, 1:], cells[1:, :-1]))
    links = np.concatenate([(one | other).ravel() for one, other in neighbours])
    reached = stones & cells[0].sum()
    for _ in range(cells.size):
        for link in links:
            reached |= np.where(reached & link, stones & link, 0)
    return reached & cells[-1].sum() != 0


def cells_of(mask: int) -> Iterator[int]:
    return (cell for cell in range(mask.bit_length()) if mask >> cell & 1)


def mask_of(cells: tuple[int, ...]) -> int:
    return sum(1 << cell for cell in cells)
