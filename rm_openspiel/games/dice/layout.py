"""Where each player's information sets lie in the arrays.

Bids only rise, so a *line* of bidding is a set of bids: a bit mask. An information set is a
line and a roll. Lines that end in the same bid have the same actions, and up to `WIDTH` of
them form a *sheet*, which is one block for each roll.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rm_openspiel.arrays import Ints
from rm_openspiel.games.dice.rules import Rules

WIDTH = 256  # a power of two, so that one more bid takes a sheet's lines into a single sheet


class Sheet(NamedTuple):
    first: int  # sequence
    first_set: int
    lines: int
    actions: range

    @property
    def step(self) -> int:
        """From a sequence to the same one for the next roll."""
        return self.lines * len(self.actions)

    def sequence(self, action: int) -> int:
        """The sequence of an action for the first line and the first roll."""
        return self.first + (action - self.actions.start) * self.lines


class Layout:
    """One player's sheets, later bids first. The top bid has none: its challenge is forced."""

    def __init__(self, rules: Rules, player: int, start: int) -> None:
        self.player, self.start, self.rolls = player, start, rules.roll_count
        self._sheets: dict[int, list[Sheet]] = {}  # by the last bid, which is −1 at the opening
        first, first_set = start, 0
        for last in range(rules.bids - 2, -2, -1):
            total = 2 ** (last - 1) if last > 0 else int(player == last + 1)
            actions = range(last + 1, rules.bids + (last >= 0))
            self._sheets[last] = []
            for _ in range(0, total, WIDTH):
                sheet = Sheet(first, first_set, min(total, WIDTH), actions)
                self._sheets[last].append(sheet)
                first += self.rolls * sheet.step
                first_set += self.rolls * sheet.lines
        self.empty, self.sets = first, first_set

    def find(self, line: int) -> tuple[Sheet, int]:
        """The sheet of a line at which this player chooses, and the line's place in it."""
        last = line.bit_length() - 1
        # The lowest bid is left out: it follows from the others, and from whose turn it is.
        number, place = divmod((line - (1 << last)) >> 1 if line else 0, WIDTH)
        return self._sheets[last][number], place

    def sheets_after(self, last: int) -> Iterator[tuple[Sheet, int]]:
        """The sheets whose lines end in the bid `last`, each with its first line."""
        for number, sheet in enumerate(self._sheets[last]):
            line = 1 << last | number * WIDTH << 1 if last >= 0 else 0
            yield sheet, line | (line.bit_count() + self.player) % 2

    def sets_of(self, sheet: Sheet, per_set: Ints) -> Ints:
        """A sheet's part of an array with one entry per set, as (rolls, lines)."""
        return per_set[sheet.first_set :][: self.rolls * sheet.lines].reshape(self.rolls, -1)

    def sequences_of(self, sheet: Sheet, action: int) -> Ints:
        """(rolls, lines): the sequences that end with an action."""
        rolls = np.arange(self.rolls)[:, None]
        return sheet.sequence(action) + rolls * sheet.step + np.arange(sheet.lines)

    def blocks(self) -> Ints:
        sheets = [sheet for sheets in self._sheets.values() for sheet in sheets]
        firsts = np.array([(s.first, s.first_set, s.lines, len(s.actions)) for s in sheets])
        steps = np.array([(s.step, s.lines, 0, 0) for s in sheets])
        return (firsts[:, None] + np.arange(self.rolls)[:, None] * steps[:, None]).reshape(-1, 4)


def layouts_of(rules: Rules) -> tuple[Layout, Layout]:
    first = Layout(rules, 0, 0)
    return first, Layout(rules, 1, first.empty + 1)
