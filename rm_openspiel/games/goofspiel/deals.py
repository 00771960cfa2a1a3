"""The games that follow some first prizes, each of which is a task. Nothing comes before them."""

import functools
from typing import Any

import numpy as np

from rm_openspiel.arrays import Floats, starts_of
from rm_openspiel.forms.sites import Portion
from rm_openspiel.games.goofspiel.building import bidding_of, padded, settling_scratch
from rm_openspiel.games.goofspiel.layout import Layout
from rm_openspiel.games.goofspiel.passes import Scratch, Tree, run_pass
from rm_openspiel.games.goofspiel.payoffs import winners_of
from rm_openspiel.games.goofspiel.rules import Rules
from rm_openspiel.games.goofspiel.size import product_work
from rm_openspiel.kernels.piece_rows import Job
from rm_openspiel.kernels.simd import aligned
from rm_openspiel.kernels.threads import MAX_THREADS, thread_pool

_WORK_PER_SEQUENCE = 4  # An iteration takes as long as this many multiply-adds of a flat game.


class Deals:
    """Each player's weights are those of the deals in turn, and then the empty sequence."""

    def __init__(self, layout: Layout, deals: range) -> None:
        self._layout, self._deals, self._scratch = layout, deals, dict[Any, Scratch]()
        self.size = 2 * (len(deals) * layout.deal_size + 1)
        self.work = _WORK_PER_SEQUENCE * self.size + product_work(layout.rules)

    @property
    def task_sizes(self) -> list[int]:
        return [2 * self._layout.deal_size] * len(self._deals)

    def portion(self, first: int, stop: int) -> Portion:
        layout, length = self._layout, (stop - first) * self._layout.deal_size
        starts = (layout.start_of(p, first if length else len(self._deals)) for p in range(2))
        spans = [(slice(at, at + (length or 1)), p * (length + 1)) for p, at in enumerate(starts)]
        build = functools.partial(_deals_of, layout.rules, range(first, stop))
        return Portion(build, 2 * (length + 1), spans)

    def run(self, job: Job, precision: Any) -> float:
        return self.ascend(job, precision, self.visit(job, precision, self.descend(job, precision)))

    def descend(self, job: Job, precision: Any) -> Floats:
        return np.zeros(0)

    def visit(self, job: Job, precision: Any, reach: Floats) -> Floats:
        firsts = range(0, self.size // 2 - 1, self._layout.deal_size)
        with thread_pool(self.work, 1):
            return np.array(
                [
                    self.run_deal(job, precision, deal, (first, first + self.size // 2))
                    for deal, first in zip(self._deals, firsts, strict=True)
                ]
            )

    def ascend(self, job: Job, precision: Any, values: Floats) -> float:
        return sum(values.tolist())

    def run_deal(self, job: Job, precision: Any, deal: int, starts: tuple[int, int]) -> float:
        tree = self._tree
        if precision not in self._scratch:
            size = padded(tree.root + 1) + MAX_THREADS * tree.region
            plans, values = (aligned(size, precision) for _ in range(2))
            settling = settling_scratch(self._layout.rules, precision)
            self._scratch[precision] = Scratch(plans, values, settling)
        return run_pass(tree, job, deal, starts, self._scratch[precision])

    @functools.cached_property
    def _tree(self) -> Tree:
        return _tree_of(self._layout)


def _deals_of(rules: Rules, deals: range) -> Deals:
    return Deals(Layout(rules), deals)


def _tree_of(layout: Layout) -> Tree:
    cards, strides = layout.rules.cards, [padded(sets) for sets in layout.sets]
    places = layout.places(strides[:-1], spare_rows=1)
    root = int(places[0][-1]) if places else 0
    places.append(np.full(len(strides[-1]) + 1, padded(root + 1)))
    first_set, rows = sum(map(np.sum, layout.sets)), []
    for k, sets in enumerate(layout.sets):
        first_set -= sets.sum()
        shape = layout.firsts[k][:-1], sets, np.full(len(sets), cards - k)
        place = places[k][:-1], strides[k], first_set + starts_of(sets)[:-1]
        rows.append(np.column_stack([*shape, *place]))
    decided = np.concatenate([winners_of(layout.rules, r.outcomes) != 0 for r in layout.rounds])
    return Tree(
        bidding_of(layout),
        np.concatenate(rows),
        ~decided,
        np.append(decided[1:].reshape(-1, 3).any(axis=1), np.ones(len(strides[-1]), bool)),
        layout.parents(places, strides, root),
        root,
        region=int(strides[-1].max()) * (cards - len(strides) + 2),
    )
