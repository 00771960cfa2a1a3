"""The pivots of the parametric self-dual simplex method.

A *tableau* has a row for each of the m basic variables, and a column for each of the n others.
Column n holds the basic variables at the end of the path, and column n + 1 at its start. Rows m and
m + 1 hold the reduced costs likewise. Further columns are padding.
"""

import math

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.kernels.jit import helper, kernel
from rm_openspiel.kernels.simd import WIDTH, aligned, load, splat, store

OPTIMAL, UNFINISHED, STUCK = range(3)

_ZERO = 1e-13  # An entry that is negative by less counts as zero.
_SMALLEST_PIVOT = 1e-9


def blank_tableau(m: int, n: int) -> Floats:
    """Each row fills whole vectors."""
    width = WIDTH * math.ceil((n + 2) / WIDTH)
    return aligned((m + 2) * width).reshape(m + 2, width)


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
