"""Standard streams on which writing cannot fail, so that a command always runs to its end."""

import contextlib
import io
import os
import sys
from typing import Any, TextIO


class GuardedStream:
    """Notes the first failure of a text stream, and discards all that follows."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.failure: OSError | None = None

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
        except OSError as error:
            self._give_up(error)
        return len(text)

    def flush(self) -> None:
        try:
            self._stream.flush()
        except OSError as error:
            self._give_up(error)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def _give_up(self, error: OSError) -> None:
        self.failure = self.failure or error
        # What is still buffered must go somewhere, or Python complains as it exits.
        with contextlib.suppress(OSError), open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), self._stream.fileno())


def guard_streams() -> GuardedStream:
    """Guards standard output and standard error from now on, and returns the former."""
    _occupy_closed_descriptors()
    output, errors = _guarded(sys.stdout, 1), _guarded(sys.stderr, 2)
    sys.stdout, sys.stderr = output, errors
    return output


def _occupy_closed_descriptors() -> None:
    """Otherwise a file that we save could become descriptor 1 or 2, and be printed to."""
    for descriptor, mode in enumerate([os.O_RDONLY, os.O_RDONLY, os.O_WRONLY]):
        try:
            os.fstat(descriptor)
        except OSError:
            # This takes the lowest free number. Output stays unwritable, so that its loss shows.
            os.set_inheritable(os.open(os.devnull, mode), True)


def _guarded(stream: TextIO | None, descriptor: int) -> GuardedStream:
    stream = stream or open(descriptor, "w", encoding="utf-8", closefd=False)  # noqa: SIM115
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(errors="backslashreplace")
    return GuardedStream(stream)
