"""Work on other processes, behind the standard `Executor` interface."""

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from typing import Any, TypeVar

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

# A forked worker starts in milliseconds and inherits games that cannot be pickled.
# Only on Linux is forking safe.
_FORKS = sys.platform == "linux"

_inherited: Any = None  # in a worker: what `local_processes` was given to share


def usable_cores() -> int:
    """The number of processes that `map_forked` can keep busy."""
    if not _FORKS or multiprocessing.current_process().daemon or multiprocessing.parent_process():
        return 1
    return len(os.sched_getaffinity(0))


@contextlib.contextmanager
def local_processes(workers: int, shared: Any = None) -> Iterator[Executor]:
    """A pool whose workers are stopped at once if the block fails or is interrupted."""
    context = multiprocessing.get_context("fork" if _FORKS else "spawn")
    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(workers, context, _start_worker, (shared,)) as pool:
        try:
            yield pool
        except BaseException:
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()
            raise


def map_forked(
    function: Callable[[Item], Outcome], items: Sequence[Item], workers: int
) -> Iterator[Outcome]:
    """`map` on forked processes, or in this one if `workers` is 0. `function` is not pickled."""
    if workers == 0 or not _FORKS or multiprocessing.current_process().daemon:
        yield from map(function, items)
        return
    with local_processes(workers, function) as pool:
        # Not `pool.map`: it cancels futures on failure, which trips a pool that is being killed.
        futures = [pool.submit(_call_inherited, item) for item in items]
        while futures:
            yield futures.pop(0).result()


def _start_worker(shared: Any) -> None:
    global _inherited
    _inherited = shared
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to answer.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    """A pool's workers would otherwise wait for ever after their parent is killed."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _call_inherited(item: Any) -> Any:
    return _inherited(item)
