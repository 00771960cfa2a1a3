"""Calls a kernel without Numba's dispatch, which takes longer than a pass over a small tree."""

import functools
from collections.abc import Callable
from typing import Any

import numba
import numpy as np


class DirectCalls:
    """Kernels with their first argument fixed. Nothing checks the others.

    Every array must be flat, contiguous float64, and a number must keep the type it first had.
    """

    def __init__(self, first: Any) -> None:
        self._first = first
        self._entries: dict[Any, Callable[..., Any]] = {}

    def __call__(self, kernel: Any, *arguments: Any) -> Any:
        if kernel not in self._entries:
            types = (
                numba.float64[::1] if isinstance(argument, np.ndarray) else numba.typeof(argument)
                for argument in (self._first, *arguments)
            )
            self._entries[kernel] = functools.partial(kernel.compile(tuple(types)), self._first)
        return self._entries[kernel](*arguments)
