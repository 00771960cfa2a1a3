"""A share of the boards, with weights that a network or another strategy fills in."""

import dataclasses
import functools
from collections.abc import Callable, Iterator

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.forms.index import TensorRun
from rm_openspiel.games.poker.pieces.index import PieceIndex
from rm_openspiel.games.poker.pieces.share import Plan, Share
from rm_openspiel.games.poker.tensors import PokerTensors


@dataclasses.dataclass
class PokerPart:
    plan: Plan
    share: Share
    tensors: Callable[[], PokerTensors]
    whole: PieceIndex
    earlier: "PokerPart | None" = None  # All parts have the first board, and play it alike.
    done: float = 0.0

    def __post_init__(self) -> None:
        self.weights = np.zeros(self.share.size)
        self._boards = range(1 if self.earlier else 0, len(self.share.boards))
        if earlier := self.earlier:
            for player in range(2):
                first = earlier.share.piece(earlier.weights, player, 0)
                self.share.piece(self.weights, player, 0)[:] = first
        self.earlier = None  # Its memory is free from here on.

    def take(self, player: int, weights: Floats) -> None:
        for board in self._boards:
            cards, hands = self.share.boards[board].cards, self.share.leaders(player, board)
            piece = self.whole.piece(weights, player, cards, hands)
            self.share.piece(self.weights, player, board)[:] = piece

    def tensor_runs(self, player: int) -> Iterator[TensorRun]:
        tensors, share, nodes = self.tensors(), self.share, self.plan.tree.nodes

        def history_of(number: int, cards: list[int], hands: Ints, row: int) -> list[int]:
            return tensors.history(number, cards, int(hands[row]))

        for board in self._boards:
            cards, hands = share.boards[board].cards, share.leaders(player, board)
            marks = np.tile(tensors.board_ones(cards), (len(hands), 1))
            ones, columns = np.hstack([tensors.hand_ones(hands), marks]), np.arange(len(hands))
            for number in self.plan.rows[player].choices[share.boards[board].street]:
                yield TensorRun(
                    tensors.common(number),
                    ones,
                    nodes[number].actions,
                    share.sequences(number, board, columns),
                    functools.partial(history_of, number, cards, hands),
                )
