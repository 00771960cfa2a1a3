"""One game's tasks spread over the workers, and the weights that they keep."""

import functools
import itertools
import weakref
from collections.abc import Iterator
from typing import Any

import numpy as np

from rm_openspiel.arrays import Floats, Ints, starts_of
from rm_openspiel.cluster.holder import Holder, Name
from rm_openspiel.cluster.workers import Workers
from rm_openspiel.errors import GameError
from rm_openspiel.forms.sites import Tasks
from rm_openspiel.kernels.piece_rows import Job, with_vectors

_CHUNK = 2**22  # weights in one message


class Placement:
    """The caller has the top. Each worker has a run of tasks in proportion to its memory."""

    def __init__(self, workers: Workers, tasks: Tasks) -> None:
        self._workers, self.size = workers, tasks.size
        ends, rooms = starts_of(tasks.task_sizes), starts_of([w.room + 1 for w in workers.all])
        cuts = np.abs(ends / ends[-1] - rooms[:, None] / rooms[-1]).argmin(axis=1).tolist()
        self._portions = {
            worker: tasks.portion(first, stop)
            for worker, (first, stop) in zip(workers.all, itertools.pairwise(cuts), strict=True)
            if first < stop
        }
        self._top_portion = tasks.portion(0, 0)
        self._top = Holder(self._top_portion, 1)
        self._names, self._unused = map(Name, itertools.count()), list[Name]()
        self.bytes_moved = 0  # by passes

    def require_room(self, what: str, bytes_per_weight: int) -> None:
        for worker, portion in self._portions.items():
            if (needed := bytes_per_weight * portion.size) > worker.room:
                raise GameError(
                    f"{what} is too big for this cluster: the worker at {worker.address} would "
                    f"hold {needed / 2**30:.3g} GiB of it, and has room for "
                    f"{worker.room / 2**30:.3g} GiB. Add workers, or raise their --memory-limit."
                )

    @functools.cached_property
    def _actors(self) -> list[Any]:
        arguments = {at: (portion, at.threads) for at, portion in self._portions.items()}
        return self._workers.actors(Holder, arguments)

    def clear(self) -> None:
        """Dask drops actors some time later, when the next run may have looked for room."""
        if "_actors" in vars(self):
            self._on_workers("clear")

    def run(self, job: Job, precision: Any) -> float:
        job = with_vectors(
            job, lambda vector: getattr(vector, "name", vector)
        )  # Empty ones go as they are.
        reach = self._top.descend(job, precision)
        values = np.concatenate(self._on_workers("visit", job, precision, reach))
        self.bytes_moved += len(self._actors) * reach.nbytes + values.nbytes
        return self._top.ascend(job, precision, values)

    def create(self, dtype: Any, source: Name | None = None) -> "SharedWeights":
        unused = [self._unused.pop() for _ in range(len(self._unused))]
        arguments = (name := next(self._names)), dtype, source, unused
        self._top.create(*arguments)
        self._on_workers("create", *arguments)
        weakref.finalize(weights := SharedWeights(self, name, dtype), self._unused.append, name)
        return weights

    def placed(self, weights: Floats) -> "SharedWeights":
        shared = self.create(weights.dtype)
        for holder, span, own in self._chunks(0, self.size):
            if weights[span].view(np.uint8).any():
                self._ask(holder, "write", shared.name, own, weights[span])
        return shared

    def read(self, name: Name, start: int, stop: int) -> Iterator[Floats]:
        for holder, _, own in self._chunks(start, stop):
            yield self._ask(holder, "read", name, own.start, own.stop)

    def put(self, name: Name, places: Ints, values: Floats) -> None:
        for holder, span, start in self._spans if len(places) else ():
            if (inside := (span.start <= places) & (places < span.stop)).any():
                self._ask(
                    holder, "write", name, places[inside] - span.start + start, values[inside]
                )

    @functools.cached_property
    def _spans(self) -> list[tuple[Any, slice, int]]:
        """In the order of the whole vector: who has each range, and where."""
        holders, portions = (
            [self._top, *self._actors],
            [self._top_portion, *self._portions.values()],
        )
        spans = [(h, *span) for h, p in zip(holders, portions, strict=True) for span in p.spans]
        return sorted(spans, key=lambda entry: entry[1].start)

    def _chunks(self, start: int, stop: int) -> Iterator[tuple[Any, slice, slice]]:
        for holder, span, own in self._spans:
            for first in range(max(start, span.start), end := min(stop, span.stop), _CHUNK):
                last, shift = min(first + _CHUNK, end), own - span.start
                yield holder, slice(first, last), slice(first + shift, last + shift)

    def _ask(self, holder: Any, method: str, *arguments: Any) -> Any:
        if holder is self._top:
            return getattr(holder, method)(*arguments)
        return self._workers.answers([lambda: getattr(holder, method)(*arguments)])[0]

    def _on_workers(self, method: str, *arguments: Any) -> list[Any]:
        def call(actor: Any) -> Any:
            return getattr(actor, method)(*arguments)

        return self._workers.answers([functools.partial(call, actor) for actor in self._actors])


class SharedWeights:
    """A vector that the workers keep, with those members of an array that a run uses."""

    ndim = 1

    def __init__(self, placement: Placement, name: Name, dtype: Any) -> None:
        self._placement, self.name = placement, name
        self.dtype, self.shape = np.dtype(dtype), (placement.size,)

    def __getitem__(self, span: slice) -> Floats:
        start, stop, _ = span.indices(*self.shape)
        return np.concatenate(
            [np.zeros(0, self.dtype), *self._placement.read(self.name, start, stop)]
        )

    def astype(self, dtype: Any) -> "SharedWeights":
        return self._placement.create(dtype, self.name)

    def put(self, places: Ints, values: Floats) -> None:
        self._placement.put(self.name, places, values)
