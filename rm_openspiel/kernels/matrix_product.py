"""Zero-sum payoffs that are stored as dense or sparse matrices."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.kernels.building.sparse import (
    ROWS_PER_SLICE,
    SORT_WINDOW,
    Rows,
    opposed,
    rows_of,
    sliced,
)
from rm_openspiel.kernels.building.tiles import tiled
from rm_openspiel.kernels.jit import helper, implements, inlined
from rm_openspiel.kernels.operators import multiply
from rm_openspiel.kernels.simd import WIDTH, aligned, extract, load, splat
from rm_openspiel.kernels.threads import parallel_for
from rm_openspiel.kernels.treeplexes import Treeplexes, own
from rm_openspiel.kernels.vectors import add_scaled, count_nonzero, fill

_BLAS_ABOVE = 40_000  # entries; below it, our loop gains more by skipping unplayed strategies
_CODE_BITS = 8
_PACK_ABOVE = 20_000  # entries; fewer stay in the cache either way
_SLICES_PER_TASK = 2 * SORT_WINDOW // ROWS_PER_SLICE
_TILE_ABOVE = 4_096  # entries; a smaller game is solved before tiles repay their making
_TILE_ENTRIES = 0.4  # for each of the matrix; tiles with more would be slower than slices
_SCATTER_BELOW = 1 / 3  # the share of sequences in play


class Operator(NamedTuple):
    """A dense matrix, or a chain of sparse ones applied in turn.

    Sparse rows are sorted by length and stored four at a time, interleaved and padded
    (sliced ELLPACK). Game trees have short rows, on which plain CSR spends most of its
    time on mispredicted branches. Most games also have few distinct payoffs: then an entry
    is `packed` into 4 bytes instead of 12, as its column and a code for its value.

    Where rows share their columns, the slices are `tiled` instead: see `building/tiles.py`.
    """

    dense: Floats  # (m, n); empty if the operator is sparse
    opposed: bool  # apply −denseᵀ, so that both players can share one matrix
    packed: bool
    tiled: bool
    stages: Ints  # (factors + 1,) the first slice of each sparse factor
    slices: Ints  # (slices + 1,) the first entry of each slice
    rows: Ints  # (4·slices,)
    columns: Ints  # (entries,)
    values: Floats  # (entries,), or if packed the value of each code
    between: Floats  # (factors − 1, ·) scratch for what one factor hands to the next


class Bilinear(NamedTuple):
    """Each player's operator is the other's, transposed and negated."""

    sides: tuple[Operator, Operator]

    @property
    def work(self) -> int:
        return self.sides[0].dense.size // 4 + self.sides[0].columns.size

    @property
    def uses_blas(self) -> bool:
        return self.sides[0].dense.size > _BLAS_ABOVE


def dense_operators(matrix: Floats) -> tuple[Operator, Operator]:
    """Both players' operators, for a matrix of player 0's payoffs."""
    bounds, indices = np.zeros(1, np.int64), np.zeros(0, np.uint32)
    second = Operator(
        matrix, True, False, False, bounds, bounds, indices, indices, np.zeros(0), np.zeros((0, 0))
    )
    if matrix.size > _BLAS_ABOVE:
        return second._replace(opposed=False), second
    return second._replace(dense=np.ascontiguousarray(-matrix.T)), second


def sparse_operator(factors: Sequence[Any]) -> Operator:
    """Multiplies by each SciPy sparse matrix in turn, the first one first."""
    return _packed(operator_of_rows([rows_of(factor) for factor in factors]))


def sparse_operators(matrix: Any) -> tuple[Operator, Operator]:
    """Both players' operators, for a sparse matrix of player 0's payoffs."""
    rows = rows_of(matrix)
    other = opposed(rows, matrix.shape[1])
    if (first := _tiled(rows, matrix.shape[1])) and (second := _tiled(other, matrix.shape[0])):
        return first, second
    return _packed(operator_of_rows([rows])), _packed(operator_of_rows([other]))


def _tiled(matrix: Rows, width: int) -> Operator | None:
    if not _TILE_ABOVE < len(matrix.data) < 2**32 // WIDTH:
        return None
    most = int(_TILE_ENTRIES * len(matrix.data))
    starts, rows, entries, palette = tiled(matrix, matrix.data.view(np.int64), width, most)
    if len(rows) == 0:
        return None
    values, empty = aligned(len(palette)), np.zeros((0, 0))
    values[:] = palette.view(np.float64)
    stages = np.array([0, len(starts) - 1])
    return Operator(empty, False, False, True, stages, starts, rows.copy(), entries, values, empty)


def _packed(operator: Operator) -> Operator:
    columns, values = operator.columns, operator.values
    if len(values) <= _PACK_ABOVE or columns.max() >= 2 ** (32 - _CODE_BITS):
        return operator
    if len(palette := np.unique(values)) > 2**_CODE_BITS:
        return operator
    columns = columns << _CODE_BITS | np.searchsorted(palette, values).astype(np.uint32)
    return operator._replace(packed=True, columns=columns, values=palette)


def operator_of_rows(factors: Sequence[Rows]) -> Operator:
    """Like `sparse_operator`, but never packed."""
    starts, rows, columns, values = sliced(factors[0])
    stages = [0, len(starts) - 1]
    for more_starts, more_rows, more_columns, more_values in map(sliced, factors[1:]):
        starts = np.append(starts, starts[-1] + more_starts[1:])
        rows, columns = np.append(rows, more_rows), np.append(columns, more_columns)
        values = np.append(values, more_values)
        stages.append(len(starts) - 1)
    between = np.zeros((len(factors) - 1, max(len(factor.indptr) for factor in factors)))
    dense = np.zeros((0, 0))
    return Operator(
        dense, False, False, False, np.array(stages), starts, rows, columns, values, between
    )


@implements(multiply, Bilinear)
def _utilities(
    operator: Bilinear, treeplexes: Treeplexes, player: int, plan: Floats, out: Floats
) -> None:
    treeplex = treeplexes[player]
    out[treeplex.stop - 1] = 0.0  # A matrix has no row for the empty sequence.
    mine, theirs = operator.sides[player], operator.sides[1 - player]
    _multiply(mine, theirs, own(treeplexes[1 - player], plan), own(treeplex, out))


@inlined
def _multiply(operator: Operator, opposite: Operator, vector: Floats, out: Floats) -> None:
    """Writes the product to the leading entries of `out`. `opposite` is −operatorᵀ."""
    factors = len(operator.stages) - 1
    if operator.dense.size > _BLAS_ABOVE:
        _multiply_by_blas(operator.dense, operator.opposed, vector, out)
    elif factors == 0:
        m, n = operator.dense.shape
        fill(out[:n], 0.0)
        for i in range(m):
            if vector[i] != 0.0:
                add_scaled(out[:n], -vector[i], operator.dense[i])
    elif (
        factors == 1 and not operator.tiled and count_nonzero(vector) < _SCATTER_BELOW * len(vector)
    ):
        _scatter(opposite, vector, out)
    else:
        for stage in range(factors):
            source = vector if stage == 0 else operator.between[stage - 1]
            target = out if stage == factors - 1 else operator.between[stage]
            first, stop = operator.stages[stage], operator.stages[stage + 1]
            tasks = (stop - first + _SLICES_PER_TASK - 1) // _SLICES_PER_TASK
            _gather(0, tasks, (operator, first, stop, source, target))


@helper(allocates=True)
def _multiply_by_blas(matrix: Floats, reverse: bool, vector: Floats, out: Floats) -> None:
    m, n = matrix.shape
    if reverse:
        np.dot(vector[:m], matrix, out[:n])
        for j in range(n):
            out[j] = -out[j]
    else:
        np.dot(matrix, vector[:n], out[:m])


@parallel_for
def _gather(task: int, _: int, arguments: Any) -> None:
    """Multiplies by some slices of one sparse factor, four rows at a time."""
    operator, first, last, vector, out = arguments
    rows, columns, values = operator.rows, operator.columns, operator.values
    first += task * _SLICES_PER_TASK
    last = min(first + _SLICES_PER_TASK, last)
    if operator.tiled:
        _gather_tiles(operator, first, last, vector, out)
        return
    # Unsigned indices spare Numba's check for negative ones.
    one, two, three, four = np.uint64(1), np.uint64(2), np.uint64(3), np.uint64(4)
    for s in range(np.uint64(first), np.uint64(last)):
        a = b = c = d = 0.0
        k, stop = np.uint64(operator.slices[s]), np.uint64(operator.slices[s + one])
        while k < stop:
            a += _term(operator.packed, columns, values, k, vector)
            b += _term(operator.packed, columns, values, k + one, vector)
            c += _term(operator.packed, columns, values, k + two, vector)
            d += _term(operator.packed, columns, values, k + three, vector)
            k += four
        out[rows[four * s]] = a
        out[rows[four * s + one]] = b
        out[rows[four * s + two]] = c
        out[rows[four * s + three]] = d


@helper(forceinline=True)
def _gather_tiles(operator: Operator, first: int, stop: int, vector: Floats, out: Floats) -> None:
    rows, entries, one, two = operator.rows, operator.columns, np.uint64(1), np.uint64(2)
    for tile in range(np.uint64(first), np.uint64(stop)):
        k, end = np.uint64(operator.slices[tile]), np.uint64(operator.slices[tile + one])
        sums = splat(0.0)
        while k < end:
            payoffs = load(operator.values, entries[two * k + one], WIDTH)
            sums = sums + payoffs * splat(vector[entries[two * k]])
            k += one
        for lane in range(WIDTH - 1, -1, -1):
            out[rows[np.uint64(WIDTH) * tile + np.uint64(lane)]] = extract(sums, lane)


@helper
def _scatter(operator: Operator, vector: Floats, out: Floats) -> None:
    """Multiplies by −operatorᵀ. An entry costs more than in `_gather`, but most are skipped."""
    fill(out, 0.0)
    columns, values, four = operator.columns, operator.values, np.uint64(ROWS_PER_SLICE)
    for lane in range(np.uint64(len(operator.rows))):
        weight = vector[operator.rows[lane]]
        if weight != 0.0:
            s = lane // four
            k, stop = np.uint64(operator.slices[s]) + lane % four, operator.slices[s + np.uint64(1)]
            while k < np.uint64(stop):
                column, value = _entry(operator.packed, columns, values, k)
                out[column] -= weight * value
                k += four


@helper(forceinline=True)
def _term(packed: bool, columns: Ints, values: Floats, k: Any, vector: Floats) -> float:
    column, value = _entry(packed, columns, values, k)
    return value * vector[column]


@helper(forceinline=True)
def _entry(packed: bool, columns: Ints, values: Floats, k: Any) -> tuple[Any, float]:
    if packed:
        return np.uint64(columns[k] >> _CODE_BITS), values[columns[k] & (2**_CODE_BITS - 1)]
    return np.uint64(columns[k]), values[k]
