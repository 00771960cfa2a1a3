"""Vector arithmetic in place, since NumPy's own expressions allocate."""

import math
from collections.abc import Callable

import numpy as np

from rm_openspiel.arrays import Floats
from rm_openspiel.kernels.jit import helper, inlined, named


@helper
def fill(out: Floats, value: float) -> None:
    for i in range(len(out)):
        out[i] = value


@helper
def copy(source: Floats, out: Floats) -> None:
    for i in range(len(out)):
        out[i] = source[i]


@helper
def add_scaled(out: Floats, factor: float, vector: Floats) -> None:
    for i in range(len(out)):
        out[i] += factor * vector[i]


@helper
def larger(a: float, b: float) -> float:
    """Unlike `max`, it is NaN if either is."""
    return b if b > a or b != b else a


@helper
def positive_part(value: float) -> float:
    """NaN stays NaN."""
    return 0.0 if value <= 0.0 else value


def _sum_of(term: Callable[[float, float], float]) -> Callable[[Floats, Floats], float]:
    """Makes a helper for Σ term(a[i], b[i]), in four running sums that the processor overlaps."""

    def summed(a: Floats, b: Floats) -> float:
        # Unsigned indices spare Numba's check for negative ones.
        one, two, three, four = np.uint64(1), np.uint64(2), np.uint64(3), np.uint64(4)
        i, length = np.uint64(0), np.uint64(len(a))
        first = second = third = fourth = 0.0
        while i + four <= length:
            first += term(a[i], b[i])
            second += term(a[i + one], b[i + one])
            third += term(a[i + two], b[i + two])
            fourth += term(a[i + three], b[i + three])
            i += four
        while i < length:
            first += term(a[i], b[i])
            i += one
        return (first + second) + (third + fourth)

    return helper(named(summed, term))


@inlined
def _product(x: float, y: float) -> float:
    return x * y


@inlined
def _squared_difference(x: float, y: float) -> float:
    return (x - y) * (x - y)


@inlined
def _first(x: float, _: float) -> float:
    return x


inner = _sum_of(_product)
_squared_distance = _sum_of(_squared_difference)
_sum_of_first = _sum_of(_first)


@inlined
def total_of(vector: Floats) -> float:
    return _sum_of_first(vector, vector)


@inlined
def distance(a: Floats, b: Floats) -> float:
    return math.sqrt(_squared_distance(a, b))


@helper
def count_nonzero(vector: Floats) -> int:
    count = 0
    for i in range(len(vector)):
        count += vector[i] != 0.0
    return count
