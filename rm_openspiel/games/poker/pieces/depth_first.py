"""One player's pass over all the pieces, which works on each while it is in the cache.

A piece is a board with all of its street's betting. Its numbers form a matrix, with a column for
each hand. The first rows are *entries*: moves of earlier streets that lead into this one. The
rest are the street's own moves, and only those persist.

On the way down, the opponent's reach is multiplied through the rows and handed to the boards that
follow. On the way up, the player's counterfactual values are gathered, and regrets updated.
Vectors cross a cut transposed, as they do to be settled at the ends, with a lane for each entry.
"""

from typing import Any, NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.games.poker.ends import (
    CARD_SLOTS,
    Hands,
    Range,
    Scratch,
    fold,
    repeat,
    show_down,
)
from rm_openspiel.kernels.jit import helper, inlined, kernel
from rm_openspiel.kernels.piece_rows import EXPECT, Job, match, respond, spread
from rm_openspiel.kernels.simd import (
    add_square,
    cache_line,
    load,
    load_square,
    scale_square,
    store,
    store_square,
    transpose,
    width_of,
)
from rm_openspiel.kernels.threads import parallel_for
from rm_openspiel.kernels.vectors import fill

PADDING = 16  # the most lanes of a vector. Lists that are read in vectors are padded to this.

DOWN, TASKS, UP = 1, 2, 4  # its stages: through the first board, below it, and back


class Side(NamedTuple):
    """One player's part."""

    streets: Ints  # (streets + 1, 4): first node, entry rows, all rows, first cut
    nodes: Ints  # (nodes, 3): first row, actions, the row that leads there; parents first
    cuts: Ints  # the row that each entry of the next street comes from
    ends: Ints  # the row of the player's last move at each end
    payoffs: Floats  # to the player at each end, with the chance of the board folded in
    boards: Ints  # (boards + 1, 4): first sequence, first column, first in `held`, columns
    hands: Hands  # one for each column, weighted by the hands on all boards that it stands for
    parents: Ints  # each column's on the board before
    held: Range  # Its weights are those of the first board's columns.


class Game(NamedTuple):
    sides: tuple[Side, Side]
    ends: Ints  # (streets, 2, 2): where the folds start and stop, and then the showdowns
    streets: Ints  # (boards,)
    visits: Ints  # depth first, below the first board: `b` enters board b, and `~b` leaves it
    tasks: Ints  # (tasks + 1,) in `visits`
    stride: int  # of rows in the scratch
    regions: Ints  # (streets + 1, 4): the scratch's plans, values, reach at cuts, values at cuts


@kernel
def run_pass(
    game: Game, job: Job, stages: int, scratch: Floats, sums: Floats, earlier: Floats
) -> float:
    """Returns what the player earns, times the weight of all deals.

    `scratch` has a row for each thread, and `sums` one for each task. `earlier` holds the values at
    the first cut from other shares of the boards, and gains these. It is empty if there are none.
    """
    mine, theirs, zero = game.sides[job.player], game.sides[1 - job.player], cache_line(scratch)
    space = scratch[0]
    plans, values, _, cut_values = _regions(game, space, 0)
    first: Any = np.int64(0)  # A literal would be compiled for apart.
    if stages & DOWN:
        for column in range(theirs.boards[0, 3]):
            plans[column] = theirs.held.weights[column]
        _enter(game, job, first, space[:0], space, zero)
    if stages & TASKS:
        _visit(0, len(sums), (game, job, scratch, sums))
    if not stages & UP:
        return 0.0
    for task in range(len(sums)):
        _add(cut_values, sums[task])
    if len(earlier):
        _add(earlier, cut_values)
        fill(cut_values, 0.0)
        _add(cut_values, earlier)
    _leave(game, job, first, space[:0], space, zero)
    earned = 0.0
    for column in range(mine.boards[0, 3]):
        earned += mine.held.weights[column] * values[column]
    return earned


@parallel_for
def _visit(task: int, thread: int, arguments: Any) -> None:
    game, job, scratch, sums = arguments
    space, zero = scratch[thread], cache_line(scratch)
    fill(sums[task], 0.0)
    for visit in game.visits[game.tasks[task] : game.tasks[task + 1]]:
        board = visit if visit >= 0 else ~visit
        above = game.streets[board] - 1
        _, _, reach, values = _regions(game, space if above else scratch[0], above)
        if visit >= 0:
            _enter(game, job, board, reach, space, zero)
        else:
            _leave(game, job, board, values if above else sums[task], space, zero)


