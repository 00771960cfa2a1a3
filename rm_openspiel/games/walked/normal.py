"""The reduced normal form of a game tree, left unmultiplied where that is cheaper."""

import functools
from typing import Any

import numpy as np

from rm_openspiel.arrays import Floats
from rm_openspiel.errors import GameError, approximately
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.forms.strategies import behaviour_of, make_problem, simplexes
from rm_openspiel.games.normal_form import NormalForm
from rm_openspiel.games.walked.pure_strategies import (
    has_at_most,
    log_strategy_count,
    strategy_matrix,
)
from rm_openspiel.kernels.matrix_product import dense_operators, sparse_operator
from rm_openspiel.kernels.problem import Problem
from rm_openspiel.limits import MAX_PURE_STRATEGIES, require_dense_fits

_SPARSE_ENTRY_COST = 4  # in dense entries
_ROWS_AT_ONCE = 256


class TreeNormalForm(NormalForm):
    """The matrix is `X·S·Yᵀ`, where `S` holds the sequence-form payoffs, and the rows of `X` and
    `Y` mark the sequences that each pure strategy plays."""

    def __init__(self, sequence_form: SequenceForm) -> None:
        super().__init__(sequence_form)
        _require_listable(sequence_form)
        self._plays = [strategy_matrix(treeplex) for treeplex in sequence_form.treeplexes]
        self.treeplexes = simplexes(*self.shape)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(plays.shape[0] for plays in self._plays)

    @functools.cached_property
    def matrix(self) -> Floats:
        matrix = self._multiplied()
        matrix *= self.scale.unit
        matrix += self.scale.offset
        return matrix

    @functools.cached_property
    def problem(self) -> Problem:
        left, core, right = self._factors()
        rows, columns = self.shape
        if rows * columns <= _SPARSE_ENTRY_COST * (
            left.nnz + core.nnz + right.nnz + rows + columns
        ):
            operators = dense_operators(self._multiplied())
        else:
            operators = (
                sparse_operator([right.T, core, left]),
                sparse_operator([left.T, -core.T, right]),
            )
        return make_problem(self.treeplexes, operators)

    def to_sequences(self, behaviour: Floats) -> Floats:
        """The same play in the sequence form, by Kuhn's theorem."""
        x, y = self.strategies_of(behaviour)
        plan = np.concatenate([x @ self._plays[0], y @ self._plays[1]])
        return behaviour_of(self.sequence_form.treeplexes, plan)

    def from_sequences(self, behaviour: Floats) -> Floats:
        x, y = (
            np.multiply.reduceat(behaviour[treeplex.start :][plays.indices], plays.indptr[:-1])
            for treeplex, plays in zip(self.sequence_form.treeplexes, self._plays, strict=True)
        )
        return self._stacked(x, y)

    def by_action(self, regrets: Floats) -> Floats:
        raise GameError(
            "In the normal form, regrets belong to whole strategies. Build the solver with "
            "form='sequence' to have them by information state."
        )

    def _factors(self) -> tuple[Any, Any, Any]:
        """`X`, `S` and `Y`, without the sequences that never meet a payoff."""
        payoffs = self._whole.payoffs.matrix
        rows, columns = (np.unique(np.append(used, 0)) for used in payoffs.nonzero())
        return self._plays[0][:, rows], payoffs[rows][:, columns], self._plays[1][:, columns]

    def _multiplied(self) -> Floats:
        """A new dense matrix, in the kernels' units."""
        require_dense_fits("The payoff matrix", self.shape, "Solving does not need it dense.")
        left, core, right = self._factors()
        signed, unsigned = core @ right.T, abs(core) @ right.T
        matrix = np.empty(self.shape)
        for start in range(0, len(matrix), _ROWS_AT_ONCE):
            rows = slice(start, start + _ROWS_AT_ONCE)
            matrix[rows] = (left[rows] @ signed).toarray()
            # Payoffs that cancel must give 0, not the rounding error of their sum.
            rounding = 4 * np.finfo(float).eps * (left[rows] @ unsigned).toarray()
            matrix[rows][np.abs(matrix[rows]) <= rounding] = 0.0
        return matrix

    def _labels(self, player: int) -> list[str]:
        form = self.sequence_form
        infosets, plays = form.infosets, self._plays[player]
        choices = {}
        sets = np.flatnonzero((infosets.players == player) & (np.diff(infosets.action_starts) > 1))
        for index in sets.tolist():
            where = f"{infosets.readable_key(index)}: " if len(sets) > 1 else ""
            names = form.action_names(player, infosets.history(index))
            for entry, name in enumerate(names, infosets.action_starts[index]):
                choices[entry] = where + name
        entries = form.sequence_entries[form.treeplexes[player].start :][plays.indices]
        return [
            "; ".join(choices[entry] for entry in sorted(row) if entry >= 0) or "no choice"
            for row in np.split(entries, plays.indptr[1:-1])
        ]


def _require_listable(form: SequenceForm) -> None:
    if not form.zero_sum:
        raise GameError(
            f"{form.handle.name} is a tree with other than two players or no constant sum, which "
            "has no normal form here. Use the sequence form."
        )
    if not form.perfect_recall:
        raise GameError(
            f"{form.handle.name} has information sets that forget the player's own moves, so "
            "mixed strategies and policies do not correspond. Use the sequence form."
        )
    for player, treeplex in enumerate(form.treeplexes):
        if not has_at_most(treeplex, MAX_PURE_STRATEGIES):
            raise GameError(
                f"The normal form of {form.handle.name} is too big: player {player} has "
                f"{approximately(log_strategy_count(treeplex))} reduced pure strategies, and the "
                f"limit is {MAX_PURE_STRATEGIES:,}. Use the sequence form."
            )
