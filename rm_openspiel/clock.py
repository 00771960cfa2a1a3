"""The time that runs are charged. It stands still while Numba compiles or loads a kernel."""

import contextlib
import threading
import time
from collections.abc import Iterator
from typing import Any

from numba.core import event


class _Pauses(threading.local):
    depth = 0
    since = 0.0
    seconds = 0.0


class _Pauser(event.Listener):
    def on_start(self, _: Any) -> None:
        if not _pauses.depth:
            _pauses.since = time.perf_counter()
        _pauses.depth += 1

    def on_end(self, _: Any) -> None:
        _pauses.depth -= 1
        if not _pauses.depth:
            _pauses.seconds += time.perf_counter() - _pauses.since


_pauses, _pauser = _Pauses(), _Pauser()
event.register("numba:compiler_lock", _pauser)


def now() -> float:
    """This thread's time, in seconds."""
    return time.perf_counter() - _pauses.seconds


@contextlib.contextmanager
def stopped() -> Iterator[None]:
    _pauser.on_start(None)
    try:
        yield
    finally:
        _pauser.on_end(None)
