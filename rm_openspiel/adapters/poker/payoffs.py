"""Fills in the arrays of poker's payoff operator."""

import numpy as np

from rm_openspiel.adapters.poker.betting import End, Move
from rm_openspiel.adapters.poker.layout import Layout
from rm_openspiel.adapters.poker.streets import Seats
from rm_openspiel.adapters.poker.table import Table
from rm_openspiel.arrays import Ints, starts_of
from rm_openspiel.forms.payoffs import Scale
from rm_openspiel.kernels.operators.poker import (
    CARD_SLOTS,
    LANES,
    Ends,
    Hands,
    Poker,
    Range,
    Scratch,
    Side,
    lane_rows,
)
from rm_openspiel.kernels.threads import MAX_THREADS

Layouts = tuple[Layout, Layout]
# For each street, the row of each move that is carried there from an earlier one.
_Carried = list[dict[Move | None, int]]


def poker_scale(ends: list[End]) -> Scale:
    """Spans a win and a loss of every showdown. It holds 0, so it has no offset."""
    payoffs = [end.chips for end in ends] + [-end.chips for end in ends if end.showdown]
    return Scale(float(min(payoffs)), float(max(payoffs)))


def poker_operator(table: Table, ends: list[End], layouts: Layouts, scale: Scale) -> Poker:
    carried = [_carried(ends, layouts[player], player) for player in range(2)]
    # The worth of one chip to a pair of hands of weight 1, on one board of each street.
    chip = [1 / (scale.unit * table.pairs[1] * table.boards(s, 2)) for s in range(len(table.dealt))]
    first, second = (
        _side(
            layouts[player],
            carried[player],
            _hands(table, layouts, player),
            _range(table, layouts[player], player),
            _ends(ends, layouts, carried, chip, player),
        )
        for player in range(2)
    )
    hands = len(table.hands)
    return Poker(
        (first, second),
        Scratch(*(lane_rows(MAX_THREADS, n) for n in (hands + 1, hands, CARD_SLOTS))),
    )


def work_of(operator: Poker) -> int:
    """Roughly the arithmetic of one player's product."""
    side = operator.sides[0]
    hands = sum(np.diff(each.boards[:, 0]) for each in operator.sides) + CARD_SLOTS
    return 2 * LANES * int(hands @ np.diff(side.ends.streets)[side.boards[:-1, 2]])


def _carried(ends: list[End], layout: Layout, player: int) -> _Carried:
    carried: _Carried = [{} for _ in layout.streets]
    for end in ends:
        move, rows = end.moves[player], carried[end.street]
        if move is None or layout.nodes[move.node].street < end.street:
            rows.setdefault(move, len(rows))
    return carried


def _side(layout: Layout, carried: _Carried, hands: Hands, held: Range, ends: Ends) -> Side:
    counts = np.concatenate([seats.counts for seats in layout.seats])
    sizes, heights = [len(street.masks) for street in layout.streets], list(map(len, carried))
    streets, rows = np.repeat(np.arange(len(sizes)), sizes), np.repeat(heights, sizes)
    members = starts_of(np.concatenate([_unmerged(seats).counts for seats in layout.seats]))
    columns = starts_of(counts), starts_of(counts * rows), np.append(streets, 0), members
    boards = np.column_stack(columns)
    spans = np.concatenate([np.column_stack([each[:-1], each[1:]]) for each in layout.firsts])
    origins = np.concatenate([layout.places(s, list(moves)) for s, moves in enumerate(carried)])
    by_street = np.column_stack([starts_of(sizes), [*heights, 0]])
    return Side(by_street, boards, spans, hands, held, ends, origins, np.zeros(len(origins)))


def _unmerged(seats: Seats) -> Seats:
    return seats.members.seats if seats.members else seats


def _cards(table: Table, player: int) -> Ints:
    cards = np.full((len(table.hands), 2), CARD_SLOTS - 1 - player, np.uint8)
    cards[:, : table.hole_cards] = table.hands
    return cards


def _hands(table: Table, layouts: Layouts, player: int) -> Hands:
    cards, streets = _cards(table, player), []
    rivals = map(_unmerged, layouts[1 - player].seats)
    for mine, theirs in zip(layouts[player].seats, rivals, strict=True):
        twins = theirs.numbers[mine.boards, mine.hands]
        twins = np.where(
            (twins < 0) | (table.hole_cards == 1), theirs.starts[1:][mine.boards], twins
        )
        places = (twins - theirs.starts[mine.boards]).astype(np.uint16)
        weights = table.weights[player, mine.hands] * (mine.members.copies if mine.members else 1)
        streets.append((cards[mine.hands], weights, mine.strengths, places))
    return Hands(*map(np.concatenate, zip(*streets, strict=True)))


def _range(table: Table, layout: Layout, player: int) -> Range:
    cards, streets = _cards(table, player), []
    for seats in layout.seats:
        columns = np.array(seats.members.columns if seats.members else [], np.uint16)
        weights, held = table.weights[player, seats.hands], _unmerged(seats)
        streets.append((cards[held.hands], weights, held.strengths, columns))
    return Range(*map(np.concatenate, zip(*streets, strict=True)))


def _ends(
    ends: list[End], layouts: Layouts, carried: list[_Carried], chip: list[float], player: int
) -> Ends:
    def row_of(end: End, who: int) -> tuple[bool, int]:
        move, rows = end.moves[who], carried[who][end.street]
        return (False, layouts[who].row(move)) if move and move not in rows else (True, rows[move])

    alike: dict[tuple[int, bool, bool, bool], list[tuple[int, int, float]]] = {}
    for end in ends:
        (from_carried, source), (to_carried, target) = row_of(end, 1 - player), row_of(end, player)
        stake = chip[end.street] * (end.chips if end.showdown or player == 0 else -end.chips)
        kind = end.street, end.showdown, from_carried, to_carried
        alike.setdefault(kind, []).append((source, target, stake))

    groups = []
    for kind, members in alike.items():
        members += [(*members[-1][:2], 0.0)] * (-len(members) % LANES)
        groups += [(kind, members[k : k + LANES]) for k in range(0, len(members), LANES)]
    # In order of rows, so that a board's plans and utilities are passed through once.
    groups.sort(key=lambda group: (group[0][0], group[1][0][1]))
    kinds = np.array([kind for kind, _ in groups], np.int64)
    sources, targets, stakes = np.moveaxis(np.array([members for _, members in groups]), 2, 0)
    return Ends(
        streets=starts_of(np.bincount(kinds[:, 0], minlength=len(chip))),
        kinds=np.ascontiguousarray(kinds[:, 1:]),
        sources=np.ascontiguousarray(sources, np.int64),
        targets=np.ascontiguousarray(targets, np.int64),
        stakes=np.ascontiguousarray(stakes),
    )
