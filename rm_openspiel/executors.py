"""Work on other processes, threads and machines."""

import contextlib
import functools
import multiprocessing
import operator
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from typing import Any, TypeVar

from rm_openspiel.cgroups import core_limits
from rm_openspiel.errors import GameError, GameWarning, require_count

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

# A forked worker starts in milliseconds and inherits games that cannot be pickled.
# Only on Linux is forking safe.
_FORKS = sys.platform == "linux"
_THREADS = "RM_OPENSPIEL_THREADS"
_CONNECT_SECONDS = 5
_IDLE_SECONDS = 2
_PATIENCE_SECONDS = 20

_granted = threading.local()
_inherited: Any = None  # in a worker: what `local_processes` was given to share


class ClusterError(GameError):
    """The cluster failed, and not the work that it was given."""


def usable_cores() -> int:
    """The number of processes that `map_forked` can keep busy."""
    return _cores() if _may_fork() else 1


def usable_threads() -> int:
    """The threads that kernels may use."""
    if cap := os.environ.get(_THREADS):
        if not cap.strip().isdecimal() or int(cap) < 1:
            raise GameError(f"{_THREADS} must be a whole number of at least 1; got {cap!r}.")
        return int(cap)
    return getattr(_granted, "threads", 0) or (1 if _is_worker() else _cores())


@contextlib.contextmanager
def using_threads(threads: int) -> Iterator[None]:
    """For a worker that has its pool's threads to itself."""
    _granted.threads = threads
    try:
        yield
    finally:
        del _granted.threads


def is_child_process() -> bool:
    """Whether this process belongs to a pool: ours, Dask's or the user's."""
    return multiprocessing.parent_process() is not None


def _cores() -> int:
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    return min([cores, *_quotas()])


@functools.cache  # Each call of a large game's kernels asks.
def _quotas() -> list[int]:
    return list(core_limits())


def _may_fork() -> bool:
    return _FORKS and not _is_worker()


def _is_worker() -> bool:
    """A process or thread that is itself a worker leaves the cores to its pool."""
    on_main_thread = threading.current_thread() is threading.main_thread()
    return not on_main_thread or is_child_process()


def require_one_place(workers: int, scheduler: str | None) -> None:
    if require_count("workers", workers, minimum=1) > 1 and scheduler:
        raise GameError("Give either a number of workers or a scheduler, not both.")


@contextlib.contextmanager
def perform(
    tasks: Sequence[Callable[[], Outcome]], workers: int = 1, scheduler: str | None = None
) -> Iterator[Iterator[tuple[int, Future[Outcome]]]]:
    """Runs tasks in this process, on local ones, or on the Dask cluster at `scheduler`.

    Yields each task's number and its future, as they finish.
    """
    require_one_place(workers, scheduler)
    if scheduler:
        with dask_client(scheduler) as client:
            executor = client.get_executor(pure=False)
            running = {executor.submit(operator.call, task): n for n, task in enumerate(tasks)}
            yield _as_finished(running, _WorkerWatch(client, scheduler).check)
    elif workers > 1:
        # Forked workers inherit the tasks, and so play the user's own game, not a copy.
        with local_processes(workers, functools.partial(_call_numbered, tasks)) as pool:
            running = {pool.submit(_call_inherited, n): n for n in range(len(tasks))}
            yield _as_finished(running, lambda: None)
    else:
        yield enumerate(map(_performed, tasks))


def _call_numbered(tasks: Sequence[Callable[[], Outcome]], number: int) -> Outcome:
    return tasks[number]()


def _performed(task: Callable[[], Outcome]) -> Future[Outcome]:
    future: Future[Outcome] = Future()
    _fulfil(future, task)
    return future


def _as_finished(
    running: dict[Future[Outcome], int], when_idle: Callable[[], None]
) -> Iterator[tuple[int, Future[Outcome]]]:
    """Empties `running`, so that an outcome is freed once it is used."""
    while running:
        done, _ = wait(running, _IDLE_SECONDS, FIRST_COMPLETED)
        yield from ((running.pop(future), future) for future in done)
        if not done:
            when_idle()


class _WorkerWatch:
    """Speaks up when a cluster has no workers, and in the end stops waiting for them."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._empty_since: float | None = None

    def check(self) -> None:
        problem = f"The Dask scheduler at {self._address} has no workers."
        if self._client.nthreads():
            self._empty_since = None
        elif self._empty_since is None:
            self._empty_since = time.monotonic()
            warnings.warn(f"{problem} Waiting {_PATIENCE_SECONDS} s for one.", GameWarning, 2)
        elif time.monotonic() - self._empty_since > _PATIENCE_SECONDS:
            raise ClusterError(f"{problem} Start some with: dask worker {self._address}")


def await_workers(client: Any, address: str) -> None:
    watch = _WorkerWatch(client, address)
    while not client.nthreads():
        time.sleep(_IDLE_SECONDS)
        watch.check()


def _fulfil(future: Future[Any], function: Callable[..., Any], *args: Any) -> None:
    try:
        future.set_result(function(*args))
    except Exception as error:
        future.set_exception(error)


def dask_client(address: str, **options: Any) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise ClusterError("A scheduler needs Dask: pip install '.[cluster]' in a clone.") from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False, **options)
    except (OSError, ValueError) as error:
        raise ClusterError(f"Cannot reach a Dask scheduler at {address}: {error}") from None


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
