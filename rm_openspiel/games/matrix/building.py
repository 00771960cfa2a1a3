"""Builds the form of a one-shot game."""

import itertools
import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pyspiel
import scipy.sparse

from rm_openspiel.arrays import Arrays, Floats, Header, require
from rm_openspiel.forms.leaves import Leaves
from rm_openspiel.forms.matrices import DensePayoffs, SparsePayoffs, sparse_matrix
from rm_openspiel.forms.scale import Scale, constant_sum, scale_of
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.forms.strategies import simplexes
from rm_openspiel.games.matrix.form import MatrixForm, TensorForm
from rm_openspiel.games.matrix.game_builders import Labels, MatrixSource, TensorSource
from rm_openspiel.games.matrix.table import OneShotTable
from rm_openspiel.games.matrix.validation import as_matrix
from rm_openspiel.limits import require_dense_fits
from rm_openspiel.spiel.handle import GameHandle

_DENSE_ABOVE = 0.25  # A sparse matrix fuller than this is multiplied faster as a dense one.


def matrix_form(values: Any, name: str, labels: Labels, total: float = 0.0) -> SequenceForm:
    """`values` are the row player's payoffs, as `as_matrix` gives them."""
    scale, is_sparse = scale_of(values, total), scipy.sparse.issparse(values)
    if is_sparse and values.nnz > _DENSE_ABOVE * values.shape[0] * values.shape[1]:
        values, is_sparse = values.toarray(), False
    matrix = scale.inward(values)
    payoffs = SparsePayoffs(matrix) if is_sparse else DensePayoffs(matrix)
    parts = _parts(name, MatrixSource(name, matrix, scale, labels), labels)
    return MatrixForm(payoffs=payoffs, scale=scale, **parts)


def tensor_form(tensor: Floats, name: str, labels: Labels) -> SequenceForm:
    """`tensor[player]` has an axis for each player's strategies."""
    players, *shape = tensor.shape
    if (total := constant_sum(name, tensor)) is not None:
        return matrix_form(as_matrix(tensor[0]), name, labels, total)
    require_dense_fits("The table of outcomes", (tensor[0].size, 2 * players), "Use fewer.")
    scale, parts = scale_of(tensor, None), _parts(name, TensorSource(name, tensor, labels), labels)
    sequences = np.indices(shape, np.uint32).reshape(players, -1).T
    sequences += np.array([treeplex.start for treeplex in parts["treeplexes"]], np.uint32)
    leaves = Leaves(sequences, np.ones(len(sequences)), scale.inward(tensor.reshape(players, -1)))
    return TensorForm(payoffs=leaves, scale=scale, **parts)


def matrix_game_form(game: pyspiel.MatrixGame) -> SequenceForm:
    """The form of an OpenSpiel matrix game, which needs no walk."""
    labels = (
        [game.row_action_name(row) for row in range(game.num_rows())],
        [game.col_action_name(column) for column in range(game.num_cols())],
    )
    tensor = np.array([as_matrix(game.row_utilities()), as_matrix(game.col_utilities())])
    return tensor_form(tensor, str(game).removesuffix("()"), labels)


def unpack(header: Header, arrays: Arrays) -> SequenceForm:
    name, labels, scale = header["name"], tuple(header["labels"]), Scale.of(header["scale"])
    shape = tuple(map(len, labels))
    if scale.total is None:
        require(arrays["tensor"].shape == (len(shape), *shape), "labels")
        return tensor_form(arrays["tensor"].astype(np.float64), name, labels)
    matrix = arrays["matrix"] if "matrix" in arrays else sparse_matrix(arrays)
    require(matrix.shape == shape, "labels")
    matrix = scale.outward(matrix) if scale.offset else matrix * scale.unit
    return matrix_form(as_matrix(matrix), name, labels, scale.total)


def complete_labels(shape: Sequence[int], *given: list[str] | None) -> Labels:
    """Each player's labels, with a numbered one for each that is missing."""
    words = ("row", "column") if len(shape) == 2 else ("strategy",) * len(shape)
    labels = tuple(
        [f"{word} {number + 1}" for number in range(size)]
        for word, size in zip(words, shape, strict=True)
    )
    for side, own in zip(labels, given, strict=False):
        for index, label in enumerate(own or ()):
            side[index] = label or side[index]
    return labels


def _parts(name: str, source: Callable[[], pyspiel.Game], labels: Labels) -> dict[str, Any]:
    """All of the form but its payoffs."""
    sizes = tuple(map(len, labels))
    treeplexes = simplexes(*sizes)
    handle = GameHandle(name, source, num_actions=max(sizes), simultaneous=True, players=len(sizes))
    return {
        "handle": handle,
        "treeplexes": treeplexes,
        "index": OneShotTable(handle, treeplexes, sizes),
        "histories": 1 + sum(itertools.accumulate(sizes, operator.mul)),
        "labels": labels,
    }
