"""Sorting by small whole numbers."""

import numpy as np

from rm_openspiel.arrays import Ints
from rm_openspiel.kernels.jit import helper


@helper(allocates=True)
def sorted_by(keys: Ints, order: Ints) -> Ints:
    """`order`, stably sorted by the keys of its items. No key is negative."""
    top = 0
    for key in keys:
        top = max(top, key)
    starts = np.zeros(top + 2, np.int64)
    for item in order:
        starts[keys[item] + 1] += 1
    for key in range(top):
        starts[key + 1] += starts[key]
    result = np.empty(len(order), np.int64)
    for item in order:
        result[starts[keys[item]]] = item
        starts[keys[item]] += 1
    return result


@helper(allocates=True)
def counting(stop: int) -> Ints:
    """`np.arange`, which is slow to compile."""
    numbers = np.empty(stop, np.int64)
    for i in range(stop):
        numbers[i] = i
    return numbers
