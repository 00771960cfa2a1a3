"""A Dask cluster as the site of a game's pieces, for the length of a call."""

import contextlib
import functools
import tempfile
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from rm_openspiel.arrays import Floats, chunks_of
from rm_openspiel.cluster.placement import Placement, SharedWeights
from rm_openspiel.cluster.workers import Workers
from rm_openspiel.errors import GameError, GameWarning
from rm_openspiel.executors import ClusterError
from rm_openspiel.forms.sites import HERE, Site, Tasks
from rm_openspiel.kernels.piece_rows import Job, with_vectors


@contextlib.contextmanager
def site_at(scheduler: str | None) -> Iterator[Site]:
    """However the block ends, the workers are free after it."""
    if not scheduler:
        yield HERE
        return
    with contextlib.closing(cluster := Cluster(scheduler)):
        yield cluster


class Cluster(Site):
    """It connects when it first gets some work. Once it is closed, all work is done here."""

    def __init__(self, scheduler: str) -> None:
        self._scheduler: str | None = scheduler
        self._workers: Workers | None = None
        self._placements: dict[Tasks, Placement] = {}
        self._sent: tuple[Floats, SharedWeights] | None = None

    def warn_if_unused(self) -> None:
        if not self._workers:
            warnings.warn(
                "The cluster is not used: it takes only runs and policies that are in pieces.",
                GameWarning,
                stacklevel=3,
            )

    @property
    def bytes_moved(self) -> int:
        """The vectors at the cuts, so far."""
        return sum(placement.bytes_moved for placement in self._placements.values())

    def close(self) -> None:
        if self._workers:
            with contextlib.closing(self._workers), contextlib.suppress(ClusterError):
                for placement in self._placements.values():
                    placement.clear()
        self._scheduler = self._workers = self._sent = None
        self._placements = {}

    def require_room(self, tasks: Tasks, what: str, bytes_per_weight: int, advice: str) -> None:
        if not (placement := self._placement(tasks)):
            return super().require_room(tasks, what, bytes_per_weight, advice)
        return placement.require_room(what, bytes_per_weight)

    def zeros(self, tasks: Tasks, dtype: Any) -> Any:
        placement = self._placement(tasks)
        return placement.create(dtype) if placement else super().zeros(tasks, dtype)

    def placed(self, tasks: Tasks, weights: Floats) -> Any:
        placement = self._placement(tasks)
        return placement.placed(weights) if placement else super().placed(tasks, weights)

    def blank(self, size: int, dtype: Any) -> Floats:
        with _spool() as file:
            return np.asarray(np.memmap(file, dtype, "w+", shape=size))

    def fetched(self, weights: Floats) -> Floats:
        """It goes to a nameless file, which is read as it is needed."""
        with _spool() as file:
            file.writelines(chunk.data for chunk in chunks_of(weights))
            file.flush()
            return np.asarray(np.memmap(file, weights.dtype, "r+"))

    def run(self, tasks: Tasks, job: Job, precision: Any) -> float:
        if not (placement := self._placement(tasks)):
            return super().run(tasks, job, precision)
        return placement.run(
            with_vectors(job, functools.partial(self._there, placement)), precision
        )

    def _there(self, placement: Placement, vector: Any) -> Any:
        """A policy that is to be scored is sent once for all of its passes."""
        if not isinstance(vector, np.ndarray) or not len(vector):
            return vector
        if not self._sent or self._sent[0] is not vector:
            placement.require_room("The policy", vector.itemsize)
            self._sent = vector, placement.placed(vector)
        return self._sent[1]

    def _placement(self, tasks: Tasks) -> Placement | None:
        if self._scheduler and tasks not in self._placements:
            self._workers = self._workers or Workers(self._scheduler)
            self._placements[tasks] = Placement(self._workers, tasks)
        return self._placements.get(tasks)


@contextlib.contextmanager
def _spool() -> Iterator[Any]:
    try:
        with tempfile.TemporaryFile() as file:
            yield file
    except OSError as error:
        raise GameError(
            f"Cannot keep the policy in {tempfile.gettempdir()}: {error.strerror}. Set TMPDIR to a "
            "folder with room for it."
        ) from error
