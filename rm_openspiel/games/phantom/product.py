"""The payoffs of a phantom game, as a sum over the open-board positions that one move decides.

Fix a position, the turns on which stones were placed (a *timeline*), and each player's *order*
of placing them. Then the players' failed tries are independent. So each pair of orders has the
opponent's total reach, and hands it to every sequence of the player's that fits.

A player's sequences at a position form a table. Its columns are the orders of that player's own
stones, and its rows the ways to have failed on the other's. The rows that fit a timeline and an
order of the other's stones are a *group*, which is summed once however often it occurs. Groups do
not depend on the cells, so all positions with as many stones share them.
"""

from typing import Any, NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.kernels.jit import helper, implements, inlined
from rm_openspiel.kernels.operators import multiply
from rm_openspiel.kernels.threads import parallel_for
from rm_openspiel.kernels.treeplexes import Treeplex, own, run_of
from rm_openspiel.kernels.vectors import count_nonzero, fill


class Lists(NamedTuple):
    """Lists of numbers, end to end."""

    starts: Ints
    items: Ints


class Side(NamedTuple):
    """One player's part. Rows and groups are numbered from 0 in each stage."""

    orders: Ints  # (stages,) the columns of a table
    row_starts: Ints  # (stages + 1,)
    group_starts: Ints  # (stages + 1,)
    tables: Lists  # for each position, sequences: one table, or one for each move that wins
    groups: Lists  # for each row, the groups that hold it
    rows: Lists  # for each group, its rows
    fits: Lists  # for each timeline, the group that fits each of the other's orders
    batch_starts: Ints  # (stages + 1,)
    batches: Lists  # positions. No two batches of a stage have a sequence in common.


class Phantom(NamedTuple):
    """A *stage* holds the positions with the same numbers of stones and the same winner."""

    sides: tuple[Side, Side]
    timeline_starts: Ints  # (stages + 1,)
    payoffs: Floats  # (positions,) to player 0, summed over the positions that each stands for
    shares: Floats  # if symmetric sequences are merged, 1 over the number that each stands for
    shared_plan: Floats  # scratch for the plan times those
    table_scratch: Floats  # (threads, the largest table)
    group_scratch: Floats  # (threads, 2, the most groups times their columns)


@implements(multiply, Phantom)
def _multiply(
    game: Phantom, treeplexes: tuple[Treeplex, ...], player: int, plan: Floats, out: Floats
) -> None:
    mine, theirs, starts = (
        treeplexes[player],
        treeplexes[1 - player],
        game.sides[player].batch_starts,
    )
    fill(own(mine, out), 0.0)
    if len(game.shares):
        _times(own(theirs, game.shares), own(theirs, plan), own(theirs, game.shared_plan))
        plan = game.shared_plan
    for stage in range(len(starts) - 1):
        _settle(starts[stage], starts[stage + 1], (game, player, stage, plan, out))
    if len(game.shares):
        _times(own(mine, game.shares), own(mine, out), own(mine, out))


@parallel_for
def _settle(batch: int, thread: int, arguments: Any) -> None:
    game, player, stage, plan, out = arguments
    mine, theirs = game.sides[player], game.sides[1 - player]
    my_orders, their_orders = mine.orders[stage], theirs.orders[stage]
    # The opponent's table is done with before the player's is begun.
    played = game.table_scratch[thread, : their_orders * _length(theirs.row_starts, stage)]
    earned = game.table_scratch[thread, : my_orders * _length(mine.row_starts, stage)]
    reach = game.group_scratch[thread, 0, : their_orders * _length(theirs.group_starts, stage)]
    faced = game.group_scratch[thread, 1, : my_orders * _length(mine.group_starts, stage)]

    for position in _list_at(mine.batches, batch):
        _gather(_list_at(theirs.tables, position), plan, played)
        if not _spread(theirs.groups, theirs.row_starts[stage], their_orders, played, reach):
            continue
        fill(faced, 0.0)
        for timeline in range(game.timeline_starts[stage], game.timeline_starts[stage + 1]):
            _cross(_list_at(theirs.fits, timeline), _list_at(mine.fits, timeline), reach, faced)
        _spread(mine.rows, mine.group_starts[stage], my_orders, faced, earned)
        payoff = -game.payoffs[position] if player else game.payoffs[position]
        _scatter(_list_at(mine.tables, position), payoff, earned, out)


@helper
def _times(factors: Floats, vector: Floats, out: Floats) -> None:
    for i in range(len(out)):
        out[i] = factors[i] * vector[i]


@inlined
def _length(starts: Ints, k: int) -> int:
    return starts[k + 1] - starts[k]


@inlined
def _list_at(lists: Lists, k: int) -> Ints:
    return lists.items[np.uint64(lists.starts[k]) : np.uint64(lists.starts[k + 1])]


@helper
def _gather(tables: Ints, plan: Floats, played: Floats) -> None:
    """Sums the plan over the tables, entry by entry."""
    fill(played, 0.0)
    for first in range(0, len(tables), len(played)):
        table = tables[first : first + len(played)]
        for k in range(len(table)):
            played[k] += plan[table[k]]


@helper
def _scatter(tables: Ints, payoff: float, earned: Floats, out: Floats) -> None:
    for first in range(0, len(tables), len(earned)):
        table = tables[first : first + len(earned)]
        for k in range(len(table)):
            if earned[k] != 0.0:
                out[table[k]] += payoff * earned[k]


@helper
def _spread(targets: Lists, first: int, width: int, terms: Floats, sums: Floats) -> bool:
    """Sums each row of `terms` into the rows of `sums` on its list. False if all are zero.

    Rows of zeros are skipped: once play has settled, they are most rows.
    """
    fill(sums, 0.0)
    found = False
    for row in range(len(terms) // width):
        term = run_of(terms, row * width, width)
        if count_nonzero(term):
            found = True
            for target in _list_at(targets, first + row):
                total = run_of(sums, target * width, width)
                for i in range(width):
                    total[i] += term[i]
    return found


@helper
def _cross(their_groups: Ints, my_groups: Ints, reach: Floats, faced: Floats) -> None:
    """For each pair of orders on one timeline, adds the opponent's reach to the player's group."""
    my_orders, their_orders = len(their_groups), len(my_groups)
    for i in range(my_orders):
        term = run_of(reach, their_groups[i] * their_orders, their_orders)
        if count_nonzero(term):
            for j in range(their_orders):
                faced[np.uint64(my_groups[j] * my_orders + i)] += term[j]
