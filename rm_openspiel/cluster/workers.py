"""A connection to a cluster's workers, which fails rather than waits when one of them is lost."""

import math
import time
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from rm_openspiel.executors import ClusterError, await_workers, dask_client
from rm_openspiel.limits import usable_memory

_POLL_SECONDS, _ANSWER_SECONDS = 1.0, 30
_USABLE = 0.8  # of a worker's memory limit. There Dask pauses it, and soon after kills it.
_RESUME = (
    "Its pieces are gone, so nothing is reported. A run that was saved with --checkpoint=FILE goes "
    "on with --resume=FILE --scheduler=ADDRESS, on any number of workers."
)


class Worker(NamedTuple):
    address: str
    threads: int
    room: int  # bytes


class Workers:
    def __init__(self, scheduler: str) -> None:
        self._client = client = dask_client(scheduler, direct_to_workers=True)
        self._held: dict[Any, str] = {}  # each actor's future, and where it is
        self._loss: str | None = None
        try:
            await_workers(client, scheduler)
            self._require_this_version()
            facts, memories = (
                client.scheduler_info(n_workers=-1)["workers"],
                client.run(_room),
            )
        except BaseException:
            client.close()
            raise
        self.all = [
            Worker(address, own["nthreads"], memories[address])
            for address, own in sorted(facts.items())
            if address in memories
        ]

    def close(self) -> None:
        """The scheduler then drops this client's actors."""
        self._client.close()

    def actors(self, cls: type, arguments: dict[Worker, tuple[Any, ...]]) -> list[Any]:
        from distributed import Actor

        futures = {
            self._client.submit(cls, *own, actor=True, workers=[at.address], pure=False): at.address
            for at, own in arguments.items()
        }
        self._held |= futures
        for future in futures:
            while not future.done():
                self._require_all()
                time.sleep(_POLL_SECONDS / 20)
            self._require_all()
            if future.status == "error":
                raise ClusterError(f"A worker could not build its pieces: {future.exception()!r}")
        with self._client.as_current():  # Otherwise they would speak through the user's client.
            return [Actor(cls, address, future.key) for future, address in futures.items()]

    def answers(self, calls: Sequence[Callable[[], Any]]) -> list[Any]:
        """Each calls a method of an actor. They run side by side."""
        if self._loss:
            raise ClusterError(self._loss)
        try:
            return list(map(self._answer, [call() for call in calls]))
        except ClusterError:
            raise
        except Exception as error:  # Some workers have gone on and others have not.
            self._loss = f"A worker failed or was lost ({error!r}). {_RESUME}"
            raise ClusterError(self._loss) from error

    def _answer(self, future: Any) -> Any:
        while True:
            try:
                return future.result(timeout=_POLL_SECONDS)
            except TimeoutError:
                if future.done():
                    return future.result()
                self._require_all()

    def _require_all(self) -> None:
        try:
            present = self._client.nthreads(callback_timeout=_ANSWER_SECONDS)
        except Exception:  # Without its scheduler, a client fails in many ways.
            present = {}
        for address in set(self._held.values()) - set(present):
            self._loss = f"The worker at {address}, or its scheduler, was lost. {_RESUME}"
            raise ClusterError(self._loss)

    def _require_this_version(self) -> None:
        def version() -> str | None:
            """It is sent whole, since another version need not have it."""
            import hashlib
            import importlib.util
            from pathlib import Path

            if not (spec := importlib.util.find_spec("rm_openspiel")) or not spec.origin:
                return None
            texts = (
                path.read_text("utf-8") for path in sorted(Path(spec.origin).parent.rglob("*.py"))
            )
            return hashlib.sha256("".join(texts).encode()).hexdigest()

        ours = version()
        for address, theirs in self._client.run(version).items():
            if theirs != ours:
                has = "another version of" if theirs else "no"
                raise ClusterError(
                    f"The worker at {address} has {has} rm_openspiel. Install the same code on "
                    "every worker, and start them again."
                )


def _room(dask_worker: Any) -> int:
    """It is measured on the worker, since the scheduler's figure may be seconds old."""
    limit = min(dask_worker.memory_manager.memory_limit or math.inf, usable_memory())
    return max(int(_USABLE * limit) - dask_worker.monitor.get_process_memory(), 0)
