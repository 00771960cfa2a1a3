"""What is asked of a game's payoffs, however they are stored. All is in the kernels' units."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Protocol

from rm_openspiel.arrays import Arrays, Floats
from rm_openspiel.forms.reductions.merging import Lift, SparseGame
from rm_openspiel.kernels.problem import Problem
from rm_openspiel.kernels.treeplexes import Treeplexes


class Reduced(NamedTuple):
    """A smaller game. A lifted behaviour keeps its value and its exploitability."""

    treeplexes: Treeplexes
    payoffs: "Payoffs"
    lift: Lift


class Progress(NamedTuple):
    """The behaviours that a run has come to, from which an exact finish starts."""

    best: Floats  # of the whole run
    latest: Floats  # the better of the last and the average iterate
    blend: Floats  # their mean
    attempts: int  # at a finish, so far
    ordinary_deviation: float  # of payoffs that have no outliers


class Finish(NamedTuple):
    """An exact method, ready to be tried."""

    kind: str
    cost: float  # in iterations
    # From the iterations so far, which bound its work, and a deadline; None for each failure.
    solutions: Callable[[int, float], Iterator[Floats | None]]


class Payoffs(Protocol):
    """A subclass must give `problem`. Whatever else it gives, `auto` makes use of."""

    def problem(self, treeplexes: Treeplexes) -> Problem:
        """The operator that multiplies by the payoffs, and its cost."""

    @property
    def listed(self) -> Any:
        """Player 0's dense or sparse matrix, if the game is zero-sum and held as one."""
        return None

    def reduce(self, treeplexes: Treeplexes, histories: int) -> Reduced | None:
        return None

    def sparse_game(self, treeplexes: Treeplexes) -> SparseGame | None:
        """The payoffs listed as a sparse matrix, if sequences may be merged or left out."""
        return None

    def outright(self, treeplexes: Treeplexes, deadline: float) -> tuple[Floats, str] | None:
        """An exact method's behaviour and its kind, if it is quicker without iterating first."""
        return None

    @property
    def finish(self) -> Callable[[Treeplexes, Progress], Finish] | None:
        """What chooses an exact finish, if there is any."""
        return None

    @property
    def uneven(self) -> "Uneven | None":
        """None if it is known that no payoff dwarfs the others."""
        return None

    @property
    def hides_outliers(self) -> bool:
        """Whether a pure strategy could meet an outlier off the path of play."""
        return False


class Uneven(Protocol):
    """What bounds the accuracy of payoffs that may have outliers."""

    def deviations(self, treeplexes: Treeplexes, plan: Floats, enough: float) -> list[float]:
        """For each player, of the payoffs that play meets. One of `enough` need not be exact."""

    def absolute(self) -> Payoffs:
        """The payoffs without their signs, which bound the rounding error of a product."""


class ListedPayoffs(Payoffs, Protocol):
    """Payoffs that are saved entry by entry."""

    def arrays(self) -> Arrays: ...

    def numbers_and_places(self) -> tuple[list[Any], list[Any]]:
        """The arrays of floats and of indices that a fingerprint covers."""
