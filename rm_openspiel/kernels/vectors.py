"""Vector arithmetic in place, since NumPy's own expressions allocate."""

import math

from rm_openspiel.arrays import Floats
from rm_openspiel.kernels.jit import helper
from rm_openspiel.kernels.simd import WIDTH, extract, horizontal_sum, load, splat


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


@helper
def inner(a: Floats, b: Floats) -> float:
    sums = splat(0.0)
    for i in range(0, len(a), WIDTH):
        sums = sums + load(a, i, len(a) - i) * load(b, i, len(a) - i)
    return extract(horizontal_sum(sums), 0)


@helper
def distance(a: Floats, b: Floats) -> float:
    sums = splat(0.0)
    for i in range(0, len(a), WIDTH):
        difference = load(a, i, len(a) - i) - load(b, i, len(a) - i)
        sums = sums + difference * difference
    return math.sqrt(extract(horizontal_sum(sums), 0))


@helper
def count_nonzero(vector: Floats) -> int:
    count = 0
    for i in range(len(vector)):
        count += vector[i] != 0.0
    return count
