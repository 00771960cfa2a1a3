"""Payoff matrices as games with one information set per player."""

import dataclasses
import functools
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyspiel
import scipy.sparse

from rm_openspiel.formats.tables import frame_labels
from rm_openspiel.forms.infosets import InfoSets
from rm_openspiel.forms.layout import simplex_trees
from rm_openspiel.forms.payoffs import Scale, as_matrix, constant_sum, scale_of
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.forms.table import Table
from rm_openspiel.games.handle import GameHandle
from rm_openspiel.limits import require_dense_fits
from rm_openspiel.pickling import by_fields

Labels = tuple[list[str], list[str]]

# A sparse matrix fuller than this is multiplied faster as a dense one.
_DENSE_ABOVE = 0.25


def matrix_form(
    values: Any, name: str = "matrix", labels: Labels | None = None, total: float = 0.0
) -> SequenceForm:
    """The form of a dense or sparse matrix of the row player's payoffs, or of a DataFrame."""
    own_labels = frame_labels(values)
    matrix = as_matrix(values)
    rows, columns = matrix.shape
    scale = scale_of(matrix, total)
    if scipy.sparse.issparse(matrix) and matrix.nnz > _DENSE_ABOVE * rows * columns:
        matrix = matrix.toarray()
    payoffs, labels = scale.inward(matrix), labels or complete_labels(matrix.shape, *own_labels)
    trees = simplex_trees(rows, columns)
    source = MatrixSource(name, payoffs, scale, labels)
    handle = GameHandle(name, source, num_actions=max(rows, columns), simultaneous=True)
    infosets = InfoSets(
        keys=list(_matrix_keys()),
        players=np.arange(2, dtype=np.int8),
        action_starts=np.array([0, rows, rows + columns]),
        actions=np.concatenate([np.arange(rows), np.arange(columns)], dtype=np.int32),
        history_starts=np.array([0, 0, 1]),
        histories=np.zeros(1, np.int32),
    )
    slots = np.concatenate([np.arange(rows), trees[1].start + np.arange(columns)])
    return SequenceForm(
        handle=handle,
        trees=trees,
        index=Table(handle, infosets, slots),
        payoffs=payoffs,
        scale=scale,
        histories=1 + rows + rows * columns,
        labels=labels,
    )


def matrix_game_form(game: pyspiel.MatrixGame) -> SequenceForm:
    """The form of an OpenSpiel matrix game, which needs no walk."""
    name, matrix = str(game).removesuffix("()"), as_matrix(game.row_utilities())
    labels = (
        [game.row_action_name(row) for row in range(game.num_rows())],
        [game.col_action_name(column) for column in range(game.num_cols())],
    )
    return matrix_form(matrix, name, labels, constant_sum(name, matrix, game.col_utilities()))


@by_fields("matrix source")
@dataclasses.dataclass(frozen=True, eq=False)
class MatrixSource:
    """Calling it builds the OpenSpiel game."""

    name: str
    payoffs: Any  # in the kernels' units
    scale: Scale
    labels: Labels

    def __call__(self) -> pyspiel.MatrixGame:
        matrix = self.scale.outward(densified(self.payoffs))
        return make_matrix_game(self.name, matrix, self.labels, self.scale.total)


def make_matrix_game(
    name: str, matrix: Any, labels: Sequence[list[str]], total: float = 0.0
) -> pyspiel.MatrixGame:
    # pybind11 reads memoryviews four times as fast as it reads lists made for the purpose.
    utilities = [[row.data for row in np.ascontiguousarray(m)] for m in (matrix, total - matrix)]
    return pyspiel.create_matrix_game(name, name, *labels, *utilities)


def densified(payoffs: Any) -> Any:
    if not scipy.sparse.issparse(payoffs):
        return payoffs
    require_dense_fits("The payoff matrix", payoffs.shape, "Solving does not need it dense.")
    return payoffs.toarray()


def numbered_labels(rows: int, columns: int) -> Labels:
    return [f"row {i + 1}" for i in range(rows)], [f"column {j + 1}" for j in range(columns)]


def complete_labels(
    shape: tuple[int, int], rows: list[str] | None, columns: list[str] | None
) -> Labels:
    """The given labels, with a numbered one for each that is missing."""
    labels = numbered_labels(*shape)
    for side, given in zip(labels, (rows, columns), strict=True):
        for index, label in enumerate(given or ()):
            side[index] = label or side[index]
    return labels


@functools.cache
def _matrix_keys() -> tuple[str, str]:
    """OpenSpiel gives every matrix game the same two information-state strings."""
    handle = GameHandle.of(pyspiel.create_matrix_game([[0.0]], [[0.0]]))
    return handle.key(handle.state_after([]), 0), handle.key(handle.state_after([0]), 1)
