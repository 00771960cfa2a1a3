"""Turns OpenSpiel's failures into one clear error."""

import contextlib
import os
import sys
import tempfile
import threading
from collections.abc import Iterator

import pyspiel

from rm_openspiel.errors import GameError

# pybind11 turns the C++ library's own exceptions into these.
_FAILURES = (pyspiel.SpielError, RuntimeError, IndexError, OverflowError)


@contextlib.contextmanager
def explained(doing: str) -> Iterator[None]:
    """Raises an OpenSpiel failure as a `GameError` that says what we were `doing`."""
    try:
        yield
    except _FAILURES as error:
        reason = " ".join(str(error).split())[:300]
        raise GameError(f"OpenSpiel could not {doing}: {reason}") from error


@contextlib.contextmanager
def stderr_held_back() -> Iterator[None]:
    """Drops what is written to file descriptor 2, if the block fails.

    OpenSpiel prints each error there as well as raising it, sometimes at great length.
    """
    with contextlib.ExitStack() as stack:
        try:
            original = os.dup(2)
            stack.callback(os.close, original)
            held = stack.enter_context(tempfile.TemporaryFile())
        except OSError:  # No standard error, or nowhere to hold it.
            held = None
        # The descriptor is shared by all threads, so only one of them may move it.
        if held is None or threading.current_thread() is not threading.main_thread():
            yield
            return
        sys.stderr.flush()
        os.dup2(held.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(original, 2)
        held.seek(0)
        if output := held.read():
            os.write(2, output)
