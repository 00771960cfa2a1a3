"""Tells the user why a call is slow, when kernels have to be compiled."""

import contextlib
import sys

from rm_openspiel.executors import is_child_process

_FIRST_TIME = "Compiling kernels for this machine. This takes some seconds, the first time only."
_EVERY_TIME = (
    "Compiling kernels takes some seconds on every run, because their cache cannot be written. "
    "Set NUMBA_CACHE_DIR to a writable folder."
)

_said: set[str] = set()


def announce_compiling(cached: bool) -> None:
    """Once in a process, and once more if the cache then turns out not to be writable."""
    message = _FIRST_TIME if cached else _EVERY_TIME
    if _said & {message, _EVERY_TIME} or is_child_process() or sys.stderr is None:
        return
    _said.add(message)
    with contextlib.suppress(OSError, ValueError):  # A full or closed stream stops no work.
        print(message, file=sys.stderr, flush=True)
