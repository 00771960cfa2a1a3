"""What surrounds the compiling of our functions, and not of the user's own."""

import contextlib
import gc
from collections.abc import Callable, Iterator
from typing import Any

import numba
from numba.core import event

from rm_openspiel.kernels.notice import announce_compiling

_config: Any = numba.config  # Its settings are made at run time.


def njit(function: Callable[..., Any], options: dict[str, Any], announced: bool = False) -> Any:
    """`numba.njit`, even under `NUMBA_DISABLE_JIT`: LLVM's intrinsics cannot run as Python."""
    with _jit_enabled():
        dispatcher = numba.njit(**options)(function)
    _listener.ours[dispatcher] = announced
    return dispatcher


@contextlib.contextmanager
def _jit_enabled() -> Iterator[None]:
    disabled, _config.DISABLE_JIT = _config.DISABLE_JIT, 0
    try:
        yield
    finally:
        _config.DISABLE_JIT = disabled


@contextlib.contextmanager
def _collector_paused() -> Iterator[None]:
    """The compiler makes millions of objects, which the collector would go through many times."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


class _Listener(event.Listener):
    """Hears of each function that is not in the cache. Numba compiles on one thread at a time."""

    def __init__(self) -> None:
        self.ours: dict[Any, bool] = {}  # whether each is announced
        self._outermost: Any = None
        self._settings = contextlib.ExitStack()

    def on_start(self, compiling: Any) -> None:
        dispatcher = compiling.data["dispatcher"]
        if self._outermost is None and dispatcher in self.ours:
            if self.ours[dispatcher]:
                announce_compiling(cached=dispatcher.stats.cache_path is not None)
            _config.reload_config()  # The compiler would, and so undo the next line.
            # Numba's own `len`, `max` and so on are jitted as they are first met.
            self._settings.enter_context(_jit_enabled())
            self._settings.enter_context(_collector_paused())
            self._outermost = compiling.data

    def on_end(self, compiling: Any) -> None:
        if compiling.data is self._outermost:
            self._outermost = None
            self._settings.close()


_listener = _Listener()
event.register("numba:compile", _listener)
