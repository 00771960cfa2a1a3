"""Lets a step finish before Ctrl-C takes effect, so that a checkpoint never holds half of one."""

import contextlib
import signal
import threading
from collections.abc import Iterator
from typing import Any


@contextlib.contextmanager
def held_signals() -> Iterator[list[int]]:
    """Yields the signals that wait for the block to end. A second one does not wait."""
    held: list[int] = []
    numbers = signal.SIGINT, signal.SIGTERM
    is_main = threading.current_thread() is threading.main_thread()
    handlers: dict[int, Any] = {
        n: h for n in numbers if is_main and callable(h := signal.getsignal(n))
    }

    def hold(number: int, frame: Any) -> None:
        held.append(number)
        if len(held) > 1:
            held.clear()
            handlers[number](number, frame)

    try:
        for number in handlers:
            signal.signal(number, hold)
        yield held
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
    for number in held:
        handlers[number](number, None)
