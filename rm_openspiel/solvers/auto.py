"""The method behind `algorithm="auto"`: restarted regret matching, then an exact finish.

When to try a finish depends on sizes and on the iterates alone, so that runs repeat exactly.
"""

import dataclasses
import functools
import time
from collections.abc import Iterator
from typing import Any

import numpy as np

from rm_openspiel.adapters.accuracy import stake_of
from rm_openspiel.adapters.forms import Form, to_form, to_sequence_form
from rm_openspiel.adapters.layout import behaviour_of
from rm_openspiel.adapters.normal_form import NormalForm
from rm_openspiel.adapters.stakes import Stake, has_outliers
from rm_openspiel.arrays import Floats
from rm_openspiel.finishes.linear_program import likely_sequences, solve_restricted
from rm_openspiel.finishes.linear_system import solve_from_guess
from rm_openspiel.kernels.matching import Matching
from rm_openspiel.solvers.goal import Goal, tree_behaviour
from rm_openspiel.solvers.iterate import Iterate
from rm_openspiel.solvers.solver import Solver

_EXACT = 1e-13  # of the range in play
_FIRST_ATTEMPT = 300  # iterations
_PIVOTS_PER_ITERATION = 10
# A linear program over all sequences takes about as long as this many iterations, a
# restricted one in proportion; past the size below, its cost grows with the square.
_PROGRAM_ITERATIONS = 12_000
_PROGRAM_SIZE = 20_000  # sequences
# Successive attempts keep actions above these shares of uniform play, and finally all.
_THRESHOLDS = (1e-2, 1e-4, 1e-6, -1.0)
# Regrets this many times the stake in play come from an outlier. They shrink to a share of it.
_SWAMPED, _KEPT = 100.0, 1e-3
# Successive finishes cut outliers off at these multiples of the stake.
_REACHES = (1e2, 1e5, 1e9, 1e14)


class RestartedRMPlusSolver(Solver):
    """Alternating RM+ that restarts from a uniform average, in either form."""

    algorithm = "rs-rm+"
    _rule = Matching(alternating=True, restart_ratio=0.5)


class AutoSolver(RestartedRMPlusSolver):
    """`rs-rm+`. Under `solve` it tries a finish once iterating has cost as much as one."""

    @classmethod
    def _catalogue_name(cls) -> str:
        return "auto"

    @classmethod
    def _form_for(cls, game: Any, form: str) -> Form:
        if form == "auto" and not isinstance(game, NormalForm):
            # A pure strategy can hide a penalty off the path of play, where no regret finds it.
            game = to_sequence_form(game)
            if game.outcomes is not None and has_outliers(game.outcomes.payoffs):
                return game
        return to_form(game, form)

    def _try_finish(self, deadline: float) -> None:
        if self.iteration >= self._next_look:
            self._next_look = self.iteration * 5 // 4
            self._forget_outliers()
        attempts, last_attempt = self._finish_attempts
        if self.iteration < max(_FIRST_ATTEMPT, 2 * last_attempt) or self._is_exact():
            return
        tree = self._form.sequence_form
        if isinstance(tree.payoffs, np.ndarray) and not (attempts % 2 and self._outlying_stake()):
            finish, kind = functools.partial(self._by_linear_system, deadline), "linear system"
        else:
            kept = self._likely_sequences(_THRESHOLDS[min(attempts, len(_THRESHOLDS) - 1)])
            if self.iteration < _PROGRAM_ITERATIONS * kept.mean() * max(
                1, kept.sum() / _PROGRAM_SIZE
            ):
                return
            finish = functools.partial(self._by_linear_program, kept, deadline)
            kind = "linear program"
        found = None
        for payoffs in self._payoffs_to_finish_on():
            if (found := finish(payoffs)) is not None:
                self._best = self._best_of(self._measured(found, kind))
            if self._is_exact():
                break
        # An attempt that the clock cut short is made again when the run is resumed.
        if found is not None or time.perf_counter() < deadline:
            self._finish_attempts = attempts + 1, self.iteration

    def _is_exact(self) -> bool:
        return self._best is not None and Goal(self._form, None, _EXACT).is_settled_by(self._best)

    def _stake(self, iterate: Iterate) -> Stake:
        return stake_of(self._form.sequence_form, tree_behaviour(self._form, iterate))

    def _outlying_stake(self) -> Stake | None:
        stake = self._stake(self._best_of(*self._measure()))
        return stake if 0 < stake.width < 1 / _SWAMPED else None

    def _forget_outliers(self) -> None:
        """Shrinks regrets that an outlying payoff left, beside which nothing else would count."""
        last, state = self._measured(self._state.behaviour, "last"), self._state
        width = max(self._stake(last).width, last.exploitability / self._form.scale.unit)
        if state.weights.max() > _SWAMPED * width:
            state.weights[:] = _KEPT * width * state.behaviour
            state.plan_sum[:], state.counters["averaged"] = 0.0, 0
            state.counters["restart_level"] = np.finfo(float).max

    def _payoffs_to_finish_on(self) -> Iterator[Any]:
        """Beside outliers, the payoffs in play would fall below a finish's tolerances."""
        tree = self._form.sequence_form
        if (stake := self._outlying_stake()) is None:
            yield tree.payoffs
            return
        for reach in _REACHES:
            yield tree.stakes.magnified(stake, reach)
            if reach * stake.width > 2:
                break

    def _by_linear_system(self, deadline: float, matrix: Floats) -> Floats | None:
        trees = self._form.trees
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

    def _by_linear_program(self, kept: Floats, deadline: float, payoffs: Any) -> Floats | None:
        form, tree = self._form, self._form.sequence_form
        max_pivots = _PIVOTS_PER_ITERATION * self.iteration
        found = solve_restricted(
            dataclasses.replace(tree, payoffs=payoffs), kept, max_pivots, deadline
        )
        return None if found is None else form.behaviour_from(tree.probabilities_of(found))
