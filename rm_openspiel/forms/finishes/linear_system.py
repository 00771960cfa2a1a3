"""Solves a dense matrix game by correcting a guess at its supports.

With payoffs shifted so that the value is near 1, the game is the linear program "maximise Σy
subject to Ay ≤ 1, y ≥ 0", whose dual solution is x. Supports of equal size are a basis: they
give the strategies through one linear system. A nearly right basis is corrected by the
parametric self-dual simplex method, which moves the right-hand sides from the approximate
solution's to the true ones and pivots wherever an entry would turn negative.
"""

from collections.abc import Iterator

import numpy as np
import scipy.linalg
from scipy.linalg import blas, lapack

from rm_openspiel import clock
from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.forms.payoffs import Finish, Progress
from rm_openspiel.forms.strategies import behaviour_of
from rm_openspiel.kernels.treeplexes import Treeplexes

_ZERO = 1e-13  # An entry that is negative by less counts as zero.
_SMALLEST_PIVOT = 1e-9
_SINGULAR = 1e-9  # reciprocal condition number
_PIVOTS_PER_ITERATION = 10


def finish(treeplexes: Treeplexes, progress: Progress, matrices: Iterator[Floats]) -> Finish:
    def solutions(iterations: int, deadline: float) -> Iterator[Floats | None]:
        for matrix in matrices:
            start, guess = treeplexes[1].start, progress.latest
            rows, columns = slice(matrix.shape[0]), slice(start, start + matrix.shape[1])
            max_pivots, weights = _PIVOTS_PER_ITERATION * iterations, np.zeros_like(guess)
            if found := solve_from_guess(matrix, guess[rows], guess[columns], max_pivots, deadline):
                weights[rows], weights[columns] = found
            yield behaviour_of(treeplexes, weights) if found else None

    return Finish("linear system", 0, solutions)


def solve_from_guess(
    matrix: Floats, x: Floats, y: Floats, max_pivots: int, deadline: float
) -> tuple[Floats, Floats] | None:
    """Weights in proportion to an equilibrium near `(x, y)`; None if pivoting fails."""
    row_payoffs, column_payoffs = blas.dgemv(1, matrix.T, y, trans=1), blas.dgemv(1, matrix.T, x)
    shifted = matrix + (1 - column_payoffs.min())
    row_slacks = row_payoffs.max() - row_payoffs
    column_slacks = column_payoffs - column_payoffs.min()
    rows, columns = _independent(shifted, *_guess_supports(x, y, row_slacks, column_slacks))

    # Variable i < m is the slack of row i, and variable m + j is column j.
    m, n = matrix.shape
    basic, nonbasic = np.arange(m), m + np.arange(n)
    basic[rows], nonbasic[columns] = m + columns, rows
    primal = np.concatenate([row_slacks, y])[basic]
    dual = np.concatenate([x, column_slacks])[nonbasic]
    tableau = _tableau(shifted, rows, columns, primal, dual)

    for _ in range(max_pivots):
        if (pivot := _next_pivot(tableau)) is None or clock.now() > deadline:
            break
        if pivot == _OPTIMAL:
            return _equalise(shifted, nonbasic[nonbasic < m], basic[basic >= m] - m)
        row, column = pivot
        _exchange(tableau, row, column)
        basic[row], nonbasic[column] = nonbasic[column], basic[row]
    return None


def _guess_supports(
    x: Floats, y: Floats, row_slacks: Floats, column_slacks: Floats
) -> tuple[Ints, Ints]:
    """The strategies with the most weight for their slack, equally many for each player."""
    scores = [
        weights / weights.max() - slacks / (slacks.mean() or 1.0)
        for weights, slacks in ((x, row_slacks), (y, column_slacks))
    ]
    size = int((scores[0] > 0).sum() + (scores[1] > 0).sum()) // 2
    size = max(1, min(size, len(x), len(y)))
    return np.argsort(-scores[0], kind="stable")[:size], np.argsort(-scores[1], kind="stable")[
        :size
    ]


