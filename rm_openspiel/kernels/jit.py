"""How kernels are compiled and cached."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from rm_openspiel.kernels.cache import keep_on_disk
from rm_openspiel.kernels.compiling import njit

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {
    # Any of these flags would let results depend on how a kernel was inlined or cached, or
    # lose a NaN. Sums that must be fast spell out their order: see `simd.py`.
    "fastmath": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    # Without Numba's runtime, slices cost no reference counting and allocating cannot compile.
    "_nrt": False,
}

LINKED: Any = _OPTIONS | {"no_cpython_wrapper": True}  # a helper's, for `overload`

# Numba checks only a kernel's own file for changes, not the files of its helpers.
# With this digest in every cached name, an edit to any of them compiles afresh.
_SOURCES = sorted(Path(__file__).parent.rglob("*.py"))
_DIGEST = zlib.crc32(b"".join(path.read_bytes() for path in _SOURCES))


def kernel(function: Function, **options: Any) -> Function:
    """Compiles a function that Python calls, and caches the machine code on disk."""
    function.__qualname__ += f"_{_DIGEST:08x}"
    compiled = _compiled(function, **options)
    keep_on_disk(compiled, function)
    return compiled


def unlocked_kernel(function: Function) -> Function:
    """A kernel that gives up the interpreter's lock."""
    return kernel(function, nogil=True)


def helper(function: Function) -> Function:
    """Compiles a function that only kernels call. It is cached as part of them."""
    return _compiled(function, no_cpython_wrapper=True)


def brief(function: Function) -> Function:
    """A helper that is too short to be worth a call."""
    return _compiled(function, no_cpython_wrapper=True, forceinline=True)


def inlined(function: Function) -> Function:
    """A helper that is pasted into its callers, which lets it return a slice."""
    return _compiled(function, inline="always")


def allocating_kernel(function: Function) -> Function:
    """A kernel that has Numba's runtime."""
    return kernel(function, _nrt=True)


def allocating_helper(function: Function) -> Function:
    """A helper that has Numba's runtime, which `np.dot` needs even when given its output."""
    return _compiled(function, no_cpython_wrapper=True, _nrt=True)


def named(function: Function, origin: Callable[..., Any]) -> Function:
    """Names a closure after what it was made from: cached machine code is linked by name."""
    function.__qualname__ += origin.__qualname__.rpartition(".")[2]
    return function


def _compiled(function: Function, **options: Any) -> Function:
    return cast(Function, njit(function, _OPTIONS | options))
