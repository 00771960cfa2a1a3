"""The life of a whole process. Ctrl-C gives a traceback until it begins, so imports are few."""

from __future__ import annotations

import gc
import importlib
import os
import signal
import sys

from rm_openspiel.cli import status

TYPE_CHECKING = False  # Type checkers take it as true, and `typing` is slow to import.
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import NoReturn


def run_process(work: Callable[[], int], imports: Sequence[str]) -> NoReturn:
    """Imports the slow modules, does the work, and exits with its status."""
    for number in signal.SIGINT, signal.SIGTERM:
        signal.signal(number, _exit_at_once)
    from rm_openspiel.cli.interrupts import raising_on_signals
    from rm_openspiel.cli.streams import guard_streams

    output = guard_streams()
    try:
        for name in imports:
            importlib.import_module(name)
        gc.freeze()  # The imports stay to the end, so collections need not sweep them.
        with raising_on_signals():
            code = work()
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        code = status.INTERRUPTED

    output.flush()
    # A broken pipe is no failure: the reader, `head` for instance, has seen enough.
    if output.failure and not isinstance(output.failure, BrokenPipeError):
        reason = output.failure.strerror
        print(f"error: Cannot write to standard output: {reason}.", file=sys.stderr)
        if code != status.INTERRUPTED:
            code = status.BAD_INPUT
    sys.stderr.flush()
    if code == status.INTERRUPTED:
        os._exit(code)  # Without waiting for a thread that is deep in compiled code.
    sys.exit(code)


def _exit_at_once(*_: object) -> NoReturn:
    """For when there is nothing to save. An exception could crash a half-imported extension."""
    try:
        os.write(2, b"Interrupted.\n")
    finally:
        os._exit(status.INTERRUPTED)
