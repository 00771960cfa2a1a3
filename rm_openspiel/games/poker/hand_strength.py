"""The strength of poker hands. A set of cards is a mask with bit `4·rank + suit` for each."""

from rm_openspiel.arrays import Ints
from rm_openspiel.kernels.jit import helper, kernel

_RANKS = 13
_HIGH, _PAIR, _TWO_PAIR, _TRIPS, _STRAIGHT, _FLUSH, _FULL_HOUSE, _QUADS, _STRAIGHT_FLUSH = range(9)


@kernel
def rank_hands(cards: Ints, out: Ints) -> None:
    """Writes the strength of each set's best five cards, or of all if they are fewer.

    The greater strength wins among sets of equal size. An ace is low only in 5-4-3-2-A.
    """
    for i in range(len(cards)):
        out[i] = _strength(cards[i])


@helper
def _strength(cards: int) -> int:
    once = twice = thrice = four_times = flush = straight_flush = 0  # masks of ranks
    for suit in range(4):
        ranks = 0
        for rank in range(_RANKS):
            ranks |= (cards >> (4 * rank + suit) & 1) << rank
        four_times |= thrice & ranks
        thrice |= twice & ranks
        twice |= once & ranks
        once |= ranks
        if _highest(ranks, 4) != ranks:
            flush = max(flush, _highest(ranks, 5))
            straight_flush = max(straight_flush, _straight(ranks))

    quads, trips, pairs = _highest(four_times, 1), _highest(thrice, 1), _highest(twice, 2)
    if straight_flush:
        kind, made, kickers = _STRAIGHT_FLUSH, straight_flush, 0
    elif quads:
        kind, made, kickers = _QUADS, quads, _highest(once ^ quads, 1)
    elif trips and twice != trips:
        kind, made, kickers = _FULL_HOUSE, trips, _highest(twice ^ trips, 1)
    elif flush:
        kind, made, kickers = _FLUSH, flush, 0
    elif _straight(once):
        kind, made, kickers = _STRAIGHT, _straight(once), 0
    elif trips:
        kind, made, kickers = _TRIPS, trips, _highest(once ^ trips, 2)
    elif pairs & (pairs - 1):
        kind, made, kickers = _TWO_PAIR, pairs, _highest(once ^ pairs, 1)
    elif pairs:
        kind, made, kickers = _PAIR, pairs, _highest(once ^ pairs, 3)
    else:
        kind, made, kickers = _HIGH, 0, _highest(once, 5)
    return (kind << _RANKS | made) << _RANKS | kickers


@helper
def _highest(ranks: int, count: int) -> int:
    """Keeps the `count` highest ranks."""
    ahead = ranks
    for _ in range(count):
        ahead &= ahead - 1
    while ahead:
        ahead &= ahead - 1
        ranks &= ranks - 1
    return ranks


@helper
def _straight(ranks: int) -> int:
    """One bit, which is higher for a higher straight; 0 if there is none."""
    run = ranks << 1 | ranks >> (_RANKS - 1)
    return _highest(run & run >> 1 & run >> 2 & run >> 3 & run >> 4, 1)
