"""What must be known of a poker game besides its betting: the cards, and their dealing."""

import abc
import dataclasses
import functools
import itertools
import math

import numpy as np
import pyspiel

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.games.poker.cards import Hand, hands_of, masks_of


@dataclasses.dataclass(frozen=True, eq=False)
class Dealing(abc.ABC):
    """A *street* is the time between two dealings of board cards."""

    game: pyspiel.Game
    deck: list[int]  # in the order of chance's actions
    hole_cards: int
    board: tuple[int, ...]  # the cards on the board from the start
    dealt: list[int]  # how many more lie there on each street
    weights: Floats  # (2, hands), at most 1; 0 for a hand that holds a card of `board`
    pot: float
    stacks: tuple[float, float]
    forgets_order: bool  # information-state strings do not say on which street a card came
    notes: list[str]

    @abc.abstractmethod
    def deals(self, first: int, second: int) -> list[list[int]]:
        """Every way in which chance's actions can give the players these hands."""

    @abc.abstractmethod
    def hand_in(self, history: list[int], player: int) -> int:
        """The hand that a history gives the player."""

    @abc.abstractmethod
    def deal_histories(self) -> tuple[int, int]:
        """How many histories stop short of the whole deal of hands, and how many complete it."""

    @abc.abstractmethod
    def standing(self, state: pyspiel.State) -> tuple[int, tuple[float, float]]:
        """A number that grows with each round of betting, and what each player has put in."""

    @functools.cached_property
    def hands(self) -> list[Hand]:
        return hands_of(self.deck, self.hole_cards)

    @functools.cached_property
    def numbers(self) -> dict[Hand, int]:
        return {hand: number for number, hand in enumerate(self.hands)}

    @functools.cached_property
    def masks(self) -> Ints:
        return masks_of(self.hands)

    @functools.cached_property
    def pairs(self) -> tuple[int, float]:
        """The number of pairs of hands that can be dealt, and their total weight."""
        count, weights = 0, []
        for hand in np.flatnonzero(self.weights[0]).tolist():
            partners = self._partners(hand)
            count += len(partners)
            weights.append(self.weights[0, hand] * self.weights[1, partners].sum())
        return count, math.fsum(weights)

    @functools.cached_property
    def sample_deal(self) -> list[int]:
        held = np.flatnonzero(self.weights[0]).tolist()
        first = next(hand for hand in held if len(self._partners(hand)))
        return self.deals(first, int(self._partners(first)[0]))[0]

    def boards(self, street: int, hands_out: int = 0) -> int:
        """The ways to deal the board up to a street, with that many hands out of the deck."""
        left = len(self.deck) - len(self.board) - hands_out * self.hole_cards
        steps = itertools.pairwise([0, *self.dealt[: street + 1]])
        return math.prod(math.comb(left - before, after - before) for before, after in steps)

    def _partners(self, hand: int) -> Ints:
        return np.flatnonzero((self.masks & self.masks[hand] == 0) & (self.weights[1] > 0))
