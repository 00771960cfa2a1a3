"""The rules of Liar's dice, as OpenSpiel has them."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats, Ints


class Rules(NamedTuple):
    """Faces count from 0. Bids are OpenSpiel's actions, and the challenge is action `bids`."""

    dice: int  # of each player
    sides: int
    quantity_first: bool  # "reset-face": any bid of more dice is higher, whatever its face

    @property
    def bids(self) -> int:
        return 2 * self.dice * self.sides

    @property
    def roll_count(self) -> int:
        return math.comb(self.dice + self.sides - 1, self.sides - 1)

    def rolls(self) -> list[tuple[int, ...]]:
        """The rolls that a player can tell apart: OpenSpiel sorts each player's dice."""
        return list(itertools.combinations_with_replacement(range(self.sides), self.dice))

    def chances(self) -> Floats:
        dice = self.dice
        orders = [
            math.factorial(dice) // math.prod(math.factorial(roll.count(f)) for f in set(roll))
            for roll in self.rolls()
        ]
        return np.array(orders) / self.sides**dice

    def claims(self) -> tuple[Ints, Ints]:
        """The quantity and the face of each bid."""
        if self.quantity_first:
            quantities, faces = np.divmod(np.arange(self.bids), self.sides)
        else:
            faces, quantities = np.divmod(np.arange(self.bids), 2 * self.dice)
        return quantities + 1, faces

    def matches(self) -> Ints:
        """(bids, rolls): the dice that show the bid's face or the highest one, which is wild."""
        rolls, faces = np.array(self.rolls()), self.claims()[1][:, None, None]
        return ((rolls == faces) | (rolls == self.sides - 1)).sum(axis=2)
