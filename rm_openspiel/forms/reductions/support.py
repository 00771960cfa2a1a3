"""Iterates on a run's *support* alone: the sequences that it plays, and near-best replies."""

from collections.abc import Callable

import numpy as np

from rm_openspiel.arrays import Flags, Floats
from rm_openspiel.forms.reductions.merging import SparseGame
from rm_openspiel.forms.strategies import make_problem, plan_of
from rm_openspiel.kernels.matrix_product import operator_of_rows
from rm_openspiel.kernels.problem import Problem
from rm_openspiel.kernels.state import State, blank_state
from rm_openspiel.kernels.supports import Vectors, copy_back, mark_support
from rm_openspiel.kernels.treeplexes import Treeplexes, realise


class RestrictedGame:
    """The game that is left when only the `kept` sequences can be played."""

    def __init__(self, game: SparseGame, kept: Flags) -> None:
        small, merger = game.contracted(None, kept)
        self.kept = kept
        self.share = small.size / game.size  # of the time of a full iteration
        first, second = (operator_of_rows([rows]) for rows in small.sides)
        self._problem = make_problem(small.treeplexes, (first, second))
        self._treeplexes, self._images = game.treeplexes, merger.images
        chosen = np.append(
            np.flatnonzero(self._images.chosen), [t.stop - 1 for t in game.treeplexes]
        )
        self._origins = np.empty(small.treeplexes[1].stop, np.int64)
        self._origins[self._images.targets[chosen]] = chosen
        self._scratch = blank_state(len(self._origins))

    def run(
        self, run: Callable[[Problem, State, int], object], state: State, iterations: int
    ) -> None:
        """Moves the whole game's state on. Two calls give the same result as one."""
        small = self.gathered(state)
        try:
            with self._problem.threaded(iterations):
                run(self._problem, small, iterations)
        finally:  # The counters have moved, so Ctrl-C must not lose the rest.
            self.scatter(small, state)

    def gathered(self, state: State) -> State:
        behaviour = state.behaviour[self._origins]
        return self._scratch._replace(
            counters=state.counters,
            weights=state.weights[self._origins],
            behaviour=behaviour,
            plan=plan_of(self._problem.treeplexes, behaviour),
            plan_sum=state.plan_sum[self._origins],
        )

    def scatter(self, small: State, state: State) -> None:
        targets, chosen = self._images.targets, self._images.chosen
        for treeplex in self._treeplexes:
            copy_back(treeplex, targets, chosen, _vectors(small), _vectors(state))
            realise(treeplex, state.behaviour, state.plan)


def support_of(treeplexes: Treeplexes, state: State, values: Floats, gap: float) -> Flags:
    """`values` are those of best play against the average, whose exploitability is `gap`."""
    kept = np.zeros(len(values), bool)
    for treeplex in treeplexes:
        mark_support(treeplex, _vectors(state), values, gap, kept)
    return kept


def _vectors(state: State) -> Vectors:
    return state.weights, state.behaviour, state.plan_sum
