"""Vector arithmetic in place, since NumPy's own expressions allocate."""

import math

from rm_openspiel.arrays import Floats
from rm_openspiel.kernels.jit import helper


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
def inner(a: Floats, b: Floats) -> float:
    total = 0.0
    for i in range(len(a)):
        total += a[i] * b[i]
    return total


@helper
def distance(a: Floats, b: Floats) -> float:
    total = 0.0
    for i in range(len(a)):
        difference = a[i] - b[i]
        total += difference * difference
    return math.sqrt(total)


@helper
def count_nonzero(vector: Floats) -> int:
    count = 0
    for i in range(len(vector)):
        count += vector[i] != 0.0
    return count
