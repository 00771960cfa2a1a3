"""Solves a dense matrix game by pivoting: from a guess at its supports, or from scratch.

With payoffs shifted so that the value is near 1, the game is the linear program "maximise Σy
subject to Ay ≤ 1, y ≥ 0", whose dual solution is x. Supports of equal size are a basis: they
give the strategies through one linear system. A nearly right basis is corrected by the
parametric self-dual simplex method, which moves the right-hand sides from the approximate
solution's to the true ones and pivots wherever an entry would turn negative.
"""

import math
from collections.abc import Iterator

import numpy as np
import scipy.linalg
from scipy.linalg import blas, lapack

from rm_openspiel import clock
from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.forms.payoffs import Finish, Progress
from rm_openspiel.forms.strategies import behaviour_of
from rm_openspiel.kernels.pivoting import (
    OPTIMAL,
    UNFINISHED,
    blank_tableau,
    equalise,
    fill_tableau,
    follow_path,
)
from rm_openspiel.kernels.treeplexes import Treeplexes

KIND = "linear system"

_SINGULAR = 1e-9  # reciprocal condition number
_EVEN = 1e-15  # Means that differ by less are equal.
_PIVOTS_PER_ITERATION = 10
_PIVOTS_PER_STRATEGY = 50  # of the player who has fewer; a random game needs about two
_SMALL = 180**3  # entries × the shorter side; above it, iterating for a guess repays its cost
_WORK_PER_CALL = 10_000_000  # multiply-adds between two looks at the clock

Weights = tuple[Floats, Floats]  # in proportion to each player's strategy


def finish(treeplexes: Treeplexes, progress: Progress, matrices: Iterator[Floats]) -> Finish:
    def solutions(iterations: int, deadline: float) -> Iterator[Floats | None]:
        for matrix in matrices:
            x, y = np.split(progress.latest, [treeplexes[1].start])
            (m, n), max_pivots = matrix.shape, _PIVOTS_PER_ITERATION * iterations
            found = solve_from_guess(matrix, x[:m], y[:n], max_pivots, deadline)
            yield _behaviour(treeplexes, *found) if found else None

    return Finish(KIND, 0, solutions)


def outright(treeplexes: Treeplexes, matrix: Floats, deadline: float) -> Floats | None:
    """An equilibrium without a guess, if the matrix is small and pivoting succeeds."""
    if matrix.size * (side := min(matrix.shape)) > _SMALL:
        return None
    found = solve_from_scratch(matrix, _PIVOTS_PER_STRATEGY * side, deadline)
    return _behaviour(treeplexes, *found) if found else None


def solve_from_scratch(matrix: Floats, max_pivots: int, deadline: float) -> Weights | None:
    """Starts from empty supports, and first takes the columns that do best against uniform play."""
    m, n = matrix.shape
    tableau, variables = blank_tableau(m, n), np.arange(m + n)
    shift = fill_tableau(matrix, np.full(m, 1 / m), tableau)
    found = _pivoted(matrix, shift, tableau, variables[:m], variables[m:], max_pivots, deadline)
    # Of many equilibria, uniform play is the one to expect. If it is one, the objective is 1.
    if tableau[m, n] > 1 - 1e-9 and max(np.ptp(matrix.mean(axis)) for axis in (0, 1)) < _EVEN:
        return np.ones(m), np.ones(n)
    return found


def solve_from_guess(
    matrix: Floats, x: Floats, y: Floats, max_pivots: int, deadline: float
) -> Weights | None:
    """An equilibrium near `(x, y)`; None if pivoting fails."""
    row_payoffs, column_payoffs = blas.dgemv(1, matrix.T, y, trans=1), blas.dgemv(1, matrix.T, x)
    row_slacks = row_payoffs.max() - row_payoffs
    column_slacks = column_payoffs - column_payoffs.min()
    m, n = matrix.shape
    shift = fill_tableau(matrix, x, tableau := blank_tableau(m, n))
    rows, columns = _independent(tableau, *_guess_supports(x, y, row_slacks, column_slacks))
    _make_basic(tableau, rows, columns)

    basic, nonbasic = np.arange(m), m + np.arange(n)
    basic[rows], nonbasic[columns] = m + columns, rows
    primal = np.concatenate([row_slacks, y])[basic]
    dual = np.concatenate([x, column_slacks])[nonbasic]
    # The start must be strictly feasible, and is made uneven so that no two ratios tie.
    lift = 1e-3 * (1 + np.random.default_rng(0).random(m + n))
    tableau[:m, n + 1] = primal + lift[:m] * max(primal.mean(), 1e-6)
    tableau[m + 1, :n] = dual + lift[m:] * max(dual.mean(), 1e-6)
    return _pivoted(matrix, shift, tableau, basic, nonbasic, max_pivots, deadline)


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


def _make_basic(tableau: Floats, rows: Ints, columns: Ints) -> None:
    """Exchanges all these rows and columns at once."""
    inverse = scipy.linalg.inv(tableau[np.ix_(rows, columns)], check_finite=False)
    across, down = blas.dgemm(1, inverse, tableau[rows]), tableau[:, columns]
    across[:, columns] = inverse
    tableau[:, columns] = 0.0
    blas.dgemm(-1, across.T, down.T, 1, tableau.T, overwrite_c=True)
    tableau[rows] = across


def _pivoted(
    matrix: Floats,
    shift: float,
    tableau: Floats,
    basic: Ints,
    nonbasic: Ints,
    max_pivots: int,
    deadline: float,
) -> Weights | None:
    m, batch, ending = len(basic), math.ceil(_WORK_PER_CALL / tableau.size), UNFINISHED
    while ending == UNFINISHED and max_pivots > 0 and clock.now() < deadline:
        ending = follow_path(tableau, basic, nonbasic, min(batch, max_pivots))
        max_pivots -= batch
    if ending != OPTIMAL:
        return None
    equalise(matrix, shift, tableau, basic, nonbasic, weights := np.zeros(m + len(nonbasic)))
    return weights[:m], weights[m:]


def _behaviour(treeplexes: Treeplexes, x: Floats, y: Floats) -> Floats:
    weights, start = np.zeros(treeplexes[1].stop), treeplexes[1].start
    weights[: len(x)], weights[start : start + len(y)] = x, y
    return behaviour_of(treeplexes, weights)
