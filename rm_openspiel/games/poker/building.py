"""Builds poker's treeplexes, and fills in the arrays of its payoff operator."""

import functools

import numpy as np

from rm_openspiel.arrays import Ints, starts_of
from rm_openspiel.forms.factored import FactoredPayoffs
from rm_openspiel.forms.payoffs import Reduced
from rm_openspiel.forms.reductions.merging import Lift
from rm_openspiel.forms.scale import Scale
from rm_openspiel.games.family import BuildProgress, Parts
from rm_openspiel.games.poker.betting_tree import End, Move, Node, betting_tree
from rm_openspiel.games.poker.dealing import Dealing
from rm_openspiel.games.poker.ends import CARD_SLOTS, Hands, Range, Scratch
from rm_openspiel.games.poker.index import PokerIndex
from rm_openspiel.games.poker.layout import Layout
from rm_openspiel.games.poker.product import (
    LANES,
    Ends,
    PokerOperator,
    Side,
    lane_rows,
)
from rm_openspiel.games.poker.streets import Holdings, Street, streets_of
from rm_openspiel.games.poker.symmetry import merged_streets, sources_of, swaps_of
from rm_openspiel.kernels.threads import MAX_THREADS

Layouts = tuple[Layout, Layout]
# For each street, the row of each move that is carried there from an earlier one.
_Carried = list[dict[Move | None, int]]


def build_parts(dealing: Dealing, progress: BuildProgress) -> Parts:
    nodes, ends = tree = betting_tree(dealing)
    progress(0.1)
    streets = streets_of(dealing)
    progress(0.3)
    layouts = _layouts(nodes, streets)
    treeplexes = layouts[0].treeplex(), layouts[1].treeplex()
    progress(0.8)
    operator = _operator(dealing, ends, layouts)
    progress(1.0)
    index, forgets = (
        PokerIndex(dealing, tree, streets, layouts),
        any(len(t.ties) for t in treeplexes),
    )
    merge = None if forgets else functools.partial(_merged, index, ends)
    return Parts(
        treeplexes, index, FactoredPayoffs(operator, _work(operator), merge), scale_of_ends(ends)
    )


def _layouts(nodes: list[Node], streets: list[Street]) -> Layouts:
    first = Layout(nodes, streets, 0, start=0)
    return first, Layout(nodes, streets, 1, start=first.empty + 1)


def _merged(index: PokerIndex, ends: list[End]) -> Reduced | None:
    if len(swaps := swaps_of(index.dealing)) == 1:
        return None
    streets, kinds = merged_streets(index.streets, swaps)
    layouts = _layouts(index.nodes, streets)
    operator = _operator(index.dealing, ends, layouts)
    sources = np.concatenate(
        list(map(sources_of, index.layouts, layouts, zip(*kinds, strict=True)))
    )
    treeplexes = layouts[0].treeplex(), layouts[1].treeplex()
    return Reduced(treeplexes, FactoredPayoffs(operator, _work(operator)), Lift.copying(sources))


def scale_of_ends(ends: list[End]) -> Scale:
    """Spans a win and a loss of every showdown. It holds 0, so it has no offset."""
    payoffs = [end.chips for end in ends] + [-end.chips for end in ends if end.showdown]
    return Scale(float(min(payoffs)), float(max(payoffs)))


def _operator(dealing: Dealing, ends: list[End], layouts: Layouts) -> PokerOperator:
    scale = scale_of_ends(ends)
    carried = [_carried(ends, layouts[player], player) for player in range(2)]
    # The worth of one chip to a pair of hands of weight 1, on one board of each street.
    chip = [
        1 / (scale.unit * dealing.pairs[1] * dealing.boards(s, 2))
        for s in range(len(dealing.dealt))
    ]
    first, second = (
        _side(
            layouts[player],
            carried[player],
            _hands(dealing, layouts, player),
            _range(dealing, layouts[player], player),
            _ends(ends, layouts, carried, chip, player),
        )
        for player in range(2)
    )
    hands = len(dealing.hands)
    return PokerOperator(
        (first, second),
        Scratch(*(lane_rows(MAX_THREADS, n) for n in (hands + 1, hands, CARD_SLOTS))),
    )


