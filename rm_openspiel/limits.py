"""Size limits. Input past one of them is refused before the work starts."""

import contextlib
import os
from pathlib import Path

from rm_openspiel.errors import GameError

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


def require_dense_fits(what: str, shape: tuple[int, ...], advice: str) -> None:
    """Refuses a dense float64 array that is larger than the limit."""
    rows, columns = shape
    size = 8 * rows * columns
    if size > MAX_DENSE_BYTES:
        raise GameError(
            f"{what} is {rows:,}×{columns:,} and would take {size / 2**30:,.1f} GiB; "
            f"the limit is {MAX_DENSE_BYTES / 2**30:g} GiB. {advice}"
        )


def usable_memory() -> int:
    """The machine's bytes, or fewer in a container. Where that is unknown, a laptop's."""
    limits = []
    with contextlib.suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    with contextlib.suppress(ValueError, OSError):
        limits.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return min(limits, default=16 * 2**30)
