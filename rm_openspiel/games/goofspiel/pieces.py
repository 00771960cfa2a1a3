"""Goofspiel in pieces. Its weights lie as the whole game's sequences do."""

import copy
import dataclasses
from collections.abc import Callable, Iterator
from types import SimpleNamespace
from typing import Any, Self

import numpy as np

from rm_openspiel.arrays import Floats, Ints, require, starts_of
from rm_openspiel.forms.index import Fixed, Index, TensorRun
from rm_openspiel.forms.pieces import TINY, Part
from rm_openspiel.forms.sites import HERE, Site
from rm_openspiel.games.goofspiel.building import bidding_of, padded, settling_scratch
from rm_openspiel.games.goofspiel.index import GoofspielIndex
from rm_openspiel.games.goofspiel.layout import Layout
from rm_openspiel.games.goofspiel.passes import Scratch, Tree, run_pass
from rm_openspiel.games.goofspiel.payoffs import winners_of
from rm_openspiel.games.goofspiel.size import product_work
from rm_openspiel.games.goofspiel.tensors import tensor_runs
from rm_openspiel.kernels.piece_rows import BEST, CHOOSE, EXPECT, UPDATE, Job
from rm_openspiel.kernels.regret_matching import Factors
from rm_openspiel.kernels.simd import aligned
from rm_openspiel.kernels.threads import MAX_THREADS, thread_pool

_WORK_PER_SEQUENCE = 4  # An iteration takes as long as this many multiply-adds of a flat game.
_FIGURES = (0, EXPECT), (0, BEST), (1, BEST)


@dataclasses.dataclass
class _Deal:
    """A `Part`: the game that follows one first prize."""

    index: GoofspielIndex
    deal: int
    weights: Floats
    starts: tuple[int, int]  # of each player's weights

    def __post_init__(self) -> None:
        self.done = self.deal / self.index.layout.rules.deals

    def tensor_runs(self, player: int) -> Iterator[TensorRun]:
        index = self.index
        return tensor_runs(index.layout, index.encoding, player, self.deal, self.starts[player])

    def take(self, player: int, weights: Floats) -> None:
        layout = self.index.layout
        own = weights[layout.start_of(player, self.deal) :][: layout.deal_size]
        self.weights[self.starts[player] :][: layout.deal_size] = own


class GoofspielPieces:
    site = HERE

    def __init__(self, index: GoofspielIndex) -> None:
        self.index, self._layout = index, (layout := index.layout)
        self._tree, self._scratch = _tree_of(layout), dict[Any, Scratch]()
        self.scale, self.starts = layout.rules.scale, (0, layout.size, 2 * layout.size)
        self.shape, self.information_sets = (layout.size, layout.size), 2 * layout.information_sets
        self.work = _WORK_PER_SEQUENCE * self.starts[-1] + product_work(layout.rules)
        self._fixed: tuple[Ints, Floats] = np.zeros(0, np.int64), np.zeros(0)  # places and weights
        self._starts = [
            (layout.start_of(0, deal), layout.start_of(1, deal))
            for deal in range(layout.rules.deals)
        ]

    # They are never shared among workers, so only the size of their tasks is asked for.

    @property
    def tasks(self) -> Any:
        return SimpleNamespace(size=self.starts[-1])

    def at(self, site: Site) -> Self:
        return self

    # Symmetries and fixed decisions.

    @property
    def symmetries(self) -> Ints:
        return np.zeros(0, np.int8)

    def merging(self, symmetries: Ints) -> Self:
        require(symmetries.size == 0, "symmetries")
        return self.fixing([])

    def fixing(self, decisions: list[Fixed]) -> Self:
        sequences = [s for history, _ in decisions for s in self.index.sequences_after(history)]
        given = [p for _, probabilities in decisions for p in probabilities]
        twin = copy.copy(self)
        vars(twin).update(_fixed=(np.array(sequences, np.int64), np.array(given)))
        return twin

    def first_weights(self, dtype: Any = np.float32) -> Floats:
        weights = np.zeros(self.starts[-1], dtype)
        weights.put(*self._fixed)
        return weights

    # Passes.

    def update(
        self, player: int, vectors: tuple[Floats, Floats, Floats], factors: Factors, decay: float
    ) -> None:
        precision = vectors[0].dtype.type
        self._run(Job(player, UPDATE, *vectors, decay, factors, TINY[precision]), precision)
        for vector in vectors:
            vector.put(*self._fixed)

    def value(self, weights: Floats) -> float:
        return self._run(_reading(0, EXPECT, weights), np.float64)

    def best_value(self, player: int, weights: Floats, reply: Floats | None = None) -> float:
        job = _reading(player, BEST, weights)
        if reply is not None:
            job = job._replace(mode=CHOOSE, regrets=reply)
        elif len(self._fixed[0]):
            job = job._replace(average=self.first_weights(weights.dtype))
        return self._run(job, np.float64)

    def streamed(self, fill: Callable[[Part], None], merged: bool) -> tuple[float, float, float]:
        size, sums = self._layout.deal_size, np.zeros(len(_FIGURES))
        for deal in range(len(self._starts)):
            fill(part := _Deal(self.index, deal, np.zeros(2 * size), (0, size)))
            jobs = (_reading(*figure, part.weights) for figure in _FIGURES)
            with thread_pool(self.work, 1):
                sums += [self._run_deal(job, np.float64, deal, part.starts) for job in jobs]
        value, first, second = sums.tolist()
        return value, first, second

    def view(self, fill: Callable[[Part], None], merged: bool) -> None:
        """Goofspiel has no report of its own."""

    def gathered(self, fill: Callable[[Part], None]) -> Floats:
        weights = np.zeros(self.starts[-1])
        for deal, starts in enumerate(self._starts):
            fill(_Deal(self.index, deal, weights, starts))
        return weights

    def lifted(self, weights: Floats, flat: Index, size: int, are_regrets: bool = False) -> Floats:
        return np.multiply(weights, self.scale.unit if are_regrets else 1.0, dtype=np.float64)

    def _run(self, job: Job, precision: Any) -> float:
        with thread_pool(self.work, 1):
            return sum(self._run_deal(job, precision, *deal) for deal in enumerate(self._starts))

    def _run_deal(self, job: Job, precision: Any, deal: int, starts: tuple[int, int]) -> float:
        tree = self._tree
        if precision not in self._scratch:
            size = padded(tree.root + 1) + MAX_THREADS * tree.region
            plans, values = (aligned(size, precision) for _ in range(2))
            settling = settling_scratch(self._layout.rules, precision)
            self._scratch[precision] = Scratch(plans, values, settling)
        return self.scale.unit * run_pass(tree, job, deal, starts, self._scratch[precision])


def _reading(player: int, mode: int, weights: Floats) -> Job:
    return Job(
        player, mode, weights, weights[:0], weights[:0], 0.0, (0.0, 0.0, 0.0), TINY[np.float64]
    )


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
