"""Iterates on the sequences in play alone."""

import numpy as np

from rm_openspiel.arrays import Flags, Floats
from rm_openspiel.forms.layout import make_problem, plan_of
from rm_openspiel.forms.reductions.merging import SparseGame
from rm_openspiel.kernels.focus import Vectors, copy_back, mark_in_play
from rm_openspiel.kernels.matching import Matching, run_matching
from rm_openspiel.kernels.operators.matrices import operator_of_rows
from rm_openspiel.kernels.state import State, blank_state
from rm_openspiel.kernels.trees import Trees, realise


class Focus:
    """The game that is left when only the `kept` sequences can be played."""

    def __init__(self, game: SparseGame, kept: Flags) -> None:
        small, merger = game.contracted(None, kept)
        self.kept = kept
        self.share = small.size / game.size  # of the time of a full iteration
        first, second = (operator_of_rows([rows]) for rows in small.sides)
        self._problem = make_problem(small.trees, (first, second))
        self._trees, self._images = game.trees, merger.images
        chosen = np.append(np.flatnonzero(self._images.chosen), [t.stop - 1 for t in game.trees])
        self._origins = np.empty(small.trees[1].stop, np.int64)
        self._origins[self._images.targets[chosen]] = chosen
        self._room = blank_state(len(self._origins))

    def run(self, rule: Matching, state: State, iterations: int) -> None:
        """Moves the whole game's state on. Two calls give the same result as one."""
        small = self.gathered(state)
        try:
            with self._problem.threaded(iterations):
                run_matching(self._problem, rule, small, iterations)
        finally:  # The counters have moved, so Ctrl-C must not lose the rest.
            self.scatter(small, state)

    def gathered(self, state: State) -> State:
        behaviour = state.behaviour[self._origins]
        return self._room._replace(
            counters=state.counters,
            weights=state.weights[self._origins],
            behaviour=behaviour,
            plan=plan_of(self._problem.trees, behaviour),
            plan_sum=state.plan_sum[self._origins],
        )

    def scatter(self, small: State, state: State) -> None:
        targets, chosen = self._images.targets, self._images.chosen
        for tree in self._trees:
            copy_back(tree, targets, chosen, _vectors(small), _vectors(state))
            realise(tree, state.behaviour, state.plan)


def is_loaded() -> bool:
    return bool(getattr(copy_back, "overloads", None))


def load_kernels(game: SparseGame, spare: State) -> None:
    """Goes through the motions, so that no clock counts the compiling."""
    focus = Focus(game, in_play(game.trees, spare, spare.plan, 0.0))
    focus.scatter(focus.gathered(spare), spare)


def in_play(trees: Trees, state: State, values: Floats, gap: float) -> Flags:
    """`values` are those of best play against the average, whose exploitability is `gap`."""
    kept = np.zeros(len(values), bool)
    for tree in trees:
        mark_in_play(tree, _vectors(state), values, gap, kept)
    return kept


def _vectors(state: State) -> Vectors:
    return state.weights, state.behaviour, state.plan_sum
