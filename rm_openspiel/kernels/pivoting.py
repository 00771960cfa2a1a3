"""The parametric self-dual simplex method, for "maximise Σy subject to Ay ≤ 1, y ≥ 0".

`A` is an m×n matrix plus a `shift`. Variable i < m is the slack of row i, and variable m + j is yⱼ.
A *tableau* has a row for each of the m basic variables, and a column for each of the n others.
Column n holds the basic variables at the end of the path, and column n + 1 at its start. Rows m and
m + 1 hold the reduced costs likewise. Further columns are padding.
"""

import math

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.kernels.jit import helper, kernel
from rm_openspiel.kernels.simd import WIDTH, aligned, load, splat, store
from rm_openspiel.kernels.vectors import positive_part

OPTIMAL, UNFINISHED, STUCK = range(3)

_ZERO = 1e-13  # An entry that is negative by less counts as zero.
_SMALLEST_PIVOT = 1e-9
_REFINEMENTS = 3
_ALIGN_ABOVE = 2_000  # entries; on fewer, aligning costs more than it saves


def blank_tableau(m: int, n: int) -> Floats:
    """Each row fills whole vectors."""
    width = WIDTH * math.ceil((n + 2) / WIDTH)
    zeros = aligned if m * n > _ALIGN_ABOVE else np.zeros
    return zeros((m + 2) * width).reshape(m + 2, width)


@kernel
def fill_tableau(matrix: Floats, x: Floats, tableau: Floats) -> float:
    """Makes the slacks basic, and returns the shift at which the strategy `x` earns at least 1.

    The path starts with each column's cost at what `x` earns there beyond that.
    """
    m, n = matrix.shape
    for i in range(m):
        for j in range(n):
            tableau[m + 1, j] += x[i] * matrix[i, j]
    least = math.inf
    for j in range(n):
        least = tableau[m + 1, j] if tableau[m + 1, j] < least else least
    for j in range(n):
        tableau[m, j], tableau[m + 1, j] = -1.0, tableau[m + 1, j] - least + _lift(m + j)
    for i in range(m):
        for j in range(n):
            tableau[i, j] = matrix[i, j] + (1 - least)
        tableau[i, n], tableau[i, n + 1] = 1.0, 1 + _lift(i)
    return 1 - least


@kernel
def follow_path(tableau: Floats, basic: Ints, nonbasic: Ints, max_pivots: int) -> int:
    """Pivots at each point of the path where an entry reaches zero, and says how that ended."""
    m, n = len(basic), len(nonbasic)
    for _ in range(max_pivots):
        row, column, left = -1, -1, 0.0
        for i in range(m):
            at = _left_at_zero(tableau[i, n], tableau[i, n + 1])
            if at > left:
                row, left = i, at
        for j in range(n):
            at = _left_at_zero(tableau[m, j], tableau[m + 1, j])
            if at > left:
                column, left = j, at
        if left == 0.0:
            return OPTIMAL

        least = math.inf
        if column < 0:
            for j in range(n):
                ratio = _ratio(tableau[m, j], tableau[m + 1, j], left, -tableau[row, j])
                if ratio < least:
                    column, least = j, ratio
        else:
            for i in range(m):
                ratio = _ratio(tableau[i, n], tableau[i, n + 1], left, tableau[i, column])
                if ratio < least:
                    row, least = i, ratio
        if least == math.inf:
            return STUCK
        _exchange(tableau, row, column)
        basic[row], nonbasic[column] = nonbasic[column], basic[row]
    return UNFINISHED


@kernel
def equalise(
    matrix: Floats, shift: float, tableau: Floats, basic: Ints, nonbasic: Ints, weights: Floats
) -> None:
    """Turns zeros into the basis's x and y, end to end, free of the rounding that pivots pile up.

    The tableau holds the inverse of the supports' square, with which errors are corrected.
    """
    m, n = matrix.shape
    for _ in range(_REFINEMENTS):
        for j in range(n):  # The errors take the place of the path's start.
            tableau[m + 1, j] = 1.0
        for i in range(m):
            if basic[i] >= m:
                error, y = 1.0, weights[basic[i]]
                for j in range(n):
                    if nonbasic[j] < m:
                        payoff = matrix[nonbasic[j], basic[i] - m] + shift
                        error -= payoff * weights[nonbasic[j]]
                        tableau[m + 1, j] -= payoff * y
                tableau[i, n + 1] = error
        for i in range(m):
            if basic[i] >= m:
                change = 0.0
                for j in range(n):
                    if nonbasic[j] < m:
                        change += tableau[i, j] * tableau[m + 1, j]
                        weights[nonbasic[j]] += tableau[i, j] * tableau[i, n + 1]
                weights[basic[i]] += change
    for variable in range(m + n):
        weights[variable] = positive_part(weights[variable])


@helper(forceinline=True)
def _lift(variable: int) -> float:
    """The start must be strictly feasible, and so uneven that no two ratios tie."""
    return 1e-3 * (2 + math.sin(variable))


@helper(forceinline=True)
def _left_at_zero(end: float, start: float) -> float:
    """The share of the path that is left when an entry reaches zero."""
    if not end < -_ZERO:
        return 0.0
    return end / (end - start) if start > 0.0 else 1.0


@helper(forceinline=True)
def _ratio(end: float, start: float, left: float, rate: float) -> float:
    """How soon a rate uses up an entry, from where that share of the path is `left`."""
    return (end + left * (start - end)) / rate if rate > _SMALLEST_PIVOT else math.inf


@helper
def _exchange(tableau: Floats, row: int, column: int) -> None:
    height, width = tableau.shape
    pivot, tableau[row, column] = tableau[row, column], 1.0
    for j in range(width):
        tableau[row, j] /= pivot
    for i in range(height):
        factor = tableau[i, column]
        if i != row and factor != 0.0:
            for j in range(0, width, WIDTH):
                taken = splat(factor) * load(tableau, row * width + j, WIDTH)
                store(tableau, i * width + j, WIDTH, load(tableau, i * width + j, WIDTH) - taken)
            tableau[i, column] = -factor * tableau[row, column]
