"""OpenSpiel's information-state tensors of Liar's dice, by arithmetic.

A tensor marks the player, then the face of each of the player's dice, then each bid made.
"""

import functools
from collections.abc import Iterator

import numpy as np

from rm_openspiel.arrays import Ints
from rm_openspiel.forms.index import TensorRun
from rm_openspiel.games.dice.layout import Layout
from rm_openspiel.games.dice.rules import Rules


def tensor_runs(rules: Rules, layout: Layout) -> Iterator[TensorRun]:
    """A run for each sheet, roll after roll."""
    player, rolls = layout.player, np.array(rules.rolls())
    faces, first_bid = 2 + rules.sides * np.arange(rules.dice) + rolls, 2 + rules.dice * rules.sides
    common = np.zeros(first_bid + rules.bids + 1, np.float32)
    common[player] = 1
    for last in range(-1, rules.bids - 1):
        for sheet, first_line in layout.sheets_after(last):
            lines = first_line & ~1 | np.arange(sheet.lines) << 1
            lines |= (np.bitwise_count(lines) + player) % 2
            made = lines[:, None] >> np.arange(last + 1) & 1
            ones = np.empty((len(rolls), sheet.lines, rules.dice + last + 1), np.int16)
            ones[..., : rules.dice] = faces[:, None]
            # A bid that was not made marks the player again, so that all rows are as long.
            ones[..., rules.dice :] = np.where(made, first_bid + np.arange(last + 1), player)
            sets = len(rolls) * sheet.lines
            sequences = [layout.sequences_of(sheet, action).ravel() for action in sheet.actions]
            yield TensorRun(
                common,
                ones.reshape(sets, -1),
                list(sheet.actions),
                np.column_stack(sequences),
                functools.partial(_history, rolls, made),
            )


def _history(rolls: Ints, made: Ints, row: int) -> list[int]:
    """Both players have the same roll in it."""
    roll, line = divmod(row, len(made))
    return 2 * rolls[roll].tolist() + np.flatnonzero(made[line]).tolist()
