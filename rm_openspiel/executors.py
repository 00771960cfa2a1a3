"""Work on other processes, behind the standard `Executor` interface."""

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any, TypeVar

from rm_openspiel.errors import GameError, require_count

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

# A forked worker starts in milliseconds and inherits games that cannot be pickled.
# Only on Linux is forking safe.
_FORKS = sys.platform == "linux"
_CONNECT_SECONDS = 5

_inherited: Any = None  # in a worker: what `local_processes` was given to share


def usable_cores() -> int:
    """The number of processes that `map_forked` can keep busy."""
    return len(os.sched_getaffinity(0)) if _may_fork() else 1


def _may_fork() -> bool:
    """A process or thread that is itself a worker leaves the cores to its pool."""
    on_main_thread = threading.current_thread() is threading.main_thread()
    return _FORKS and on_main_thread and multiprocessing.parent_process() is None


@contextlib.contextmanager
def open_executor(workers: int = 1, scheduler: str | None = None) -> Iterator[Executor]:
    """This process, a pool of local ones, or the Dask cluster at the address `scheduler`."""
    if require_count("workers", workers, minimum=1) > 1 and scheduler:
        raise GameError("Give either a number of workers or a scheduler, not both.")
    if scheduler:
        with _dask_client(scheduler) as client:
            yield client.get_executor(pure=False)
    elif workers > 1:
        with local_processes(workers) as pool:
            yield pool
    else:
        yield _InProcess()


class _InProcess(Executor):
    def submit(self, function: Any, /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = Future()
        _fulfil(future, lambda: function(*args, **kwargs))
        return future


def _fulfil(future: Future[Any], function: Callable[..., Any], *args: Any) -> None:
    try:
        future.set_result(function(*args))
    except Exception as error:
        future.set_exception(error)


def _dask_client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise GameError("A scheduler needs Dask: pip install '.[cluster]' in a clone.") from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise GameError(f"Cannot reach a Dask scheduler at {address}: {error}") from None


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


@contextlib.contextmanager
def map_forked(
    function: Callable[[Item], Outcome], items: Sequence[Item], workers: int
) -> Iterator[Iterator[Outcome]]:
    """Starts a `map` on forked processes, which inherit `function` unpickled.

    With no workers, or where forking is unsafe, the outcomes are computed as they are read.
    """
    if workers == 0 or not _may_fork():
        yield map(function, items)
        return
    with local_processes(workers, function) as pool:
        # Not `pool.map`: it cancels futures on failure, which trips a pool that is being killed.
        futures = [pool.submit(_call_inherited, item) for item in items]
        try:
            yield (futures.pop(0).result() for _ in items)
        except BrokenProcessPool:
            raise GameError("A worker process died: the game crashed, or memory ran out.") from None


def map_threaded(function: Callable[[Item], Outcome], items: Sequence[Item]) -> list[Outcome]:
    """`map` with a thread each, for long calls that release the interpreter's lock.

    The caller only waits, so it sees Ctrl-C. The threads are daemons, unlike a
    `ThreadPoolExecutor`'s, so that it need not wait for them then.
    """

    futures: list[Future[Outcome]] = [Future() for _ in items]
    for future, item in zip(futures, items, strict=True):
        threading.Thread(target=_fulfil, args=(future, function, item), daemon=True).start()
    return [future.result() for future in futures]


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
