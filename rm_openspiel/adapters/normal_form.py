"""The reduced normal form: a matrix over pure strategies, left unmultiplied if cheaper."""

import functools
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import pyspiel

from rm_openspiel.adapters.matrices import densified
from rm_openspiel.adapters.tensors import tensor_of
from rm_openspiel.arrays import Floats
from rm_openspiel.errors import GameError, approximately
from rm_openspiel.forms.layout import behaviour_of, make_problem, simplex_trees
from rm_openspiel.forms.pure_strategies import has_at_most, log_strategy_count, strategy_matrix
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.games.one_shot import one_shot_game
from rm_openspiel.kernels.operators.matrices import dense_operators, sparse_operator
from rm_openspiel.kernels.problem import Problem
from rm_openspiel.limits import MAX_PURE_STRATEGIES, require_dense_fits
from rm_openspiel.pickling import builds, reduced
from rm_openspiel.policies.making import policy_of
from rm_openspiel.policies.reading import behaviour_from

if TYPE_CHECKING:
    from rm_openspiel.policies.tabular import GamePolicy

_SPARSE_ENTRY_COST = 4  # in dense entries
_ROWS_AT_ONCE = 256


@builds("normal form")
class NormalForm:
    """Player 0's payoffs over both players' reduced pure strategies.

    The matrix is `X·S·Yᵀ`, where `S` holds the sequence-form payoffs and the rows of `X`
    and `Y` mark the sequences that each pure strategy plays. A one-shot game is its own
    normal form, whatever its players and its sum.
    """

    kind: ClassVar[str] = "normal"

    def __init__(self, sequence_form: SequenceForm) -> None:
        self.sequence_form = sequence_form
        self.scale = sequence_form.scale
        self._is_matrix = sequence_form.labels is not None
        self.shape: tuple[int, ...]
        if sequence_form.labels is not None:
            self.shape, self.trees = tuple(map(len, sequence_form.labels)), sequence_form.trees
        else:
            _require_listable(sequence_form)
            self._plays = [strategy_matrix(tree) for tree in sequence_form.trees]
            self.shape = self._plays[0].shape[0], self._plays[1].shape[0]
            self.trees = simplex_trees(*self.shape)

    def __repr__(self) -> str:
        return f"<NormalForm of {self.sequence_form.handle.name}, {'×'.join(map(str, self.shape))}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced("normal form", sequence_form=self.sequence_form)

    def __setstate__(self, attributes: dict[str, Any]) -> None:
        """The first release pickled every attribute, and its trees were of another make."""
        NormalForm.__init__(self, attributes["sequence_form"])

    @property
    def game(self) -> pyspiel.Game:
        """The turn-based game that policies are keyed on."""
        return self.sequence_form.game

    @functools.cached_property
    def matrix(self) -> Floats:
        """The dense matrix of player 0's payoffs."""
        if not self.sequence_form.zero_sum:
            return tensor_of(self.sequence_form)[0]
        matrix = self._multiplied()
        matrix *= self.scale.unit
        matrix += self.scale.offset
        return matrix

    @functools.cached_property
    def row_labels(self) -> list[str]:
        """A readable name for each of player 0's strategies."""
        return self._labels(0)

    @functools.cached_property
    def column_labels(self) -> list[str]:
        """A readable name for each of player 1's strategies."""
        return self._labels(1)

    def to_policy(self, x: Any, y: Any, *others: Any) -> "GamePolicy":
        """The policy that plays like the mixed strategies; uniform where they never go."""
        if 2 + len(others) != len(self.shape):
            raise GameError(f"Give a mixed strategy for each of the {len(self.shape)} players.")
        names = "x", "y", *(f"player {2 + n}'s strategy" for n in range(len(others)))
        behaviour = self._stacked(*map(_mixed, names, (x, y, *others), self.shape))
        return policy_of(self.sequence_form, self.to_tree(behaviour))

    def from_policy(self, policy: Any) -> tuple[Floats, ...]:
        """The mixed strategies that play like an OpenSpiel policy."""
        return self.strategies_of(self.from_tree(behaviour_from(policy, self.sequence_form)))

    def to_matrix_game(self) -> pyspiel.MatrixGame:
        """The matrix and its labels as an OpenSpiel game."""
        if self.scale.total is None:
            return self.sequence_form.handle.original
        name, labels = self.sequence_form.handle.name, (self.row_labels, self.column_labels)
        return one_shot_game(name, (self.matrix, self.scale.total - self.matrix), labels)

    @functools.cached_property
    def problem(self) -> Problem:
        if self._is_matrix:
            return self.sequence_form.problem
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
        return make_problem(self.trees, operators)

    def strategies_of(self, behaviour: Floats) -> tuple[Floats, ...]:
        sides = zip(self.trees, self.shape, strict=True)
        return tuple(behaviour[tree.start : tree.start + size].copy() for tree, size in sides)

    def to_tree(self, behaviour: Floats) -> Floats:
        """The same play in the sequence form, by Kuhn's theorem."""
        if self._is_matrix:
            return behaviour
        x, y = self.strategies_of(behaviour)
        plan = np.concatenate([x @ self._plays[0], y @ self._plays[1]])
        return behaviour_of(self.sequence_form.trees, plan)

    def from_tree(self, behaviour: Floats) -> Floats:
        if self._is_matrix:
            return behaviour
        x, y = (
            np.multiply.reduceat(behaviour[tree.start :][plays.indices], plays.indptr[:-1])
            for tree, plays in zip(self.sequence_form.trees, self._plays, strict=True)
        )
        return self._stacked(x, y)

    def _stacked(self, *strategies: Floats) -> Floats:
        behaviour = np.ones(self.trees[-1].stop)
        for tree, strategy in zip(self.trees, strategies, strict=True):
            behaviour[tree.start : tree.start + len(strategy)] = strategy
        return behaviour

    def _factors(self) -> tuple[Any, Any, Any]:
        """`X`, `S` and `Y`, without the sequences that never meet a payoff."""
        payoffs = self.sequence_form.payoffs
        rows, columns = (np.unique(np.append(used, 0)) for used in payoffs.nonzero())
        return self._plays[0][:, rows], payoffs[rows][:, columns], self._plays[1][:, columns]

    def _multiplied(self) -> Floats:
        """A new dense matrix, in the kernels' units."""
        require_dense_fits("The payoff matrix", self.shape, "Solving does not need it dense.")
        if self._is_matrix:
            return np.array(densified(self.sequence_form.payoffs))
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
        if form.labels is not None:
            return list(form.labels[player])
        infosets, plays = form.infosets, self._plays[player]
        choices = {}
        sets = np.flatnonzero((infosets.players == player) & (np.diff(infosets.action_starts) > 1))
        for index in sets.tolist():
            where = f"{infosets.readable_key(index)}: " if len(sets) > 1 else ""
            names = form.action_names(player, infosets.history(index))
            for entry, name in enumerate(names, infosets.action_starts[index]):
                choices[entry] = where + name
        entries = form.sequence_entries[form.trees[player].start :][plays.indices]
        return [
            "; ".join(choices[entry] for entry in sorted(row) if entry >= 0) or "no choice"
            for row in np.split(entries, plays.indptr[1:-1])
        ]


Form = SequenceForm | NormalForm


def _require_listable(form: SequenceForm) -> None:
    if form.factored:
        raise GameError(f"{form.handle.name} has no normal form here. Use the sequence form.")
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
    for player, tree in enumerate(form.trees):
        if not has_at_most(tree, MAX_PURE_STRATEGIES):
            raise GameError(
                f"The normal form of {form.handle.name} is too big: player {player} has "
                f"{approximately(log_strategy_count(tree))} reduced pure strategies, and the "
                f"limit is {MAX_PURE_STRATEGIES:,}. Use the sequence form."
            )


def _mixed(name: str, values: Any, size: int) -> Floats:
    try:
        mixed = np.asarray(values, np.float64)
    except (TypeError, ValueError) as error:
        raise GameError(f"{name} must be an array of probabilities: {error}.") from None
    if mixed.shape != (size,):
        raise GameError(f"{name} must hold {size} probabilities; its shape is {mixed.shape}.")
    if not (mixed.min() >= -1e-9 and abs(mixed.sum() - 1) <= 1e-6):
        raise GameError(f"The probabilities in {name} must be at least 0 and sum to 1.")
    mixed = np.maximum(mixed, 0.0)
    mixed /= mixed.sum()
    return mixed
