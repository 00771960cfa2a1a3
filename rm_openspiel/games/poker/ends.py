"""What the ends of the betting pay, in time proportional to the hands and not to pairs of hands.

After a fold, my hand earns the reach of the opposing hands that share no card with it: their
total, less a sum for each of my cards. At a showdown the same sums run up the hands in order of
strength. Several ends are settled side by side, one in each lane of a vector like `zero`.
"""

from typing import Any, NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.kernels.jit import helper
from rm_openspiel.kernels.simd import load, store, width_of

CARD_SLOTS = 54  # the deck, and for each player a blank that makes a lone hole card a pair


class Hands(NamedTuple):
    """One player's hands on every board, board after board; at a showdown, weakest first."""

    cards: Ints  # (hands, 2)
    weights: Floats  # summed over the hands that each stands for
    strengths: Ints
    twins: Ints  # the place in the opponent's range of the same two cards; else one past its last


class Range(NamedTuple):
    """The same as the opponent sees them. Where suits are merged, several share a column."""

    cards: Ints
    weights: Floats  # of one hand of each column
    strengths: Ints
    columns: Ints  # of each hand, and never later than its own place; empty if nothing is merged


class Scratch(NamedTuple):
    """For one board, in *rows* of one vector each."""

    reach: Floats  # for each opposing hand, and one more
    values: Floats  # for each of my hands
    by_card: Floats  # for each of `CARD_SLOTS`


@helper(forceinline=True)
def row(rows: Floats, k: Any, like: Any) -> Any:
    """The `k`-th vector of an array, whatever its shape."""
    return load(rows, width_of(like) * np.int64(k), width_of(like), like)


@helper(forceinline=True)
def set_row(rows: Floats, k: Any, vector: Any) -> None:
    store(rows, width_of(vector) * np.int64(k), width_of(vector), vector)


@helper
def repeat(columns: Ints, hands: int, reach: Floats, zero: Any) -> None:
    """Gives each hand the reach of its column, and a hand that is absent none."""
    for j in range(len(columns) - 1, -1, -1):
        set_row(reach, j, row(reach, columns[j], zero))
    set_row(reach, hands, zero)


@helper
def fold(mine: Hands, theirs: Range, scratch: Scratch, zero: Any) -> None:
    """Values each of my hands at the reach of the opposing hands that it does not block."""
    reach, values, by_card = scratch
    total = _cleared(by_card, zero)
    for j in range(len(theirs.cards)):
        total = _counted(total, by_card, theirs.cards, j, row(reach, j, total))
    for i in range(len(mine.cards)):
        # My hand's twin was taken away twice, once for each card.
        set_row(
            values, i, _unblocked(total, by_card, mine.cards, i) + row(reach, mine.twins[i], total)
        )


@helper
def show_down(mine: Hands, theirs: Range, scratch: Scratch, zero: Any) -> None:
    """Values each of my hands at the unblocked reach that it beats, less that which beats it.

    That is the reach below it, plus the reach up to and including it, less all. A twin ties,
    so it cancels between the last two.
    """
    reach, values, by_card = scratch
    total = _cleared(by_card, zero)
    m, n = np.uint64(len(mine.cards)), np.uint64(len(theirs.cards))
    i, j, one = np.uint64(0), np.uint64(0), np.uint64(1)
    while i < m:
        first, strength = i, mine.strengths[i]
        while j < n and theirs.strengths[j] < strength:
            total = _counted(total, by_card, theirs.cards, j, row(reach, j, total))
            j += one
        while i < m and mine.strengths[i] == strength:
            set_row(values, i, _unblocked(total, by_card, mine.cards, i))
            i += one
        while j < n and theirs.strengths[j] == strength:
            total = _counted(total, by_card, theirs.cards, j, row(reach, j, total))
            j += one
        for tied in range(first, i):
            set_row(
                values,
                tied,
                row(values, tied, total) + _unblocked(total, by_card, mine.cards, tied),
            )
    for rest in range(j, n):
        total = _counted(total, by_card, theirs.cards, rest, row(reach, rest, total))
    for hand in range(m):
        set_row(
            values, hand, row(values, hand, total) - _unblocked(total, by_card, mine.cards, hand)
        )


@helper
def _cleared(by_card: Floats, zero: Any) -> Any:
    for card in range(CARD_SLOTS):
        set_row(by_card, card, zero)
    return zero


@helper
def _counted(total: Any, by_card: Floats, cards: Ints, hand: Any, reach: Any) -> Any:
    """Adds a hand's reach to the sums of its cards, and returns the new total."""
    first, second = cards[hand, 0], cards[hand, 1]
    set_row(by_card, first, row(by_card, first, total) + reach)
    set_row(by_card, second, row(by_card, second, total) + reach)
    return total + reach


@helper
def _unblocked(total: Any, by_card: Floats, cards: Ints, hand: Any) -> Any:
    return total - row(by_card, cards[hand, 0], total) - row(by_card, cards[hand, 1], total)
