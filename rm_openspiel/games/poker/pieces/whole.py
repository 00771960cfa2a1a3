"""Poker in pieces, a piece for each board."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from rm_openspiel.arrays import Floats
from rm_openspiel.forms.pieces import TINY, Part
from rm_openspiel.games.poker.betting_tree import Move
from rm_openspiel.games.poker.dealing import Dealing
from rm_openspiel.games.poker.index import PokerIndex
from rm_openspiel.games.poker.pieces.boards import first_boards
from rm_openspiel.games.poker.pieces.index import PieceIndex
from rm_openspiel.games.poker.pieces.parts import PokerPart
from rm_openspiel.games.poker.pieces.share import WORK_PER_SEQUENCE, Share, plan_of
from rm_openspiel.games.poker.symmetry import swaps_of
from rm_openspiel.games.poker.tensors import PokerTensors
from rm_openspiel.kernels.piece_rows import BEST, CHOOSE, EXPECT, UPDATE, Job
from rm_openspiel.kernels.regret_matching import Factors

_SEQUENCES_PER_PART = 4_000_000
_FIGURES = (0, EXPECT), (0, BEST), (1, BEST)


class PokerPieces:
    def __init__(self, dealing: Dealing) -> None:
        self._plan, self._swaps = plan_of(dealing), swaps_of(dealing)
        firsts = first_boards(dealing, self._plan.dealt, self._swaps)
        self._share = share = Share(self._plan, self._swaps, firsts)
        self._chips = self._plan.scale.unit / dealing.pairs[1]  # for each unit that a pass returns
        self.scale, self.starts, self.work = (
            self._plan.scale,
            share.starts,
            WORK_PER_SEQUENCE * share.size,
        )
        holdings = [share.holdings(player) for player in range(2)]
        first, second = (
            1 + int(r.heights @ n) for r, n in zip(self._plan.rows, holdings, strict=True)
        )
        self.shape = first, second
        self.information_sets = sum(
            int(holdings[node.player][node.street + self._plan.shift])
            for node in self._plan.tree.nodes
        )

    @functools.cached_property
    def index(self) -> PieceIndex:
        return PieceIndex(self._plan, self._swaps, self._share)

    @functools.cached_property
    def _tensors(self) -> PokerTensors:
        return PokerTensors(self._plan.dealing, self._plan.tree.nodes)

    def update(
        self, player: int, vectors: tuple[Floats, Floats, Floats], factors: Factors, decay: float
    ) -> None:
        precision = vectors[0].dtype.type
        self._share.run(Job(player, UPDATE, *vectors, decay, factors, TINY[precision]), precision)

    def value(self, weights: Floats) -> float:
        return self._figure(self._share, 0, EXPECT, weights)

    def best_value(self, player: int, weights: Floats, reply: Floats | None = None) -> float:
        return self._figure(self._share, player, BEST if reply is None else CHOOSE, weights, reply)

    def streamed(self, fill: Callable[[Part], None], merged: bool) -> tuple[float, float, float]:
        plan, swaps = self._plan, self._swaps if merged else self._swaps[:1]
        firsts = first_boards(plan.dealing, plan.dealt, swaps)
        size = self._share.size if merged else sum(self.shape)
        step = max(1, len(firsts) * _SEQUENCES_PER_PART // size)
        part, sums = None, np.zeros((3, self._share.cut_size))
        for start in range(0, len(firsts), step):
            share = Share(plan, swaps, firsts[start : start + step])
            fill(part := self._part(share, part, start / len(firsts)))
            value, first, second = (
                self._figure(share, player, mode, part.weights, earlier=earlier)
                for (player, mode), earlier in zip(_FIGURES, sums, strict=True)
            )
        return value, first, second

    def gathered(self, fill: Callable[[Part], None]) -> Floats:
        fill(part := self._part(self._share))
        return part.weights

    def lifted(self, weights: Floats, flat: Any, size: int, are_regrets: bool = False) -> Floats:
        index: PokerIndex = flat
        lifted, ranges = np.zeros(size), self._plan.dealing.weights
        for player, layout in enumerate(index.layouts):
            for street, holdings in enumerate(layout.holdings):
                nodes = self._plan.rows[player].choices[street + self._plan.shift]
                moves = [Move(n, k) for n in nodes for k in range(len(index.nodes[n].actions))]
                rows = np.argsort([layout.row(move) for move in moves])
                for board in range(len(holdings.counts) if moves else 0):
                    cards = index.cards_of(street, board)
                    hands = holdings.hands[slice(*holdings.starts[board : board + 2])]
                    piece = self.index.piece(weights, player, cards, hands)[rows]
                    if are_regrets:  # A pass leaves out the player's range, and counts all copies.
                        copies = self.index.copies(player, cards, hands)
                        piece = piece * (self._chips * ranges[player, hands] / copies)
                    lifted[slice(*layout.firsts[street][board : board + 2])] = piece.ravel()
        return lifted

    def _part(self, share: Share, earlier: PokerPart | None = None, done: float = 0.0) -> PokerPart:
        return PokerPart(
            self._plan, share, lambda: self._tensors, lambda: self.index, earlier, done
        )

    def _figure(
        self,
        share: Share,
        player: int,
        mode: int,
        weights: Floats,
        reply: Floats | None = None,
        earlier: Floats | None = None,
    ) -> float:
        written = weights if reply is None else reply
        job = Job(player, mode, weights, written, written, 0.0, (0.0, 0.0, 0.0), TINY[np.float64])
        return self._chips * share.run(job, np.float64, earlier)
