"""Goofspiel in pieces. Its weights lie as the whole game's sequences do."""

import dataclasses
from collections.abc import Callable, Iterator
from typing import Self

import numpy as np

from rm_openspiel.arrays import Floats
from rm_openspiel.forms.index import Fixed, Index, TensorRun
from rm_openspiel.forms.pieces import FIGURES, Part, Pieces, reading
from rm_openspiel.games.goofspiel.deals import Deals
from rm_openspiel.games.goofspiel.index import GoofspielIndex
from rm_openspiel.games.goofspiel.tensors import tensor_runs
from rm_openspiel.kernels.threads import thread_pool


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


class GoofspielPieces(Pieces):
    tasks: Deals

    def __init__(self, index: GoofspielIndex) -> None:
        self.index, layout = index, index.layout
        self.tasks = Deals(layout, range(layout.rules.deals))
        self.scale, self.starts = layout.rules.scale, (0, layout.size, 2 * layout.size)
        self.shape, self.information_sets = (layout.size, layout.size), 2 * layout.information_sets
        self.work, self.unit = self.tasks.work, self.scale.unit

    def fixing(self, decisions: list[Fixed]) -> Self:
        sequences = [self.index.sequences_after(history) for history, _ in decisions]
        given = [probabilities for _, probabilities in decisions]
        return self.changed(fixed=(np.concatenate(sequences), np.concatenate(given)))

    def streamed(self, fill: Callable[[Part], None], merged: bool) -> tuple[float, float, float]:
        size, sums = self.index.layout.deal_size, np.zeros(len(FIGURES))
        for deal in range(self.index.layout.rules.deals):
            fill(part := _Deal(self.index, deal, np.zeros(2 * size), (0, size)))
            jobs = (reading(*figure, part.weights) for figure in FIGURES)
            with thread_pool(self.work, 1):
                sums += [self.tasks.run_deal(job, np.float64, deal, part.starts) for job in jobs]
        value, first, second = (self.unit * sums).tolist()
        return value, first, second

    def gathered(self, fill: Callable[[Part], None]) -> Floats:
        layout, weights = self.index.layout, np.zeros(self.starts[-1])
        for deal in range(layout.rules.deals):
            starts = layout.start_of(0, deal), layout.start_of(1, deal)
            fill(_Deal(self.index, deal, weights, starts))
        return weights

    def lifted(self, weights: Floats, flat: Index, size: int, are_regrets: bool = False) -> Floats:
        return np.multiply(weights, self.unit if are_regrets else 1.0, dtype=np.float64)
