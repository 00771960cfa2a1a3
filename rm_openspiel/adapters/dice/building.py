"""Builds the trees and the operator of Liar's dice, a sheet of lines at a time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rm_openspiel.adapters.dice.index import DiceIndex
from rm_openspiel.adapters.dice.rules import Rules
from rm_openspiel.adapters.dice.seats import WIDTH, Seat, Sheet, seats_of
from rm_openspiel.adapters.factored import BuildProgress, Parts
from rm_openspiel.forms.layout import make_tree
from rm_openspiel.forms.payoffs import Scale
from rm_openspiel.kernels.operators.dice import Dice
from rm_openspiel.kernels.threads import MAX_THREADS
from rm_openspiel.kernels.trees import Trees

_SCALE = Scale(-1.0, 1.0)
_WORK_PER_SEQUENCE = 2


class _Run(NamedTuple):
    """A bid that follows each line of the sheet `before`, and leads into the sheet `after`."""

    bidder: int
    bid: int
    before: Sheet
    after: Sheet
    place: int  # of the first line in `after`


def build_parts(rules: Rules, progress: BuildProgress) -> Parts:
    seats = seats_of(rules)
    runs = list(_runs(rules, seats))
    trees = _trees(seats, runs, progress)
    work = _WORK_PER_SEQUENCE * trees[1].stop
    return Parts(trees, _operator(rules, seats, runs), DiceIndex(rules, seats), _SCALE, work)


def _runs(rules: Rules, seats: tuple[Seat, Seat]) -> Iterator[_Run]:
    """Every bid below the top one, after every line; a line is made before it is answered."""
    for last in range(-1, rules.bids - 1):
        for bidder, seat in enumerate(seats):
            for sheet, line in seat.sheets_after(last):
                for bid in range(last + 1, rules.bids - 1):
                    yield _Run(bidder, bid, sheet, *seats[1 - bidder].find(line | 1 << bid))


def _trees(seats: tuple[Seat, Seat], runs: list[_Run], progress: BuildProgress) -> Trees:
    parents = [np.full(seat.sets, seat.empty, np.uint32) for seat in seats]
    # For each sheet, the opponent's sequences that made its lines: the parents of the next sets.
    makers = {seats[0].find(0)[0]: np.full((seats[1].rolls, 1), seats[1].empty, np.uint32)}
    for done, (bidder, bid, before, after, place) in enumerate(runs, 1):
        lines = slice(place, place + before.lines)
        seats[1 - bidder].sets_of(after, parents[1 - bidder])[:, lines] = makers[before]
        if after not in makers:
            makers[after] = np.empty((seats[bidder].rolls, after.lines), np.uint32)
        makers[after][:, lines] = seats[bidder].sequences_of(before, bid)
        progress(done / len(runs))
    no_ties = np.zeros((0, 2), np.uint32)
    first, second = (make_tree(s.start, s.blocks(), parents[s.player], no_ties) for s in seats)
    return first, second


def _operator(rules: Rules, seats: tuple[Seat, Seat], runs: list[_Run]) -> Dice:
    top, stake = rules.bids - 1, 1.0 / _SCALE.unit
    rows: tuple[list[tuple[int, ...]], ...] = [], []
    for bidder, bid, before, after, place in runs:
        answers = after.sequence(rules.bids) + place, after.sequence(top) + place
        made = before.sequence(bid), before.step
        rows[bidder].append((bid, before.lines, *made, after.step, *answers))
    first_runs, second_runs = (np.array(part, np.int64).reshape(-1, 7) for part in rows)

    chances, matches, quantities = rules.chances(), rules.matches(), rules.claims()[0]
    true = matches[top, :, None] + matches[top] >= quantities[top]
    return Dice(
        chances=chances,
        matches=matches,
        quantities=quantities,
        stake=stake,
        runs=(first_runs, second_runs),
        openings=seats[0].sequences_of(seats[0].find(0)[0], top).ravel(),
        opening_payoffs=chances * (np.where(true, stake, -stake) * chances).sum(1),
        scratch=np.zeros((MAX_THREADS, 2, rules.dice + 1, WIDTH)),
    )
