"""From any board and hand to the piece and column that stand for them."""

from typing import Any

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.forms.pieces import probabilities_of
from rm_openspiel.games.poker.lookup import Lookup
from rm_openspiel.games.poker.pieces.boards import masks_by_street
from rm_openspiel.games.poker.pieces.share import Plan, Share
from rm_openspiel.games.poker.symmetry import Swap, swapped


class PieceIndex(Lookup):
    def __init__(self, plan: Plan, swaps: list[Swap], share: Share) -> None:
        super().__init__(plan.dealing, plan.tree)
        self._plan, self._swaps, self._share = plan, swaps, share
        self._boards = {board.masks: number for number, board in enumerate(share.boards)}

    def holds(self, player: int, cards: list[int], hands: Any) -> Any:
        return self._columns(player, cards, hands)[1] >= 0

    def sequences(self, number: int, cards: list[int], hands: Any) -> Ints:
        """A forced move has any one weight, which comes to a probability of 1."""
        node = self.nodes[number]
        if len(node.actions) == 1:
            return np.zeros((*np.shape(hands), 1), np.int64)
        board, columns = self._columns(node.player, cards, hands)
        return self._share.sequences(number, board, columns)

    def probabilities_at(self, weights: Floats, state: Any) -> Floats | None:
        place = self.place_of(state)
        return probabilities_of(weights[self.sequences(*place)]) if place else None

    def piece(self, vector: Floats, player: int, cards: list[int], hands: Ints) -> Floats:
        """A copy of a board's matrix, with a column for each of these hands."""
        board, columns = self._columns(player, cards, hands)
        return self._share.piece(vector, player, board)[:, columns]

    def copies(self, player: int, cards: list[int], hands: Ints) -> Ints:
        """For how many hands on all boards the column of each stands."""
        board, columns = self._columns(player, cards, hands)
        return self._share.copies(player, board)[columns]

    def _columns(self, player: int, cards: list[int], hands: Any) -> tuple[int, Any]:
        masks = masks_by_street(self._plan.dealt, cards)
        images = [tuple(swapped(mask, swap.suits) for mask in masks) for swap in self._swaps]
        board, swap = self._boards[least := min(images)], self._swaps[images.index(least)]
        return board, self._share.by_hand[player][board, swap.hands[hands]]
