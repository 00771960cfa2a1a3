"""Size limits. Input past one of them is refused before the work starts."""

import contextlib
import math
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from rm_openspiel.cgroups import memory_limits
from rm_openspiel.errors import GameError, approximately

MAX_HISTORIES = 20_000_000
MAX_PLAYERS = 30  # in a Gambit file, where each may be an axis of an array
MAX_PURE_STRATEGIES = 1_000_000
MAX_TABLE_SETS = 2_000_000  # of a game that was built without a walk, to list them by string
MAX_DENSE_BYTES = 2 * 2**30
MAX_TEXT_BYTES = 256 * 2**20

# form="auto" takes the normal form up to this many reduced pure strategies per player.
AUTO_PURE_STRATEGIES = 10_000
# verify=None calls OpenSpiel's evaluator up to this many histories.
AUTO_VERIFY_HISTORIES = 1_000_000
# OpenSpiel walks or scores a game of this size in a fraction of a second.
QUICK_HISTORIES = 30_000
# Where time is what counts, a history of a game written in Python weighs this much more.
PYTHON_GAME_SLOWNESS = 20
# OpenSpiel reads and evaluates trees by recursion in C++, where a full stack is a crash.
MAX_RECURSION_DEPTH = 2_000

_STATUS = Path("/proc/self/status")


def require_dense_fits(what: str, shape: tuple[int, ...], advice: str) -> None:
    """Refuses a dense float64 array that is larger than the limit."""
    rows, columns = shape
    size = 8 * rows * columns
    if size > MAX_DENSE_BYTES:
        raise GameError(
            f"{what} is {rows:,}×{columns:,} and would take {size / 2**30:,.1f} GiB; "
            f"the limit is {MAX_DENSE_BYTES / 2**30:g} GiB. {advice}"
        )


def require_memory(
    what: str, least: float, advice: str = "", sequences: int = 0, needed: int = 0
) -> None:
    """Refuses unless `least` bytes fit. The message may speak of more that are `needed`."""
    if least > (memory := usable_memory()):
        subject = (
            f"its estimated {approximately(math.log(sequences))} sequences" if sequences else "it"
        )
        gibibytes = approximately(math.log(needed or least) - math.log(2**30))
        raise GameError(
            f"{what} is too big: {subject} would take about {gibibytes} GiB of memory, and there "
            f"are {memory / 2**30:.3g} GiB. {advice}".strip()
        )


def usable_memory() -> int:
    """The machine's bytes, or fewer in a container or under `ulimit`. If unknown, a laptop's."""
    machine = 16 * 2**30
    with contextlib.suppress(AttributeError, ValueError, OSError):
        machine = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return min([machine, *memory_limits(), *_left_under_ulimit()])


def _left_under_ulimit() -> Iterator[int]:
    """These limits count address space, of which the libraries alone take a great deal."""
    if sys.platform != "linux":
        return
    import resource

    for kind, field in (resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData"):
        if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            yield max(limit - _bytes_in_use(field), 0)


def _bytes_in_use(field: str) -> int:
    with contextlib.suppress(OSError):
        if found := re.search(rf"{field}:\s*(\d+) kB".encode(), _STATUS.read_bytes()):
            return 1024 * int(found[1])
    return 0
