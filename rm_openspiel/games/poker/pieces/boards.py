"""The boards that stand for all others once suits are merged, and the hands on each of them."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rm_openspiel.arrays import Ints, starts_of
from rm_openspiel.games.poker.cards import cards_in, mask_of
from rm_openspiel.games.poker.dealing import Dealing
from rm_openspiel.games.poker.hand_strength import rank_hands
from rm_openspiel.games.poker.streets import possible_hands
from rm_openspiel.games.poker.symmetry import Swap, swapped

_BOARDS_AT_ONCE = 256


class Board(NamedTuple):
    masks: tuple[int, ...]  # of the cards dealt up to each street; the least that swaps can make
    parent: int
    swaps: tuple[int, ...]  # those that leave it as it is

    @property
    def street(self) -> int:
        return len(self.masks) - 1

    @property
    def cards(self) -> list[int]:
        return [card for a, b in itertools.pairwise(self.masks) for card in cards_in(a ^ b)]


class Columns(NamedTuple):
    """One player's hands on all boards. The hands that a board's swaps exchange share a column.

    On a board they are sorted by strength, if it is complete, and then by number.
    """

    starts: Ints  # (boards + 1,) of each board's hands
    hands: Ints
    strengths: Ints
    columns: Ints  # of each hand, on its board
    copies: Ints  # for a column's first hand, the hands that it stands for on all boards; else 0
    by_hand: Ints  # (boards, all hands): each one's column, or −1 if it cannot be held


def masks_by_street(dealt: list[int], cards: Sequence[int]) -> tuple[int, ...]:
    """A board's `masks`, before any swap."""
    return tuple(mask_of(cards[:count]) for count in dealt if count <= len(cards))


def first_boards(dealing: Dealing, dealt: list[int], swaps: list[Swap]) -> list[Board]:
    """Those that follow the start, which is board 0."""
    return _following(dealing, dealt, swaps, Board((0,), -1, tuple(range(len(swaps)))), 0)


def depth_first(
    dealing: Dealing, dealt: list[int], swaps: list[Swap], firsts: list[Board]
) -> list[Board]:
    """The start, and then these boards, each before those that follow it."""
    boards, stack = [Board((0,), -1, tuple(range(len(swaps))))], firsts[::-1]
    while stack:
        boards.append(board := stack.pop())
        if len(board.masks) < len(dealt):
            stack += _following(dealing, dealt, swaps, board, len(boards) - 1)[::-1]
    return boards


def _following(
    dealing: Dealing, dealt: list[int], swaps: list[Swap], board: Board, number: int
) -> list[Board]:
    street, out = len(board.masks), board.masks[-1] | mask_of(dealing.board)
    free = [1 << card for card in dealing.deck if not out >> card & 1]
    cards = itertools.combinations(free, dealt[street] - dealt[street - 1])
    masks = np.sort(np.fromiter(map(sum, cards), np.int64)) | board.masks[-1]
    images = np.array([swapped(masks, swaps[swap].suits) for swap in board.swaps])
    least = np.flatnonzero(images.min(axis=0) == masks)
    return [
        Board((*board.masks, mask), number, tuple(itertools.compress(board.swaps, stays)))
        for mask, stays in zip(
            masks[least].tolist(), (images == masks).T[least].tolist(), strict=True
        )
    ]


def columns_of(dealing: Dealing, swaps: list[Swap], boards: list[Board], player: int) -> Columns:
    orbits = {
        group: np.min([swaps[swap].hands for swap in group], axis=0)
        for group in {board.swaps for board in boards}
    }
    parts = [
        _columns(dealing, len(swaps), orbits, boards[first : first + _BOARDS_AT_ONCE], player)
        for first in range(0, len(boards), _BOARDS_AT_ONCE)
    ]
    counts, *rest = map(np.concatenate, zip(*parts, strict=True))
    return Columns(starts_of(counts), *rest)


def _columns(
    dealing: Dealing,
    swaps: int,
    orbits: dict[tuple[int, ...], Ints],
    boards: list[Board],
    player: int,
) -> tuple[Ints, ...]:
    masks, size = np.array([board.masks[-1] for board in boards]), len(dealing.hands)
    possible = possible_hands(dealing, masks, player)
    on, hands = np.nonzero(possible)
    strengths = np.zeros(len(hands), np.int64)
    rank_hands(masks[on] | dealing.masks[hands] | mask_of(dealing.board), strengths)
    strengths *= (np.bitwise_count(masks) == dealing.dealt[-1])[on]
    _, hands = np.divmod(keys := np.sort((on << 32 | strengths) << 11 | hands), 1 << 11)
    leaders = np.array([orbits[board.swaps] for board in boards])[on, hands]

    by_hand, counts = np.full(possible.shape, -1, np.int16), possible.sum(axis=1)
    leads = hands == leaders
    numbers = np.cumsum(leads) - 1 - starts_of(np.bincount(on[leads], minlength=len(boards)))[on]
    by_hand[on[leads], hands[leads]] = numbers[leads]
    by_hand[on, hands] = columns = by_hand[on, leaders]
    alike = np.bincount(on * size + leaders, minlength=possible.size)[on * size + hands]
    copies = alike * np.array([swaps // len(board.swaps) for board in boards])[on]
    strengths = (keys >> 11 & 0xFFFFFFFF).astype(np.int32)
    return counts, hands.astype(np.int16), strengths, columns, copies.astype(np.uint8), by_hand
