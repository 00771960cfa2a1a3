"""Ctrl-C and SIGTERM while a command runs."""

import contextlib
import signal
import sys
import threading
from collections.abc import Iterator
from typing import Any

from rm_openspiel.errors import GameError

_STOP_SIGNALS = signal.SIGINT, signal.SIGTERM
_RETRY_SECONDS = 0.02


@contextlib.contextmanager
def raising_on_signals() -> Iterator[None]:
    """Raises `KeyboardInterrupt`, and keeps it from being lost or surfacing as another error."""
    heard: list[int] = []
    retries: list[threading.Timer] = []

    def interrupt(number: int, _: Any) -> None:
        heard.append(number)
        raise KeyboardInterrupt

    def retry_if_lost(lost: Any) -> None:
        """In a finaliser or a callback of the compiler's, Python would print it and go on."""
        if not isinstance(lost.exc_value, KeyboardInterrupt):
            previous_hook(lost)
            return
        retries.append(threading.Timer(_RETRY_SECONDS, signal.raise_signal, [signal.SIGINT]))
        retries[-1].start()

    previous = {number: signal.signal(number, interrupt) for number in _STOP_SIGNALS}
    previous_hook, sys.unraisablehook = sys.unraisablehook, retry_if_lost
    try:
        yield
    except Exception as error:
        if heard and not isinstance(error, GameError):  # The compiler wraps what it catches.
            raise KeyboardInterrupt from error
        raise
    finally:
        for retry in retries:
            retry.cancel()
        sys.unraisablehook = previous_hook
        for number, handler in previous.items():
            signal.signal(number, handler)
