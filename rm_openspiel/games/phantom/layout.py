"""Where each player's information sets lie in the arrays.

A player's *view* is the cells where that player has placed a stone, and those where a try has
failed. An information set is a view and the order in which its cells were tried. A view's sets
have the same actions, so they form one block.

Within it, a set is numbered by its pattern of successes and failures, then by the order of the
failures, then by the order of the stones. Patterns that end in a success come first, and orders
are sorted by their last cell, then by the one before, and so on.
"""

import itertools
import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from rm_openspiel.arrays import Ints
from rm_openspiel.games.phantom.rules import Rules, cells_of, mask_of

Try = tuple[int, bool]  # a cell, and whether it was free


class View(NamedTuple):
    placed: int
    failed: int

    @property
    def counts(self) -> tuple[int, int]:
        return self.placed.bit_count(), self.failed.bit_count()


class Block(NamedTuple):
    first: int  # sequence
    first_set: int
    sets: int
    actions: int


def views_of(rules: Rules, player: int) -> dict[View, int]:
    """Each view that a player can have when to move, with stones that the opponent may then have.

    Views of fewer cells come first.
    """
    views: dict[View, int] = {}
    for placed, opposing in rules.positions[:: 1 - 2 * player].T.tolist():
        stones, count = placed.bit_count(), opposing.bit_count()
        for failures in range(count + 1):
            fewest = rules.fewest_opposing(player, stones, failures)
            if fewest == count and rules.patterns(player, stones, failures):
                for failed in itertools.combinations(cells_of(opposing), failures):
                    views.setdefault(View(placed, mask_of(failed)), opposing)
    return {view: views[view] for view in sorted(views, key=lambda v: (sum(v.counts), v))}


def set_count(rules: Rules, player: int, placed: int, failed: int) -> int:
    """The information sets of one view."""
    return rules.patterns(player, placed, failed) * math.factorial(placed) * math.factorial(failed)


class Layout:
    """One player's blocks, children first. A view with one free cell has none: it is no choice."""

    def __init__(self, rules: Rules, player: int, start: int) -> None:
        self.rules, self.player, self.start = rules, player, start
        self.views = views_of(rules, player)
        self.blocks: dict[View, Block] = {}
        first, first_set = start, 0
        for view in reversed(self.views):
            sets, actions = set_count(rules, player, *view.counts), rules.cells - sum(view.counts)
            if actions > 1:
                self.blocks[view] = Block(first, first_set, sets, actions)
                first, first_set = first + sets * actions, first_set + sets
        self.empty = first

    def pattern_number(self, pattern: Iterable[bool]) -> int:
        number = stones = failures = 0
        for success in pattern:
            stones, failures = stones + success, failures + (not success)
            if not success:
                number += self.rules.patterns(self.player, stones - 1, failures)
        return number

    def sequences_after(self, tries: Iterable[Try]) -> Ints:
        """The sequences of the information set that some tries lead to."""
        placed = failed = stones = failures = pattern = stone_order = failure_order = 0
        stone_orders = failure_orders = 1
        for cell, free in tries:
            if free:
                stone_order += _below(placed, cell) * stone_orders
                placed, stones = placed | 1 << cell, stones + 1
                stone_orders *= stones
            else:
                failure_order += _below(failed, cell) * failure_orders
                failed, failures = failed | 1 << cell, failures + 1
                failure_orders *= failures
                pattern += self.rules.patterns(self.player, stones - 1, failures)
        if stones + failures == self.rules.cells - 1:
            return np.array([self.empty])
        first, _, sets, actions = self.blocks[View(placed, failed)]
        number = (pattern * failure_orders + failure_order) * stone_orders + stone_order
        return np.arange(first + number, first + sets * actions, sets)

    def sequences_of(self, view: View, cell: int) -> Ints:
        """For each set of a view, the sequence that tries `cell`; if forced, the one before."""
        if sum(view.counts) == self.rules.cells - 1:
            return self.parents_of(view)
        first, _, sets, _ = self.blocks[view]
        first += (cell - _below(view.placed | view.failed, cell)) * sets
        return np.arange(first, first + sets, dtype=np.uint32)

    def parents_of(self, view: View) -> Ints:
        """The sequence that leads to each set of a view."""
        if view == (0, 0):
            return np.array([self.empty], np.uint32)
        return np.concatenate([self.ending_in(view, True), self.ending_in(view, False)])

    def ending_in(self, view: View, success: bool) -> Ints:
        """The sequences that lead to a view by a success, or by a failure, in the sets' order."""
        (placed, failed), (stones, failures) = view, view.counts
        if not self.rules.patterns(self.player, stones - success, failures - (not success)):
            return np.zeros(0, np.uint32)
        if success:
            before = {cell: View(placed ^ 1 << cell, failed) for cell in cells_of(placed)}
            run = math.factorial(stones - 1)
        else:
            before = {cell: View(placed, failed ^ 1 << cell) for cell in cells_of(failed)}
            run = math.factorial(failures - 1) * math.factorial(stones)
        parts = [self.sequences_of(earlier, cell) for cell, earlier in before.items()]
        return np.concatenate([part.reshape(-1, run) for part in parts], axis=1).ravel()


def layouts_of(rules: Rules) -> tuple[Layout, Layout]:
    first = Layout(rules, 0, 0)
    return first, Layout(rules, 1, first.empty + 1)


def _below(mask: int, cell: int) -> int:
    return (mask & (1 << cell) - 1).bit_count()
