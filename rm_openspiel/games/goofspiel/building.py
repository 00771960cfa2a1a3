"""Builds the tables of the product, and the whole game's treeplexes."""

from typing import Any

import numpy as np

from rm_openspiel.arrays import Floats, starts_of
from rm_openspiel.forms.factored import FactoredPayoffs
from rm_openspiel.forms.strategies import make_treeplex
from rm_openspiel.games.family import BuildProgress, Parts
from rm_openspiel.games.goofspiel.index import GoofspielIndex
from rm_openspiel.games.goofspiel.layout import Layout
from rm_openspiel.games.goofspiel.payoffs import payoffs_of
from rm_openspiel.games.goofspiel.product import Bidding, Hidden
from rm_openspiel.games.goofspiel.rules import VERDICTS, Rules
from rm_openspiel.games.goofspiel.size import product_work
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
    rounds, depth = layout.rounds, layout.rules.rounds - 1
    sizes = zip(*((len(r.outcomes), r.hands.size, r.bids.size) for r in rounds), strict=True)
    views = np.concatenate([np.column_stack([r.starts[:-1], np.diff(r.starts)]) for r in rounds])
    outcomes = [np.pad(r.outcomes, ((0, 0), (0, depth - k))) for k, r in enumerate(rounds)]
    # A round's list has its length, and room for a view that is written but not kept.
    faced = np.zeros((MAX_THREADS, len(rounds), views[:, 1].max() + 2), np.uint32)
    faced[:, 0, 0] = 1
    return Bidding(
        rounds=np.column_stack(list(map(starts_of, sizes))),
        views=views,
        outcomes=np.concatenate(outcomes),
        bids=np.concatenate([r.bids.ravel() for r in rounds]),
        cards=np.concatenate([r.hands.ravel() for r in rounds]),
        children=np.hstack([np.zeros((3, 0), np.uint32), *layout.children]),
        payoffs=payoffs_of(layout.rules, [r.outcomes for r in rounds]),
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
