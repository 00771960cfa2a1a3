"""Iterates on the sequences in play alone."""

import numpy as np

from rm_openspiel.arrays import Flags
from rm_openspiel.forms.layout import make_problem, plan_of
from rm_openspiel.forms.reductions.merging import SparseGame
from rm_openspiel.kernels.focus import copy_back
from rm_openspiel.kernels.matching import Matching, run_matching
from rm_openspiel.kernels.operators.matrices import operator_of_rows
from rm_openspiel.kernels.state import State, blank_state


class Focus:
    """The game that is left when only the `kept` sequences can be played."""

    def __init__(self, game: SparseGame, kept: Flags) -> None:
        small, merger = game.contracted(None, kept)
        self.kept = kept
        self.share = small.size / game.size  # of the time of a full iteration
        first, second = (operator_of_rows([rows]) for rows in small.payoffs)
        self._problem = make_problem(small.trees, (first, second))
        self._trees, self._images = game.trees, merger.images
        chosen = np.append(np.flatnonzero(self._images.chosen), [t.stop - 1 for t in game.trees])
        self._origins = np.empty(small.trees[1].stop, np.int64)
        self._origins[self._images.targets[chosen]] = chosen
        self._room = blank_state(len(self._origins))

    def run(self, rule: Matching, state: State, iterations: int) -> None:
        """Moves the whole game's state on. Two calls give the same result as one."""
        behaviour, problem = state.behaviour[self._origins], self._problem
        small = self._room._replace(
            counters=state.counters,
            weights=state.weights[self._origins],
            behaviour=behaviour,
            plan=plan_of(problem.trees, behaviour),
            plan_sum=state.plan_sum[self._origins],
        )
        try:
            with problem.threaded(iterations):
                run_matching(problem, rule, small, iterations)
        finally:  # The counters have moved, so Ctrl-C must not lose the rest.
            copy_back(self._trees, self._images.targets, self._images.chosen, small, state)
