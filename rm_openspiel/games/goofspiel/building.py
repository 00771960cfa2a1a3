"""Builds the tables of the product, and the whole game's treeplexes."""

from typing import Any

import numpy as np

from rm_openspiel.arrays import Floats, starts_of
from rm_openspiel.forms.factored import FactoredPayoffs
from rm_openspiel.forms.strategies import make_treeplex
from rm_openspiel.games.family import BuildProgress, Parts
from rm_openspiel.games.goofspiel.index import GoofspielIndex
from rm_openspiel.games.goofspiel.layout import Layout
from rm_openspiel.games.goofspiel.product import VERDICTS, Bidding, Hidden
from rm_openspiel.games.goofspiel.rules import Rules
from rm_openspiel.games.goofspiel.size import product_work
from rm_openspiel.games.goofspiel.views import CARD
from rm_openspiel.kernels.simd import aligned
from rm_openspiel.kernels.threads import MAX_THREADS
from rm_openspiel.kernels.treeplexes import Treeplex

_LANES = 16  # the most that a vector has


def build_parts(index: GoofspielIndex, progress: BuildProgress) -> Parts:
    layout, treeplexes = index.layout, []
    for player in range(2):
        treeplexes.append(_treeplex(layout, player))
        progress((player + 1) / 3)
    scratch = settling_scratch(layout.rules, np.float64)
    operator = Hidden(bidding_of(layout), layout.deal_size, scratch)
    progress(1.0)
    payoffs = FactoredPayoffs(operator, product_work(layout.rules))
    return Parts(tuple(treeplexes), index, payoffs, layout.rules.scale)


def bidding_of(layout: Layout) -> Bidding:
    rules, (*earlier, last) = layout.rules, layout.rounds
    points = np.zeros((rules.deals, rules.rounds + 1, rules.columns(rules.rounds - 1)))
    for deal in range(rules.deals):
        points[deal, : rules.turns] = rules.prizes(deal).T + 1
    # A round's list has its length, and room for a view that is written but not kept.
    faced = np.zeros((MAX_THREADS, rules.rounds, np.diff(last.starts).max() + 2), np.uint32)
    faced[:, 0, 0] = 1
    return Bidding(
        first_moves=starts_of([r.hands.size for r in earlier])[:-1],
        cards=np.concatenate([np.zeros(0, CARD), *(r.hands.ravel() for r in earlier)]),
        children=np.hstack([np.zeros((3, 0), np.uint32), *layout.children]),
        outcomes=last.outcomes,
        starts=last.starts,
        bids=last.bids,
        hands=last.hands,
        points=points,
        counts_points=rules.counts_points,
        stake=(0.5 if rules.counts_points else 1.0) / (rules.scale.unit * points[:, 0].size),
        faced=faced,
    )


def padded(count: Any) -> Any:
    return count + -count % _LANES


def settling_scratch(rules: Rules, dtype: Any) -> Floats:
    size = (VERDICTS + rules.cards) * padded(rules.columns(rules.rounds - 1))
    return aligned(MAX_THREADS * size, dtype).reshape(MAX_THREADS, size)


def _treeplex(layout: Layout, player: int) -> Treeplex:
    """A block for each piece."""
    rules, within = layout.rules, layout.parents(layout.firsts, layout.sets, 0)
    starts = np.array([layout.start_of(player, deal) for deal in range(rules.deals)], np.uint32)
    parents = np.add.outer(starts, within)
    parents[:, -1] = layout.start_of(player, rules.deals)

    counts = np.tile(np.concatenate(layout.sets[::-1]), rules.deals)
    widths = [np.full(len(sets), rules.cards - k) for k, sets in enumerate(layout.sets)]
    actions = np.tile(np.concatenate(widths[::-1]), rules.deals)
    firsts = starts[0] + starts_of(counts * actions)
    blocks = np.column_stack([firsts[:-1], starts_of(counts)[:-1], counts, actions])
    return make_treeplex(int(starts[0]), blocks, parents.ravel(), np.zeros((0, 2), np.uint32))