def _independent(matrix: Floats, rows: Ints, columns: Ints) -> tuple[Ints, Ints]:
    """As many of the rows and columns as make a well-conditioned square."""
    square = matrix[np.ix_(rows, columns)]
    factors, _, _ = lapack.dgetrf(square)
    if lapack.dgecon(factors, np.abs(square).sum(axis=0).max())[0] > _SINGULAR:
        return rows, columns
    triangle, column_order = scipy.linalg.qr(square, mode="r", pivoting=True)
    rank = np.count_nonzero(np.abs(triangle.diagonal()) > 1e-7 * abs(triangle[0, 0]))
    _, row_order = scipy.linalg.qr(square[:, column_order[:rank]].T, mode="r", pivoting=True)
    return rows[row_order[:rank]], columns[column_order[:rank]]


def _tableau(matrix: Floats, rows: Ints, columns: Ints, primal: Floats, dual: Floats) -> Floats:
    """The tableau at a basis. Its last two columns hold the basic variables at the end and
    at the start of the path, and its last two rows the reduced costs likewise."""
    m, n = matrix.shape
    tableau = np.zeros((m + 2, n + 2))
    tableau[:m, :n], tableau[:m, n], tableau[m, :n] = matrix, 1.0, -1.0

    inverse = scipy.linalg.inv(tableau[np.ix_(rows, columns)], check_finite=False)
    across, down = blas.dgemm(1, inverse, tableau[rows]), tableau[:, columns]
    across[:, columns] = inverse
    tableau[:, columns] = 0.0
    blas.dgemm(-1, across.T, down.T, 1, tableau.T, overwrite_c=True)
    tableau[rows] = across

    # The start must be strictly feasible, and is made uneven so that no two ratios tie.
    lift = 1e-3 * (1 + np.random.default_rng(0).random(m + n))
    tableau[:m, n + 1] = primal + lift[:m] * max(primal.mean(), 1e-6)
    tableau[m + 1, :n] = dual + lift[m:] * max(dual.mean(), 1e-6)
    return tableau


_OPTIMAL = -1, -1


def _next_pivot(tableau: Floats) -> tuple[int, int] | None:
    """The pivot at the next point of the path where an entry reaches zero."""
    primal, dual = tableau[:-2, -2:].T, tableau[-2:, :-2]
    (row, row_at), (column, column_at) = _first_to_vanish(*primal), _first_to_vanish(*dual)
    if row_at == column_at == 0:
        return _OPTIMAL
    if row_at > column_at:
        column = _ratio_test(dual[0] + row_at * (dual[1] - dual[0]), -tableau[row, :-2])
    else:
        row = _ratio_test(primal[0] + column_at * (primal[1] - primal[0]), tableau[:-2, column])
    return None if min(row, column) < 0 else (row, column)


def _first_to_vanish(end: Floats, start: Floats) -> tuple[int, float]:
    """The entry, and the share of the path that is left when it reaches zero."""
    falling = np.flatnonzero(end < -_ZERO)
    if len(falling) == 0:
        return 0, 0.0
    left = end[falling] / np.minimum(end[falling] - start[falling], end[falling])
    return falling[left.argmax()], left.max()


def _ratio_test(values: Floats, rates: Floats) -> int:
    """The value that its rate uses up first, or −1 if none."""
    usable = np.flatnonzero(rates > _SMALLEST_PIVOT)
    return usable[(values[usable] / rates[usable]).argmin()] if len(usable) else -1


def _exchange(tableau: Floats, row: int, column: int) -> None:
    pivot = tableau[row, column]
    across, down = tableau[row] / pivot, tableau[:, column].copy()
    across[column], tableau[:, column] = 1 / pivot, 0.0
    blas.dger(-1, across, down, a=tableau.T, overwrite_a=True)
    tableau[row] = across


def _equalise(matrix: Floats, rows: Ints, columns: Ints) -> tuple[Floats, Floats] | None:
    """Solves the final system afresh, free of the rounding that pivots pile up."""
    if len(rows) == 0:
        return None
    factors, order, singular = lapack.dgetrf(matrix[np.ix_(rows, columns)])
    if singular:
        return None
    x, y, ones = np.zeros(matrix.shape[0]), np.zeros(matrix.shape[1]), np.ones(len(rows))
    x[rows], y[columns] = (lapack.dgetrs(factors, order, ones, trans=t)[0] for t in (1, 0))
    return np.maximum(x, 0.0), np.maximum(y, 0.0)