def _work(operator: PokerOperator) -> int:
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
    counts = np.concatenate([holdings.counts for holdings in layout.holdings])
    sizes, heights = [len(street.masks) for street in layout.streets], list(map(len, carried))
    streets, rows = np.repeat(np.arange(len(sizes)), sizes), np.repeat(heights, sizes)
    members = starts_of(
        np.concatenate([_unmerged(holdings).counts for holdings in layout.holdings])
    )
    columns = starts_of(counts), starts_of(counts * rows), np.append(streets, 0), members
    boards = np.column_stack(columns)
    spans = np.concatenate([np.column_stack([each[:-1], each[1:]]) for each in layout.firsts])
    origins = np.concatenate([layout.places(s, list(moves)) for s, moves in enumerate(carried)])
    by_street = np.column_stack([starts_of(sizes), [*heights, 0]])
    return Side(by_street, boards, spans, hands, held, ends, origins, np.zeros(len(origins)))


def _unmerged(holdings: Holdings) -> Holdings:
    return holdings.members.holdings if holdings.members else holdings


def cards_of_hands(dealing: Dealing, player: int) -> Ints:
    cards = np.full((len(dealing.hands), 2), CARD_SLOTS - 1 - player, np.uint8)
    cards[:, : dealing.hole_cards] = dealing.hands
    return cards


def _hands(dealing: Dealing, layouts: Layouts, player: int) -> Hands:
    cards, streets = cards_of_hands(dealing, player), []
    rivals = map(_unmerged, layouts[1 - player].holdings)
    for mine, theirs in zip(layouts[player].holdings, rivals, strict=True):
        twins = theirs.numbers[mine.boards, mine.hands]
        twins = np.where(
            (twins < 0) | (dealing.hole_cards == 1), theirs.starts[1:][mine.boards], twins
        )
        places = (twins - theirs.starts[mine.boards]).astype(np.uint16)
        weights = dealing.weights[player, mine.hands] * (mine.members.copies if mine.members else 1)
        streets.append((cards[mine.hands], weights, mine.strengths, places))
    return Hands(*map(np.concatenate, zip(*streets, strict=True)))


def _range(dealing: Dealing, layout: Layout, player: int) -> Range:
    cards, streets = cards_of_hands(dealing, player), []
    for holdings in layout.holdings:
        columns = np.array(holdings.members.columns if holdings.members else [], np.uint16)
        weights, held = dealing.weights[player, holdings.hands], _unmerged(holdings)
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
        payoff = chip[end.street] * (end.chips if end.showdown or player == 0 else -end.chips)
        kind = end.street, end.showdown, from_carried, to_carried
        alike.setdefault(kind, []).append((source, target, payoff))

    groups = []
    for kind, members in alike.items():
        members += [(*members[-1][:2], 0.0)] * (-len(members) % LANES)
        groups += [(kind, members[k : k + LANES]) for k in range(0, len(members), LANES)]
    # In order of rows, so that a board's plans and utilities are passed through once.
    groups.sort(key=lambda group: (group[0][0], group[1][0][1]))
    kinds = np.array([kind for kind, _ in groups], np.int64)
    sources, targets, payoffs = np.moveaxis(np.array([members for _, members in groups]), 2, 0)
    return Ends(
        streets=starts_of(np.bincount(kinds[:, 0], minlength=len(chip))),
        kinds=np.ascontiguousarray(kinds[:, 1:]),
        sources=np.ascontiguousarray(sources, np.int64),
        targets=np.ascontiguousarray(targets, np.int64),
        payoffs=np.ascontiguousarray(payoffs),
    )
