"""The Dask actor that keeps a worker's pieces."""

import copy
from typing import Any, NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.executors import using_threads
from rm_openspiel.forms.sites import Portion
from rm_openspiel.kernels.piece_rows import Job, with_vectors


class Name(NamedTuple):
    """Stands in a job for a vector that the workers have."""

    number: int


class Holder:
    def __init__(self, portion: Portion, threads: int) -> None:
        # Dask's arrays may be read-only, and kernels would be compiled afresh for those.
        self._tasks, self._threads = copy.deepcopy(portion).build(), threads
        self._vectors: dict[Name, Floats] = {}

    def create(self, name: Name, dtype: Any, source: Name | None, unused: list[Name]) -> None:
        """Zeros, or a copy. Vectors that are no longer used make room first."""
        for old in unused:
            self._vectors.pop(old, None)
        self._vectors[name] = (
            self._vectors[source].astype(dtype) if source else np.zeros(self._tasks.size, dtype)
        )

    def clear(self) -> None:
        self._vectors.clear()

    def read(self, name: Name, start: int, stop: int) -> Floats:
        return self._vectors[name][start:stop]

    def write(self, name: Name, places: slice | Ints, values: Floats) -> None:
        self._vectors[name][places] = values

    def _resolved(self, job: Job) -> Job:
        return with_vectors(job, lambda v: self._vectors[v] if isinstance(v, Name) else v.copy())

    def descend(self, job: Job, precision: Any) -> Floats:
        return self._tasks.descend(self._resolved(job), precision)

    def visit(self, job: Job, precision: Any, reach: Floats) -> Floats:
        with using_threads(self._threads):
            return self._tasks.visit(self._resolved(job), precision, reach)

    def ascend(self, job: Job, precision: Any, values: Floats) -> float:
        return self._tasks.ascend(self._resolved(job), precision, values)
