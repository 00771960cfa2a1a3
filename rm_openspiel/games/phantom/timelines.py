"""The ways in which a game can be won, with the stones named by their order instead of their cells.

A *timeline* says on which turns a stone was placed. The classical rules have one for each length.
"""

import functools
import itertools
import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rm_openspiel.arrays import Ints
from rm_openspiel.games.phantom.rules import Rules

Pattern = tuple[bool, ...]  # which of a player's tries succeeded


class Course(NamedTuple):
    """All of one player's tries."""

    pattern: Pattern
    hits: tuple[int, ...]  # for each failure, the opponent's stone: 0 is the first one placed


class Stage(NamedTuple):
    stones: tuple[int, int]  # of each player, before the winning move
    winner: int


Timeline = tuple[list[Course], list[Course]]  # the courses that each player can have taken


def timelines_of(rules: Rules) -> dict[Stage, list[Timeline]]:
    undecided = set(map(tuple, np.bitwise_count(rules.positions).T.tolist()))
    timelines = defaultdict(list)
    # The player to move, that player's stones and courses, and the opponent's.
    stack = [(0, 0, [Course((), ())], 0, [Course((), ())])]
    while stack:
        mover, stones, courses, opposing, others = stack.pop()
        counts = (opposing, stones) if mover else (stones, opposing)
        if not courses or not others or counts not in undecided:
            continue
        if rules.abrupt:
            stack.append((1 - mover, opposing, others, stones, _failing(courses, opposing)))
        else:
            courses = list(_retrying(courses, opposing))
        placing = [Course((*pattern, True), hits) for pattern, hits in courses]
        timelines[Stage(counts, mover)].append((others, placing) if mover else (placing, others))
        stack.append((1 - mover, opposing, others, stones + 1, placing))
    return dict(sorted(timelines.items()))


def _failing(courses: list[Course], opposing: int) -> list[Course]:
    """Each course, followed by one failure."""
    return [
        Course((*pattern, False), (*hits, stone))
        for pattern, hits in courses
        for stone in range(opposing)
        if stone not in hits
    ]


def _retrying(courses: list[Course], opposing: int) -> Iterator[Course]:
    """Each course, followed by any number of failures."""
    while courses:
        yield from courses
        courses = _failing(courses, opposing)


def fitting_rows(courses: list[Course], first_rows: dict[Pattern, int], opposing: int) -> Ints:
    """(orders of the opponent's stones, courses): the table's rows that fit each order, sorted."""
    rows = np.array([_renamed(hits, opposing) for _, hits in courses]).T
    return np.sort((rows + [first_rows[pattern] for pattern, _ in courses]).astype(np.uint32))


@functools.cache
def _renamed(hits: tuple[int, ...], stones: int) -> Ints:
    """For each order of the stones, which cells were hit and in what order, as one number."""
    subsets = {cells: k for k, cells in enumerate(itertools.combinations(range(stones), len(hits)))}
    numbers = []
    for backwards in itertools.permutations(range(stones)):
        cells = [backwards[~stone] for stone in hits]
        order = sum(
            math.factorial(k) * sum(earlier < cell for earlier in cells[:k])
            for k, cell in enumerate(cells)
        )
        numbers.append(subsets[tuple(sorted(cells))] * math.factorial(len(hits)) + order)
    return np.array(numbers)
