"""The rules of Goofspiel with hidden bids, as OpenSpiel has them."""

import math
from typing import NamedTuple

import numpy as np

from rm_openspiel.arrays import Ints
from rm_openspiel.forms.scale import Scale

LOST, TIED, WON = range(3)  # a round's outcomes, for the player who is spoken of
VERDICTS = 9  # Each is two outcomes: 3 times the first, plus the second.


class Rules(NamedTuple):
    """Cards count from 0, as OpenSpiel's actions do. The prize `c` is worth `c + 1` points."""

    cards: int
    turns: int
    order: str  # of the prizes: "random", "descending" or "ascending"
    counts_points: bool  # The winner gets half the difference in points, and otherwise 1.

    @property
    def shuffled(self) -> bool:
        return self.order == "random"

    @property
    def rounds(self) -> int:
        """The turns with a choice. OpenSpiel plays a last card by itself."""
        return min(self.turns, self.cards - 1)

    @property
    def plays_out(self) -> bool:
        return self.turns == self.cards

    @property
    def deals(self) -> int:
        """The first prizes. Each begins a game of its own."""
        return self.cards if self.shuffled else 1

    def columns(self, round_: int) -> int:
        """The orders in which the prizes can follow the first, up to this round's."""
        return math.perm(self.cards - 1, round_) if self.shuffled else 1

    @property
    def scale(self) -> Scale:
        if not self.counts_points:
            return Scale(-1.0, 1.0)
        lead = self.turns * (self.turns + 1) // 2
        if self.plays_out:
            lead -= 2  # Whoever wins a round must lose one.
        elif self.order != "ascending":
            lead += self.turns * (self.cards - self.turns)
        return Scale(-lead / 2, lead / 2)

    def prizes(self, deal: int) -> Ints:
        """(columns, turns) of the last round. Those of an earlier round are the first few.

        A column's digits are each prize's rank among those left, and the earliest counts least.
        """
        if not self.shuffled:
            rising = np.arange(self.cards)
            return (rising if self.order == "ascending" else rising[::-1])[None, : self.turns]
        prizes = np.array([[deal]])
        for _ in range(1, self.turns):
            left = unplayed(prizes, self.cards)
            prizes = np.column_stack([np.tile(prizes, (left.shape[1], 1)), left.T.ravel()])
        return prizes

    def place_of(self, prizes: list[int]) -> tuple[int, int]:
        """The deal and the column of the prizes that chance has dealt."""
        ranks = (c - sum(b < c for b in prizes[:k]) for k, c in enumerate(prizes[1:], 1))
        return prizes[0] if prizes else 0, sum(r * self.columns(k) for k, r in enumerate(ranks))


def unplayed(played: Ints, cards: int) -> Ints:
    """For each row of cards, all the others in order."""
    held = np.ones((len(played), cards), bool)
    np.put_along_axis(held, played, False, axis=1)
    return held.nonzero()[1].reshape(len(played), -1)
