"""Where a game's pieces are kept and worked on: in this process, unless a subclass says otherwise.

The first piece is the *top*. Those below it are grouped into *tasks*, each of which takes the reach
at the top's cut and gives back values there. So tasks can be anywhere.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import numpy as np

from rm_openspiel.arrays import Floats
from rm_openspiel.kernels.piece_rows import Job
from rm_openspiel.limits import require_memory


class Portion(NamedTuple):
    """Some of a game's pieces, not yet built."""

    build: Callable[[], "Tasks"]  # It can be pickled, and is small.
    size: int  # of its own vectors
    spans: list[tuple[slice, int]]  # a range of the whole vector, and where its own has that


class Tasks(Protocol):
    """The top and some tasks. `precision` is the type that a pass computes in."""

    size: int

    @property
    def task_sizes(self) -> list[int]: ...

    def portion(self, first: int, stop: int) -> Portion:
        """Those tasks; or if there are none, the top."""

    def run(self, job: Job, precision: Any) -> float:
        """A whole pass. It has the same bits as the three stages below, wherever they are."""

    def descend(self, job: Job, precision: Any) -> Floats:
        """Goes down the top, and returns the reach at its cut."""

    def visit(self, job: Job, precision: Any, reach: Floats) -> Floats:
        """Does the tasks, and returns a row of values for each."""

    def ascend(self, job: Job, precision: Any, values: Floats) -> float:
        """Goes back up the top, from the values of all tasks."""


class Site:
    """Weights that are kept elsewhere have an array's `dtype`, `astype`, `put` and slices."""

    def require_room(self, tasks: Tasks, what: str, bytes_per_weight: int, advice: str) -> None:
        require_memory(what, bytes_per_weight * tasks.size, advice)

    def zeros(self, tasks: Tasks, dtype: Any) -> Floats:
        """Weights that are kept here."""
        return self.blank(tasks.size, dtype)

    def placed(self, tasks: Tasks, weights: Floats) -> Floats:
        """A copy that is kept here."""
        return np.array(weights)

    def blank(self, size: int, dtype: Any) -> Floats:
        """An array of zeros for the caller, which takes no memory while it is only read."""
        return np.zeros(size, dtype)

    def fetched(self, weights: Floats) -> Floats:
        """As an array that the caller can keep."""
        return weights

    def warn_if_unused(self) -> None:
        """For a user who chose this site."""

    def run(self, tasks: Tasks, job: Job, precision: Any) -> float:
        return tasks.run(job, precision)


HERE = Site()
