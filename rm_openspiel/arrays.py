"""The array types used throughout the package, and small tools for them."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Arrays = dict[str, Any]  # by their names in a file
Header = dict[str, Any]  # what a file holds as JSON

_CHUNK = 2**22


def starts_of(lengths: Any) -> Ints:
    """Where each of several runs begins when they are laid end to end, and the total."""
    starts = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=starts[1:])
    return starts


def positions_within(lengths: Ints) -> Ints:
    """Numbers the items of each run from zero: [2, 3] gives [0, 1, 0, 1, 2]."""
    starts = starts_of(lengths)
    return np.arange(starts[-1]) - np.repeat(starts[:-1], lengths)


def dot(a: Floats, b: Floats) -> float:
    """`a @ b` would wake the threads of BLAS, which takes milliseconds and then slows ours."""
    return float(np.einsum("i,i->", a, b))


def scattered(values: Any, order: Ints) -> Any:
    """The array whose entries, taken in this order, are `values`."""
    if values.shape != order.shape:
        raise ValueError(f"{len(values):,} entries where {len(order):,} belong")
    array = np.empty_like(values)
    array[order] = values
    return array


def within(indices: Ints, low: Any, high: int) -> bool:
    return indices.dtype.kind in "iu" and bool(((low <= indices) & (indices < high)).all())


def require(condition: Any, part: str) -> None:
    """For arrays that come from a file: kernels check no index."""
    if not condition:
        raise ValueError(f"inconsistent {part}")


def chunks_of(vector: Any) -> Iterator[Any]:
    """Slices of some megabytes, for a vector that may not be in memory."""
    return (vector[start : start + _CHUNK] for start in range(0, vector.shape[0], _CHUNK))
