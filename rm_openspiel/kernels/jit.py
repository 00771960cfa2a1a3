"""The decorators that compile: `kernel`, `helper` and `inlined`.

The first two take Numba's options, such as `forceinline` for what is too short to be worth a call.
`allocates=True` adds Numba's runtime, which `np.dot` needs even when given its output.
"""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, overload

from numba import extending

from rm_openspiel.kernels.cache import keep_on_disk
from rm_openspiel.kernels.compiling import njit
from rm_openspiel.kernels.digest import source_digest
from rm_openspiel.kernels.linking import LinkOnly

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

_HELPER = {"no_cpython_wrapper": True, "pipeline_class": LinkOnly}
LINKED: Any = _OPTIONS | _HELPER  # a helper's, for `overload`

# Numba checks only a kernel's own file for changes, not the files of its helpers.
# With this digest in every cached name, an edit to any of them compiles afresh.
_DIGEST = source_digest(Path(__file__).parents[1])


class _Decorator:
    """Used bare or with options, like `numba.njit`."""

    def __init__(self, compile_with: Callable[[Any, dict[str, Any]], Any]) -> None:
        self._compile_with = compile_with

    @overload
    def __call__(self, function: Function, **options: bool) -> Function: ...
    @overload
    def __call__(self, **options: bool) -> Callable[[Function], Function]: ...
    def __call__(self, function: Any = None, **options: bool) -> Any:
        if function is None:
            return functools.partial(self, **options)
        runtime = {"_nrt": options.pop("allocates", False)}
        return self._compile_with(function, _OPTIONS | runtime | options)


@_Decorator
def kernel(function: Any, options: dict[str, Any]) -> Any:
    """A function that Python calls. Its machine code is cached on disk."""
    function.__qualname__ += f"_{_DIGEST:08x}"
    compiled = njit(function, options, announced=True)
    keep_on_disk(compiled, function)
    return compiled


@_Decorator
def helper(function: Any, options: dict[str, Any]) -> Any:
    """A function that only kernels call. It is cached as part of them."""
    return njit(function, options | _HELPER)


def inlined(function: Function) -> Function:
    """A helper that is pasted into its callers before typing, which lets it return a slice."""
    return njit(function, _OPTIONS | {"inline": "always"})


def implements(generic: Callable[..., Any], kind: type) -> Callable[[Function], Function]:
    """Makes a function what kernels run for `generic`, if its first argument is of this kind.

    Kernels are compiled for each kind apart, so one kind costs the others nothing.
    """

    def register(function: Function) -> Function:
        @extending.overload(generic, jit_options=LINKED, strict=False)
        def choose(first: Any, *_: Any) -> Any:
            return function if getattr(first, "instance_class", None) is kind else None

        return function

    return register


def named(function: Function, origin: Callable[..., Any]) -> Function:
    """Names a closure after what it was made from: cached machine code is linked by name."""
    function.__qualname__ += origin.__qualname__.rpartition(".")[2]
    return function
