"""Poker in pieces, a piece for each board."""

import functools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.forms.index import Fixed
from rm_openspiel.forms.pieces import FIGURES, Part, Pieces, reading
from rm_openspiel.forms.sites import HERE, Site
from rm_openspiel.games.poker.betting_tree import Move
from rm_openspiel.games.poker.index import PokerIndex
from rm_openspiel.games.poker.pieces.boards import Board, depth_first, first_boards, masks_by_street
from rm_openspiel.games.poker.pieces.index import PieceIndex
from rm_openspiel.games.poker.pieces.parts import PokerPart
from rm_openspiel.games.poker.pieces.share import WORK_PER_SEQUENCE, Plan, Share, share_of
from rm_openspiel.games.poker.pieces.symmetries import swaps_among, swaps_that_keep
from rm_openspiel.games.poker.pieces.view import PieceView
from rm_openspiel.games.poker.symmetry import Swap
from rm_openspiel.games.poker.tensors import PokerTensors
from rm_openspiel.games.poker.view import View
from rm_openspiel.kernels.piece_rows import EXPECT

_SEQUENCES_PER_PART = 4_000_000
_KEPT = 16  # boards of a view


class PokerPieces(Pieces):
    def __init__(self, plan: Plan, swaps: list[Swap], site: Site = HERE) -> None:
        dealing, self._plan, self._swaps, self.site = plan.dealing, plan, swaps, site
        self._share = share = share_of(plan, swaps, first_boards(dealing, plan.dealt, swaps))
        self.tasks, self.unit = share, plan.scale.unit / dealing.pairs[1]
        self.scale, self.starts, self.work = (
            self._plan.scale,
            share.starts,
            WORK_PER_SEQUENCE * share.size,
        )
        self.index = PieceIndex(plan, swaps, share)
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
    def _tensors(self) -> PokerTensors:
        return PokerTensors(self._plan.dealing, self._plan.tree.nodes)

    @property
    def symmetries(self) -> Ints:
        return np.array([swap.suits for swap in self._swaps], np.int8)

    def merging(self, symmetries: Ints) -> Pieces:
        if np.array_equal(symmetries, self.symmetries):
            return super().merging(symmetries)
        return PokerPieces(self._plan, swaps_among(self._plan.dealing, symmetries), self.site)

    def fixing(self, decisions: list[Fixed]) -> Pieces:
        places = [self.index.place_after(history) for history, _ in decisions]
        given = [probabilities for _, probabilities in decisions]
        kept = swaps_that_keep(self._swaps, self._plan.dealt, places, given)
        pieces = self.merging(np.array([swap.suits for swap in kept]))
        sequences = [pieces.index.sequences(*place) for place in places]
        return pieces.changed(fixed=(np.concatenate(sequences), np.concatenate(given)))

    def streamed(self, fill: Callable[[Part], None], merged: bool) -> tuple[float, float, float]:
        sums = np.zeros((3, self._share.cut_size))
        for part in self._parts(fill, merged):
            value, first, second = (
                self.unit * part.share.run(reading(player, mode, part.weights), np.float64, earlier)
                for (player, mode), earlier in zip(FIGURES, sums, strict=True)
            )
        return value, first, second

    def view(self, fill: Callable[[Part], None], merged: bool) -> View:
        return PieceView(
            self.index,
            self._plan,
            functools.lru_cache(_KEPT)(functools.partial(self._part_through, fill)),
            functools.lru_cache(_KEPT)(functools.partial(self._values_on, fill, merged)),
        )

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
                        piece = piece * (self.unit * ranges[player, hands] / copies)
                    lifted[slice(*layout.firsts[street][board : board + 2])] = piece.ravel()
        return lifted

    def _parts(self, fill: Callable[[Part], None], merged: bool) -> Iterator[PokerPart]:
        plan, swaps = self._plan, self._swaps if merged else self._swaps[:1]
        firsts = first_boards(plan.dealing, plan.dealt, swaps)
        size = self._share.size if merged else sum(self.shape)
        part, step = None, max(1, len(firsts) * _SEQUENCES_PER_PART // size)
        for start in range(0, len(firsts), step):
            share = share_of(plan, swaps, firsts[start : start + step])
            fill(part := self._part(share, part, start / len(firsts)))
            yield part

    def _part_through(self, fill: Callable[[Part], None], cards: tuple[int, ...]) -> PokerPart:
        """The boards that lead to these cards or follow them, with no suits merged."""
        plan, alone = self._plan, self._swaps[:1]
        masks = masks_by_street(plan.dealt, cards or self._share.boards[1].cards)
        boards = depth_first(plan.dealing, plan.dealt, alone, [Board(masks[:2], 0, (0,))])
        boards = [b for b in boards if b.masks[: len(masks)] == masks[: len(b.masks)]]
        fill(part := self._part(Share(plan, alone, boards)))
        return part

    def _values_on(
        self, fill: Callable[[Part], None], merged: bool, player: int, cards: tuple[int, ...]
    ) -> Floats:
        """A row for each of the player's moves on a board, and a column for every hand."""
        earlier = np.zeros(self._share.cut_size)
        for part in [self._part_through(fill, cards)] if cards else self._parts(fill, merged):
            (share := part.share).run(reading(player, EXPECT, part.weights), np.float64, earlier)
        board = street = self._plan.dealt.index(len(cards))  # No other board comes before it.
        columns = share.by_hand[player][board]
        copies = np.maximum(share.copies(player, board), 1)[columns]
        return share.values_left(player, street)[:, columns] * self.scale.unit / copies

    def _part(self, share: Share, earlier: PokerPart | None = None, done: float = 0.0) -> PokerPart:
        return PokerPart(self._plan, share, lambda: self._tensors, self.index, earlier, done)
