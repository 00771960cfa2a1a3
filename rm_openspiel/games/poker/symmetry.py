"""Merges the boards and hands that differ only by suits that nothing tells apart."""

import itertools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from rm_openspiel.arrays import Ints, starts_of
from rm_openspiel.games.poker.cards import DECK, mask_of
from rm_openspiel.games.poker.dealing import Dealing
from rm_openspiel.games.poker.layout import Layout
from rm_openspiel.games.poker.streets import Holdings, Members, Street

_FIRST_SUIT = mask_of(DECK[::4])


class Swap(NamedTuple):
    suits: tuple[int, ...]  # what each becomes
    hands: Ints


def swaps_of(dealing: Dealing) -> list[Swap]:
    """The exchanges of suits that leave the deck, the board and both ranges as they are."""
    fixed, order = (
        np.array([mask_of(dealing.deck), mask_of(dealing.board)]),
        dealing.masks.argsort(),
    )
    in_use = {card % 4 for card in dealing.deck}
    swaps = []
    for suits in itertools.permutations(range(4)):
        moves_others = any(suit != suits[suit] for suit in set(suits) - in_use)
        if not moves_others and (swapped(fixed, suits) == fixed).all():
            hands = order[dealing.masks[order].searchsorted(swapped(dealing.masks, suits))]
            if (dealing.weights[:, hands] == dealing.weights).all():
                swaps.append(Swap(suits, hands))
    return swaps


def merged_streets(
    streets: list[Street], swaps: list[Swap]
) -> tuple[list[Street], list[list[Ints]]]:
    """The first board and holding of each kind; and by street and player, each holding's kind."""
    merged, kinds = [], []
    images, earlier = np.zeros((len(swaps), 1), np.int64), np.zeros(1, np.int64)
    for street in streets:
        # Boards are sorted by their parents, and then by their masks.
        images = np.array(
            [
                np.lexsort((swapped(street.masks, swap.suits), before[street.parents])).argsort()
                for swap, before in zip(swaps, images, strict=True)
            ]
        )
        boards = np.unique(images.min(axis=0))
        (first, of_first), (second, of_second) = (
            _merged_holdings(holdings, boards, images, swaps) for holdings in street.holdings
        )
        parents = earlier.searchsorted(street.parents[boards])
        merged.append(
            Street(street.masks[boards], parents, np.arange(len(boards)), (first, second))
        )
        kinds.append([of_first, of_second])
        earlier = boards
    return merged, kinds


def sources_of(whole: Layout, merged: Layout, kinds: Sequence[Ints]) -> Ints:
    """For each of a player's sequences, the one that stands for it."""
    sources = np.full(whole.empty + 1 - whole.start, merged.empty, np.uint32)
    for street, (rows, kind) in enumerate(zip(whole.heights, kinds, strict=True)):
        cells, strides = whole.holdings[street].cells(rows)
        cells += whole.firsts[street][0] - whole.start
        targets, steps = (part[kind] for part in merged.holdings[street].cells(rows))
        for row in range(rows):
            sources[cells + row * strides] = merged.firsts[street][0] + targets + row * steps
    return sources


def swapped(masks: Any, suits: tuple[int, ...]) -> Any:
    """Of one mask, or an array of them."""
    return sum((masks >> a & _FIRST_SUIT) << b for a, b in enumerate(suits))


def _merged_holdings(
    holdings: Holdings, boards: Ints, images: Ints, swaps: list[Swap]
) -> tuple[Holdings, Ints]:
    least = np.arange(len(holdings.hands))
    for swap, image in zip(swaps, images, strict=True):
        np.minimum(
            least, holdings.numbers[image[holdings.boards], swap.hands[holdings.hands]], out=least
        )
    kept, kinds, copies = np.unique(least, return_inverse=True, return_counts=True)
    on_board, numbers = boards.searchsorted(holdings.boards[kept]), holdings.numbers[boards]
    starts = starts_of(np.bincount(on_board, minlength=len(boards)))
    numbers = np.where(numbers < 0, -1, kinds[numbers])

    present = np.flatnonzero(np.isin(holdings.boards, boards))
    member_boards, member_hands = (
        boards.searchsorted(holdings.boards[present]),
        holdings.hands[present],
    )
    places = np.full(numbers.shape, -1, np.int32)
    places[member_boards, member_hands] = np.arange(len(present))
    everyone = Holdings(
        starts_of(holdings.counts[boards]),
        member_boards,
        member_hands,
        holdings.strengths[present],
        places,
    )
    members = Members(everyone, kinds[present] - starts[member_boards], copies)
    merged = Holdings(
        starts, on_board, holdings.hands[kept], holdings.strengths[kept], numbers, members
    )
    return merged, kinds
