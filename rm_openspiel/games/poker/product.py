"""The product with poker's payoffs, for a whole game that is held in arrays.

On each board a player's sequences form a matrix, with a *row* for each move of that street
and a column for each hand. An end of the betting reads a row of the opponent's and adds to one
of mine. A last move that was made on an earlier street is *carried* to the board as a copy,
so that no two boards write to the same place.
"""

from typing import Any, NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.games.poker.ends import (
    Hands,
    Range,
    Scratch,
    fold,
    repeat,
    row,
    set_row,
    show_down,
)
from rm_openspiel.kernels.jit import helper, implements, inlined
from rm_openspiel.kernels.operators import multiply
from rm_openspiel.kernels.simd import aligned, pack, splat, transpose
from rm_openspiel.kernels.threads import parallel_for
from rm_openspiel.kernels.treeplexes import run_of
from rm_openspiel.kernels.vectors import fill

LANES = 4  # ends of the betting that are settled side by side


class Ends(NamedTuple):
    """The ends of the betting as one player sees them, in groups that are settled together."""

    streets: Ints  # (streets + 1,) each street's first group
    kinds: Ints  # (groups, 3): whether they are showdowns, their rows are carried, and mine are
    sources: Ints  # (groups, LANES) the opponent's rows
    targets: Ints  # (groups, LANES) my rows
    payoffs: Floats  # (groups, LANES) with the chance of the board folded in; 0 pads a group


class Side(NamedTuple):
    streets: Ints  # (streets + 1, 2) first board, carried rows
    boards: Ints  # (boards + 1, 4) first hand, first carried entry, street, first of the range
    spans: Ints  # (boards, 2) where each board's sequences start and stop
    hands: Hands
    held: Range
    ends: Ends
    origins: Ints  # the sequence that each carried entry stands for
    carried: Floats  # scratch for their plans or utilities


class PokerOperator(NamedTuple):
    sides: tuple[Side, Side]
    scratch: Scratch  # with one more axis, for the threads


def lane_rows(threads: int, count: int) -> Floats:
    """At least `count` rows of zeros for each thread, with no row across two cache lines."""
    count += count % 2  # Nor do two threads share one.
    return aligned(threads * count * LANES).reshape(threads, count, LANES)


@implements(multiply, PokerOperator)
def _product(
    operator: PokerOperator, treeplexes: Any, player: int, plan: Floats, out: Floats
) -> None:
    mine, theirs = operator.sides[player], operator.sides[1 - player]
    _settle(0, len(mine.spans), (mine, theirs, plan, out, operator.scratch))
    out[treeplexes[player].stop - 1] = 0.0
    for street in range(len(mine.streets) - 1):
        _bring_back(0, mine.streets[street, 1], (mine, street, out))


@parallel_for
def _bring_back(row: int, _: int, arguments: Any) -> None:
    """Adds one carried row's utilities, on all boards of a street, to the move it stands for."""
    side, street, out = arguments
    for board in range(side.streets[street, 0], side.streets[street + 1, 0]):
        width = side.boards[board + 1, 0] - side.boards[board, 0]
        first = side.boards[board, 1] + row * width
        for k in range(np.uint64(first), np.uint64(first + width)):
            out[side.origins[k]] += side.carried[k]


@parallel_for
def _settle(board: int, thread: int, arguments: Any) -> None:
    """Overwrites my utilities on one board, and those of the rows carried to it."""
    mine, theirs, plan, out, rows = arguments
    scratch = Scratch(rows.reach[thread], rows.values[thread], rows.by_card[thread])
    for k in range(np.uint64(theirs.boards[board, 1]), np.uint64(theirs.boards[board + 1, 1])):
        theirs.carried[k] = plan[theirs.origins[k]]
    my_hands, their_hands = _hands_on(mine, board), _range_on(theirs, board)
    plans, carried_plans = _rows_on(theirs, board, plan)
    utilities, carried_utilities = _rows_on(mine, board, out)
    fill(utilities, 0.0)
    fill(carried_utilities, 0.0)
    ends, street, zero = mine.ends, mine.boards[board, 2], splat(0.0, LANES)
    for group in range(ends.streets[street], ends.streets[street + 1]):
        source = carried_plans if ends.kinds[group, 1] else plans
        target = carried_utilities if ends.kinds[group, 2] else utilities
        _read(source, ends.sources[group], their_hands.weights, scratch.reach)
        repeat(their_hands.columns, len(their_hands.cards), scratch.reach, zero)
        if ends.kinds[group, 0]:
            show_down(my_hands, their_hands, scratch, zero)
        else:
            fold(my_hands, their_hands, scratch, zero)
        _pay(target, ends.targets[group], ends.payoffs[group], my_hands.weights, scratch.values)


@inlined
def _hands_on(side: Side, board: int) -> Hands:
    hands, on = side.hands, slice(side.boards[board, 0], side.boards[board + 1, 0])
    return Hands(hands.cards[on], hands.weights[on], hands.strengths[on], hands.twins[on])


@inlined
def _range_on(side: Side, board: int) -> Range:
    held, on = side.held, slice(side.boards[board, 3], side.boards[board + 1, 3])
    weights = held.weights[side.boards[board, 0] : side.boards[board + 1, 0]]
    return Range(held.cards[on], weights, held.strengths[on], held.columns[on])


@inlined
def _rows_on(side: Side, board: int, vector: Floats) -> tuple[Floats, Floats]:
    """A board's own rows, and those carried to it."""
    own = vector[side.spans[board, 0] : side.spans[board, 1]]
    return own, side.carried[side.boards[board, 1] : side.boards[board + 1, 1]]


@inlined
def _four(matrix: Floats, rows: Ints, width: int) -> tuple[Floats, Floats, Floats, Floats]:
    return (
        run_of(matrix, rows[0] * width, width),
        run_of(matrix, rows[1] * width, width),
        run_of(matrix, rows[2] * width, width),
        run_of(matrix, rows[3] * width, width),
    )


@helper(forceinline=True)
def _row(rows: Floats, k: Any) -> Any:
    return row(rows, k, splat(0.0, LANES))


@helper
def _read(plans: Floats, rows: Ints, weights: Floats, reach: Floats) -> None:
    """Puts four rows of plans side by side, times the weights of their hands."""
    a, b, c, d = _four(plans, rows, len(weights))
    squares = len(weights) // LANES
    for k in range(squares):
        w = _row(weights, k)
        square = transpose((_row(a, k) * w, _row(b, k) * w, _row(c, k) * w, _row(d, k) * w))
        for j in range(LANES):
            set_row(reach, LANES * k + j, square[j])
    for j in range(LANES * squares, len(weights)):
        set_row(reach, j, pack((a[j], b[j], c[j], d[j])) * splat(weights[j], LANES))


@helper
def _pay(utilities: Floats, rows: Ints, payoffs: Floats, weights: Floats, values: Floats) -> None:
    """Adds each lane of values to a row of utilities. Two lanes may share their row."""
    targets, payoff = _four(utilities, rows, len(weights)), _row(payoffs, 0)
    squares = len(weights) // LANES
    for k in range(squares):
        i, w = LANES * k, _row(weights, k)
        square = transpose(
            (
                _row(values, i) * payoff,
                _row(values, i + 1) * payoff,
                _row(values, i + 2) * payoff,
                _row(values, i + 3) * payoff,
            )
        )
        for end in range(LANES):
            set_row(targets[end], k, _row(targets[end], k) + square[end] * w)
    for i in range(LANES * squares, len(weights)):
        for end in range(LANES):
            targets[end][i] += values[i, end] * payoffs[end] * weights[i]
