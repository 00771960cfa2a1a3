"""Counts a phantom game's histories and sequences, without visiting them."""

import math
from collections import Counter

import numpy as np

from rm_openspiel.games.family import Size
from rm_openspiel.games.phantom.layout import set_count, views_of
from rm_openspiel.games.phantom.rules import Rules

_MOST_EXACT = 10  # cells. Larger boards are counted as if nobody won before they were full.
_MOST_COUNTED = 36  # cells. A larger board is sized like this one, which is hopeless too.
_BYTES_PER_SEQUENCE = 16

Counts = dict[tuple[int, int], int]  # by the numbers of two kinds of cell


def size_of(rules: Rules) -> Size:
    cells = min(rules.cells, _MOST_COUNTED)
    if cells <= _MOST_EXACT:
        positions: Counts = Counter(map(tuple, np.bitwise_count(rules.positions).T.tolist()))
        views: list[Counts] = [Counter(v.counts for v in views_of(rules, p)) for p in range(2)]
    else:
        positions = {
            (first, second): math.comb(cells, first) * math.comb(cells - first, second)
            for first in range(cells)
            for second in range(cells - first)
        }
        views = [_with_room(rules, player, cells, positions) for player in range(2)]
    sequences = 2 + sum(
        count * set_count(rules, player, *counts) * (cells - sum(counts))
        for player in range(2)
        for counts, count in views[player].items()
        if cells - sum(counts) > 1
    )
    return Size(_histories(rules, cells, positions), sequences, _BYTES_PER_SEQUENCE * sequences)


def _with_room(rules: Rules, player: int, cells: int, views: Counts) -> Counts:
    """The views that leave room for the opponent's stones and for a move."""
    return {
        counts: count
        for counts, count in views.items()
        if counts[0] + rules.fewest_opposing(player, *counts) < cells
    }


def _histories(rules: Rules, cells: int, positions: Counts) -> int:
    """One for the root, and one for each action of each unfinished history."""
    histories = 1
    # The histories that lead to any one position, by the player to move, that player's stones and
    # failures, and the opponent's. Each pass adds one try.
    level = Counter({(0, 0, 0, 0, 0): 1})
    while level:
        earlier, level = level, Counter()
        for (mover, stones, failures, opposing, misses), ways in earlier.items():
            undecided = positions.get((opposing, stones) if mover else (stones, opposing), 0)
            if not undecided or not ways:
                continue
            histories += undecided * ways * (cells - stones - failures)
            # Any of a position's stones can have been the latest.
            level[1 - mover, opposing, misses, stones + 1, failures] += ways * (stones + 1)
            failing = ways * (opposing - failures)
            if rules.abrupt:
                level[1 - mover, opposing, misses, stones, failures + 1] += failing
            else:
                level[mover, stones, failures + 1, opposing, misses] += failing
    return histories
