"""OpenSpiel's information-state tensors of the phantom games, by arithmetic.

A tensor marks what the player knows of each cell, and then has a slot for each try. Where turns
are shown the opponent's tries have slots too, and a slot begins with the number of its player.
"""

import functools
import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from rm_openspiel.arrays import Ints
from rm_openspiel.forms.index import TensorRun
from rm_openspiel.games.phantom.layout import Layout, View
from rm_openspiel.games.phantom.rules import Rules, cells_of

# OpenSpiel's number of states of a cell; and which is an empty one, player 0's, and player 1's.
_HEX_STATES, _TIC_TAC_TOE_STATES = (9, 4, 5, 3), (3, 0, 2, 1)


def tensor_runs(
    layout: Layout, history_after: Callable[[View, list[int]], list[int]]
) -> Iterator[TensorRun]:
    """A run for each view. `history_after` is given the cells in the order of their tries."""

    def history_of(view: View, tries: Ints, row: int) -> list[int]:
        return history_after(view, tries[row].tolist())

    rules, orders = layout.rules, _orders(layout)
    for view, (first, _, sets, actions) in reversed(layout.blocks.items()):
        cells = [*cells_of(view.placed), *cells_of(view.failed)]
        tries = np.array(cells, np.int16)[orders[view.counts]]
        common, slots = _common(rules, layout.player, view)
        yield TensorRun(
            common,
            slots + tries,
            [cell for cell in range(rules.cells) if cell not in cells],
            np.arange(first, first + sets * actions).reshape(actions, sets).T,
            functools.partial(history_of, view, tries),
        )


def _common(rules: Rules, player: int, view: View) -> tuple[Any, Ints]:
    """What a view's tensors share, and where the cells of each of the player's slots begin."""
    cells, tries = rules.cells, sum(view.counts)
    states, empty, *stones = _HEX_STATES if rules.is_hex else _TIC_TAC_TOE_STATES
    board = np.zeros((cells, states), np.float32)
    known = [empty, stones[player], stones[1 - player]]
    for cell in range(cells):
        board[cell, known[(view.placed >> cell & 1) + 2 * (view.failed >> cell & 1)]] = 1
    if rules.shows_turns:
        slots, turns = np.zeros((2 * cells - 1, cells + 2), np.float32), 2 * tries + player
        slots[1:turns:2, 0] = slots[1 - player : turns : 2, -1] = 1
        own = np.arange(player, turns, 2) * (cells + 2) + 1
    else:
        slots, own = np.zeros((cells, cells), np.float32), np.arange(tries) * cells
    return np.append(board if rules.is_hex else board.T, slots), board.size + own


def _orders(layout: Layout) -> dict[tuple[int, int], Ints]:
    """By a view's counts, its sets' tries: each a place among its stones and then its failures.

    The sets come in the layout's order, as in `Layout.ending_in`.
    """
    orders: dict[tuple[int, int], Ints] = {(0, 0): np.zeros((1, 0), np.int8)}
    for stones, failures in sorted({view.counts for view in layout.blocks} - {(0, 0)}):
        tries, parts = stones + failures, []
        if (before := orders.get((stones - 1, failures))) is not None:
            parts.append(_extended(before, range(stones), math.factorial(stones - 1)))
        if (before := orders.get((stones, failures - 1))) is not None:
            run = math.factorial(failures - 1) * math.factorial(stones)
            parts.append(_extended(before, range(stones, tries), run))
        orders[stones, failures] = np.concatenate(parts)
    return orders


def _extended(before: Ints, lasts: range, run: int) -> Ints:
    """Each order with each last try, which changes after every `run` of orders."""
    tries = before.shape[1] + 1
    parts = [np.insert(before + (before >= last), tries - 1, last, axis=1) for last in lasts]
    return np.concatenate([p.reshape(-1, run, tries) for p in parts], axis=1).reshape(-1, tries)
