"""Lets the csv module read a field of any length."""

import contextlib
import csv
import threading
from collections.abc import Iterator

_LOCK = threading.RLock()
_LONGEST = 2**31 - 1  # The limit is a C long, which has 32 bits on Windows.


@contextlib.contextmanager
def long_fields() -> Iterator[None]:
    """The limit belongs to the whole process, so it is put back afterwards."""
    with _LOCK:
        previous = csv.field_size_limit(_LONGEST)
        try:
            yield
        finally:
            csv.field_size_limit(previous)
