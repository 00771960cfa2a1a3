"""Payoff products: from one player's strategy to the other's utilities."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats, Ints, positions_within, starts_of
from rm_openspiel.kernels.jit import blas_helper, helper

_LANES = 4


class Operator(NamedTuple):
    """A dense matrix, or a chain of sparse ones applied in turn.

    Sparse rows are sorted by length and stored four at a time, interleaved and padded
    (sliced ELLPACK). Game trees have short rows, on which plain CSR spends most of its
    time on mispredicted branches.
    """

    dense: Floats  # (m, n); empty if the operator is sparse
    opposed: bool  # apply −denseᵀ, so that both players share one matrix
    stages: Ints  # (factors + 1,) the first slice of each sparse factor
    slices: Ints  # (slices + 1,) the first entry of each slice
    rows: Ints  # (4·slices,)
    columns: Ints  # (entries,)
    values: Floats  # (entries,)
    between: Floats  # (factors − 1, ·) room for what one factor hands to the next


def dense_operator(matrix: Floats, *, opposed: bool) -> Operator:
    """Multiplies by `matrix`, or if `opposed` by its negated transpose."""
    bounds, indices = np.zeros(1, np.int64), np.zeros(0, np.uint32)
    return Operator(
        matrix, opposed, bounds, bounds, indices, indices, np.zeros(0), np.zeros((0, 0))
    )


def sparse_operator(factors: Sequence[Any]) -> Operator:
    """Multiplies by each SciPy sparse matrix in turn, the first one first."""
    widths, rows, columns, values = zip(*(_sliced(f.tocsr()) for f in factors), strict=True)
    return Operator(
        dense=np.zeros((0, 0)),
        opposed=False,
        stages=starts_of([len(stage) for stage in widths]),
        slices=_LANES * starts_of(np.concatenate(widths)),
        rows=np.concatenate(rows),
        columns=np.concatenate(columns),
        values=np.concatenate(values),
        between=np.zeros((len(factors) - 1, max(f.shape[0] for f in factors))),
    )


def _sliced(matrix: Any) -> tuple[Ints, Ints, Ints, Floats]:
    """Returns the width of each slice, and the rows, columns and values in slice order."""
    lengths = np.diff(matrix.indptr)
    order = np.argsort(lengths, kind="stable")
    # The last slice is filled up by computing its last row more than once.
    order = np.append(order, np.full(-len(order) % _LANES, order[-1:]))
    lengths = lengths[order]
    widths = lengths[_LANES - 1 :: _LANES]
    starts = _LANES * starts_of(widths)
    lane_starts = (starts[:-1, None] + np.arange(_LANES)).ravel()

    within = positions_within(lengths)
    source = np.repeat(matrix.indptr[order], lengths) + within
    target = np.repeat(lane_starts, lengths) + _LANES * within
    columns, values = np.zeros(starts[-1], np.uint32), np.zeros(starts[-1])
    columns[target], values[target] = matrix.indices[source], matrix.data[source]
    return widths, order.astype(np.uint32), columns, values


@helper
def multiply(operator: Operator, vector: Floats, out: Floats) -> None:
    """Writes the product to the leading entries of `out`."""
    factors = len(operator.stages) - 1
    if factors == 0:
        _multiply_dense(operator.dense, operator.opposed, vector, out)
    for stage in range(factors):
        source = vector if stage == 0 else operator.between[stage - 1]
        target = out if stage == factors - 1 else operator.between[stage]
        _multiply_sparse(operator, stage, source, target)


@blas_helper
def _multiply_dense(matrix: Floats, opposed: bool, vector: Floats, out: Floats) -> None:
    m, n = matrix.shape
    if opposed:
        np.dot(vector[:m], matrix, out[:n])
        for j in range(n):
            out[j] = -out[j]
    else:
        np.dot(matrix, vector[:n], out[:m])


@helper
def _multiply_sparse(operator: Operator, stage: int, vector: Floats, out: Floats) -> None:
    rows, columns, values = operator.rows, operator.columns, operator.values
    # Unsigned indices spare Numba's check for negative ones.
    one, two, three, four = np.uint64(1), np.uint64(2), np.uint64(3), np.uint64(4)
    for s in range(np.uint64(operator.stages[stage]), np.uint64(operator.stages[stage + 1])):
        a = b = c = d = 0.0
        k, stop = np.uint64(operator.slices[s]), np.uint64(operator.slices[s + one])
        while k < stop:
            a += values[k] * vector[columns[k]]
            b += values[k + one] * vector[columns[k + one]]
            c += values[k + two] * vector[columns[k + two]]
            d += values[k + three] * vector[columns[k + three]]
            k += four
        out[rows[four * s]] = a
        out[rows[four * s + one]] = b
        out[rows[four * s + two]] = c
        out[rows[four * s + three]] = d
