"""Zero-sum games that are given as one payoff matrix."""

import dataclasses
from typing import Any

import pyspiel
import scipy.sparse

from rm_openspiel.adapters.one_shot import Labels, complete_labels, one_shot_form
from rm_openspiel.formats.tables import frame_labels
from rm_openspiel.forms.payoffs import Scale, as_matrix, scale_of
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.games.one_shot import one_shot_game
from rm_openspiel.limits import require_dense_fits
from rm_openspiel.pickling import by_fields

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
    return one_shot_form(name, MatrixSource(name, payoffs, scale, labels), payoffs, scale, labels)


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
        return one_shot_game(self.name, (matrix, self.scale.total - matrix), self.labels)


def densified(payoffs: Any) -> Any:
    if not scipy.sparse.issparse(payoffs):
        return payoffs
    require_dense_fits("The payoff matrix", payoffs.shape, "Solving does not need it dense.")
    return payoffs.toarray()
