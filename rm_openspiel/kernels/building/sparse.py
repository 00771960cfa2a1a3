"""Sparse matrices: summing one from its entries, and storing it for the products."""

from typing import Any, NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.kernels.building.sorting import counting, sorted_by
from rm_openspiel.kernels.jit import kernel

ROWS_PER_SLICE = 4
SORT_WINDOW = 1024  # Rows are sorted this many at a time, to keep memory access local.


class Rows(NamedTuple):
    """A compressed sparse row matrix, without the cost of making SciPy's."""

    data: Floats
    indices: Ints
    indptr: Ints


def rows_of(matrix: Any) -> Rows:
    """From any of SciPy's sparse matrices."""
    matrix = matrix.tocsr()
    return Rows(matrix.data, matrix.indices.astype(np.int64), matrix.indptr.astype(np.int64))


@kernel(allocates=True)
def summed(rows: Ints, columns: Ints, values: Floats, height: int, width: int) -> Rows:
    """The matrix of these entries. Those in one place are added, in their order."""
    order, indptr = sorted_by(rows, counting(len(rows))), np.zeros(height + 1, np.int64)
    data, indices = np.empty(len(rows), np.float64), np.empty(len(rows), np.int64)
    stops = np.zeros(width, np.int64)  # one past each column's latest entry
    filled = k = 0
    for row in range(height):
        while k < len(order) and rows[order[k]] == row:
            column = columns[order[k]]
            if stops[column] <= indptr[row]:
                data[filled], indices[filled], stops[column] = 0.0, column, filled + 1
                filled += 1
            data[stops[column] - 1] += values[order[k]]
            k += 1
        indptr[row + 1] = filled
    return Rows(data[:filled], indices[:filled], indptr)


@kernel(allocates=True)
def opposed(matrix: Rows, width: int) -> Rows:
    """Transposed and negated."""
    size = len(matrix.data)
    data, indices = np.empty(size, np.float64), np.empty(size, np.int64)
    starts = np.zeros(width + 2, np.int64)  # Each moves on as its row fills, to the next's start.
    for column in matrix.indices:
        starts[column + 2] += 1
    for column in range(width):
        starts[column + 2] += starts[column + 1]
    for row in range(len(matrix.indptr) - 1):
        for k in range(matrix.indptr[row], matrix.indptr[row + 1]):
            at = starts[matrix.indices[k] + 1]
            data[at], indices[at] = -matrix.data[k], row
            starts[matrix.indices[k] + 1] = at + 1
    return Rows(data, indices, starts[:-1])


@kernel(allocates=True)
def sliced(matrix: Rows) -> tuple[Ints, Ints, Ints, Floats]:
    """Each slice's first entry; and the rows, columns and values in slice order."""
    height = len(matrix.indptr) - 1
    lengths, windows = np.zeros(height, np.int64), np.zeros(height, np.int64)
    for row in range(height):
        lengths[row], windows[row] = matrix.indptr[row + 1] - matrix.indptr[row], row // SORT_WINDOW
    order = sorted_by(windows, sorted_by(lengths, counting(height)))

    count = (height + ROWS_PER_SLICE - 1) // ROWS_PER_SLICE
    starts, rows = np.zeros(count + 1, np.int64), np.zeros(count * ROWS_PER_SLICE, np.uint32)
    # The last slice is filled up with empty stand-ins for its last row, which is written last.
    for lane in range(len(rows)):
        rows[lane] = order[min(lane, height - 1)]
    for s in range(count):
        starts[s + 1] = starts[s] + ROWS_PER_SLICE * lengths[rows[(s + 1) * ROWS_PER_SLICE - 1]]
    columns, values = np.zeros(starts[count], np.uint32), np.zeros(starts[count], np.float64)
    for k in range(height):
        lane = k if k < height - 1 else len(rows) - 1
        at = starts[lane // ROWS_PER_SLICE] + lane % ROWS_PER_SLICE
        for entry in range(matrix.indptr[order[k]], matrix.indptr[order[k] + 1]):
            columns[at], values[at] = matrix.indices[entry], matrix.data[entry]
            at += ROWS_PER_SLICE
    return starts, rows, columns, values
