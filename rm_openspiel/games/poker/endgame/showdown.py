"""Which hand wins. The solver ranks hands with other code, so that each checks the other."""

import functools
import itertools

_WHEEL = [12, 3, 2, 1, 0]  # A-5-4-3-2
_KINDS = (  # weakest first; a tuple counts the cards of each rank
    (1, 1, 1, 1, 1),
    (2, 1, 1, 1),
    (2, 2, 1),
    (3, 1, 1),
    "straight",
    "flush",
    (3, 2),
    (4, 1),
    "straight flush",
)


@functools.lru_cache(maxsize=4096)  # A walk meets each hand at the end of every line.
def strength(cards: tuple[int, ...]) -> tuple[int, ...]:
    """The kind of the best five cards, then their ranks as they break ties. The greater wins."""
    return max(map(_strength_of_five, itertools.combinations(cards, 5)))


def _strength_of_five(cards: tuple[int, ...]) -> tuple[int, ...]:
    held = [card // 4 for card in cards]
    ranks = sorted(set(held), key=lambda rank: (held.count(rank), rank), reverse=True)
    if ranks == _WHEEL:
        ranks = [3, 2, 1, 0, -1]
    straight = len(ranks) == 5 and ranks[0] - ranks[4] == 4
    flush = len({card % 4 for card in cards}) == 1
    name = ("straight " * straight + "flush" * flush).strip()
    counts = tuple(sorted(map(held.count, set(held)), reverse=True))
    return _KINDS.index(name or counts), *ranks
