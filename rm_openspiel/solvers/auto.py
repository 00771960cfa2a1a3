"""The method behind `algorithm="auto"`: restarted regret matching, then an exact finish.

When to try a finish depends on sizes and on the iterates alone, so that runs repeat exactly.
"""

import time

import numpy as np

from rm_openspiel.adapters.layout import behaviour_of
from rm_openspiel.arrays import Floats
from rm_openspiel.finishes.linear_program import likely_sequences, solve_restricted
from rm_openspiel.finishes.linear_system import solve_from_guess
from rm_openspiel.kernels.matching import Matching
from rm_openspiel.solvers.solver import Solver

_EXACT = 1e-13  # of the payoff range
_FIRST_ATTEMPT = 300  # iterations
_PIVOTS_PER_ITERATION = 10
# A linear program over all sequences takes about as long as this many iterations, a
# restricted one in proportion; past the size below, its cost grows with the square.
_PROGRAM_ITERATIONS = 12_000
_PROGRAM_SIZE = 20_000  # sequences
# Successive attempts keep actions above these shares of uniform play, and finally all.
_THRESHOLDS = (1e-2, 1e-4, 1e-6, -1.0)


class RestartedRMPlusSolver(Solver):
    """Alternating RM+ that restarts from a uniform average, in either form."""

    algorithm = "rs-rm+"
    _rule = Matching(alternating=True, restart_ratio=0.5)


class AutoSolver(RestartedRMPlusSolver):
    """`rs-rm+`. Under `solve` it tries a finish once iterating has cost as much as one."""

    @classmethod
    def _catalogue_name(cls) -> str:
        return "auto"

    def _try_finish(self, deadline: float) -> None:
        attempts, last_attempt = self._finish_attempts
        if self.iteration < max(_FIRST_ATTEMPT, 2 * last_attempt):
            return
        if self._best and self._best.exploitability <= _EXACT * self._form.scale.spread:
            return
        if isinstance(self._form.sequence_form.payoffs, np.ndarray):
            found, kind = self._by_linear_system(deadline), "linear system"
        else:
            kept = self._likely_sequences(_THRESHOLDS[min(attempts, len(_THRESHOLDS) - 1)])
            if self.iteration < _PROGRAM_ITERATIONS * kept.mean() * max(
                1, kept.sum() / _PROGRAM_SIZE
            ):
                return
            found, kind = self._by_linear_program(kept, deadline), "linear program"
        if found is not None:
            self._best = self._best_of(self._measured(found, kind))
        # An attempt that the clock cut short is made again when the run is resumed.
        if found is not None or time.perf_counter() < deadline:
            self._finish_attempts = attempts + 1, self.iteration

    def _by_linear_system(self, deadline: float) -> Floats | None:
        matrix, trees = self._form.sequence_form.payoffs, self._form.trees
        parts = [
            slice(tree.start, tree.start + n) for tree, n in zip(trees, matrix.shape, strict=True)
        ]
        guess = min(self._measure(), key=lambda iterate: iterate.exploitability).behaviour
        max_pivots = _PIVOTS_PER_ITERATION * self.iteration
        found = solve_from_guess(matrix, guess[parts[0]], guess[parts[1]], max_pivots, deadline)
        if found is None:
            return None
        weights = np.zeros_like(guess)
        weights[parts[0]], weights[parts[1]] = found
        return behaviour_of(trees, weights)

    def _likely_sequences(self, threshold: float) -> Floats:
        form, tree = self._form, self._form.sequence_form
        behaviour = (self._state.behaviour + self._average()) / 2
        if form is not tree:
            behaviour = tree.behaviour_from(form.probabilities_of(behaviour))
        return likely_sequences(tree, behaviour, threshold)

    def _by_linear_program(self, kept: Floats, deadline: float) -> Floats | None:
        form, tree = self._form, self._form.sequence_form
        found = solve_restricted(tree, kept, _PIVOTS_PER_ITERATION * self.iteration, deadline)
        return None if found is None else form.behaviour_from(tree.probabilities_of(found))