@helper
def _enter(game: Game, job: Job, board: int, above: Floats, space: Floats, zero: Any) -> None:
    """The opponent's plans on a board, from the reach `above` it."""
    theirs, street, stride, width = (
        game.sides[1 - job.player],
        game.streets[board],
        game.stride,
        width_of(zero),
    )
    first, offset, _, columns = theirs.boards[board]
    nodes, entries, _, cuts = theirs.streets[street]
    plans, _, cut_reach, cut_values = _regions(game, space, street)
    for entry in range(0, entries if street else 0, width):
        for k in range(0, columns, width):
            square = load_square(above, (theirs.parents, offset + k, width, entry * stride), zero)
            store_square(plans, (None, entry, stride, k), transpose(square))
    for node in range(nodes, theirs.streets[street + 1, 0]):
        row, actions, parent = theirs.nodes[node]
        at = first + (row - entries) * columns
        spread(job, (at, columns, actions), plans, (row * stride, stride, parent * stride), zero)
    for cut in range(0, theirs.streets[street + 1, 1], width):
        for k in range(0, columns, width):
            square = load_square(plans, (theirs.cuts, cuts + cut, stride, k), zero)
            store_square(cut_reach, (None, k, width, cut * stride), transpose(square))
    fill(cut_values, 0.0)


@helper
def _leave(game: Game, job: Job, board: int, above: Floats, space: Floats, zero: Any) -> None:
    """The player's values on a board, which are added to those `above` it."""
    mine, street, stride, width = (
        game.sides[job.player],
        game.streets[board],
        game.stride,
        width_of(zero),
    )
    first, offset, _, columns = mine.boards[board]
    nodes, entries, rows, cuts = mine.streets[street]
    _, values, _, cut_values = _regions(game, space, street)
    for row in range(rows):
        for k in range(0, columns, width):
            store(values, row * stride + k, width, zero)
    _settle(game, job.player, board, space, zero)
    for cut in range(0, mine.streets[street + 1, 1], width):
        for k in range(0, columns, width):
            square = load_square(cut_values, (None, k, width, cut * stride), zero)
            add_square(values, (mine.cuts, cuts + cut, stride, k), transpose(square))
    for node in range(mine.streets[street + 1, 0] - 1, nodes - 1, -1):
        row, actions, parent = mine.nodes[node]
        state, place = (
            (first + (row - entries) * columns, columns, actions),
            (row * stride, stride, parent * stride),
        )
        if job.mode <= EXPECT:
            match(job, state, values, place, zero)
        else:
            respond(job, state, values, place, zero)
    for entry in range(0, entries if street else 0, width):
        for k in range(0, columns, width):
            square = load_square(values, (None, entry, stride, k), zero)
            add_square(above, (mine.parents, offset + k, width, entry * stride), transpose(square))


@helper
def _settle(game: Game, player: int, board: int, space: Floats, zero: Any) -> None:
    """Adds what the ends of the betting pay to the player's values."""
    mine, theirs, width = game.sides[player], game.sides[1 - player], width_of(zero)
    street, stride = game.streets[board], game.stride
    plans, values, _, _ = _regions(game, space, street)
    hands, held = _hands_on(mine, board), _range_on(theirs, board)
    rest, rows = space[game.regions[-1, 0] :], stride * width
    scratch = Scratch(rest[:rows], rest[rows : 2 * rows], rest[2 * rows :][: CARD_SLOTS * width])
    for kind in range(2):
        for end in range(game.ends[street, kind, 0], game.ends[street, kind, 1], width):
            for k in range(0, theirs.boards[board, 3], width):
                square = load_square(plans, (theirs.ends, end, stride, k), zero)
                store_square(scratch.reach, (None, k, width, 0), transpose(square))
            repeat(held.columns, len(held.cards), scratch.reach, zero)
            if kind:
                show_down(hands, held, scratch, zero)
            else:
                fold(hands, held, scratch, zero)
            payoffs = load(mine.payoffs, end, width, zero)
            for k in range(0, len(hands.cards), width):
                square = scale_square(
                    load_square(scratch.values, (None, k, width, 0), zero), payoffs
                )
                square = scale_square(transpose(square), load(hands.weights, k, width, zero))
                add_square(values, (mine.ends, end, stride, k), square)


@inlined
def _regions(game: Game, space: Floats, street: int) -> tuple[Floats, Floats, Floats, Floats]:
    a, b, c, d = game.regions[street]
    return space[a:b], space[b:c], space[c:d], space[d : game.regions[street + 1, 0]]


@inlined
def _hands_on(side: Side, board: int) -> Hands:
    first, columns = side.boards[board, 1], side.boards[board, 3]
    hands, on = side.hands, slice(first, first + columns)
    return Hands(hands.cards[on], hands.weights[on], hands.strengths[on], hands.twins[on])


@inlined
def _range_on(side: Side, board: int) -> Range:
    first, stop = side.boards[board, 2], side.boards[board + 1, 2]
    held, is_merged = side.held, stop - first > side.boards[board, 3]
    columns = held.columns[first : stop if is_merged else first]
    return Range(held.cards[first:stop], held.weights, held.strengths[first:stop], columns)


@helper
def _add(total: Floats, terms: Floats) -> None:
    for i in range(len(total)):
        total[i] += terms[i]
