"""Builds the treeplexes and the operator of Liar's dice, a sheet of lines at a time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rm_openspiel.forms.factored import FactoredPayoffs
from rm_openspiel.forms.scale import Scale
from rm_openspiel.forms.strategies import make_treeplex
from rm_openspiel.games.dice.index import DiceIndex
from rm_openspiel.games.dice.layout import WIDTH, Layout, Sheet, layouts_of
from rm_openspiel.games.dice.product import Dice
from rm_openspiel.games.dice.rules import Rules
from rm_openspiel.games.family import BuildProgress, Parts
from rm_openspiel.kernels.threads import MAX_THREADS
from rm_openspiel.kernels.treeplexes import Treeplexes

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
    layouts = layouts_of(rules)
    runs = list(_runs(rules, layouts))
    treeplexes = _treeplexes(layouts, runs, progress)
    operator, work = _operator(rules, layouts, runs), _WORK_PER_SEQUENCE * treeplexes[1].stop
    return Parts(treeplexes, DiceIndex(rules, layouts), FactoredPayoffs(operator, work), _SCALE)


def _runs(rules: Rules, layouts: tuple[Layout, Layout]) -> Iterator[_Run]:
    """Every bid below the top one, after every line; a line is made before it is answered."""
    for last in range(-1, rules.bids - 1):
        for bidder, layout in enumerate(layouts):
            for sheet, line in layout.sheets_after(last):
                for bid in range(last + 1, rules.bids - 1):
                    yield _Run(bidder, bid, sheet, *layouts[1 - bidder].find(line | 1 << bid))


def _treeplexes(
    layouts: tuple[Layout, Layout], runs: list[_Run], progress: BuildProgress
) -> Treeplexes:
    parents = [np.full(layout.sets, layout.empty, np.uint32) for layout in layouts]
    # For each sheet, the opponent's sequences that made its lines: the parents of the next sets.
    makers = {layouts[0].find(0)[0]: np.full((layouts[1].rolls, 1), layouts[1].empty, np.uint32)}
    for done, (bidder, bid, before, after, place) in enumerate(runs, 1):
        lines = slice(place, place + before.lines)
        layouts[1 - bidder].sets_of(after, parents[1 - bidder])[:, lines] = makers[before]
        if after not in makers:
            makers[after] = np.empty((layouts[bidder].rolls, after.lines), np.uint32)
        makers[after][:, lines] = layouts[bidder].sequences_of(before, bid)
        progress(done / len(runs))
    no_ties = np.zeros((0, 2), np.uint32)
    first, second = (
        make_treeplex(s.start, s.blocks(), parents[s.player], no_ties) for s in layouts
    )
    return first, second


def _operator(rules: Rules, layouts: tuple[Layout, Layout], runs: list[_Run]) -> Dice:
    top, payoff_unit = rules.bids - 1, 1.0 / _SCALE.unit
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
        payoff_unit=payoff_unit,
        runs=(first_runs, second_runs),
        openings=layouts[0].sequences_of(layouts[0].find(0)[0], top).ravel(),
        opening_payoffs=chances * (np.where(true, payoff_unit, -payoff_unit) * chances).sum(1),
        scratch=np.zeros((MAX_THREADS, 2, rules.dice + 1, WIDTH)),
    )
