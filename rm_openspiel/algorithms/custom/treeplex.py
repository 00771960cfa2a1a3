"""What a rule in NumPy can do with one player's information sets."""

from collections.abc import Callable
from typing import Any

import numpy as np

from rm_openspiel.algorithms.custom.sets import RuleError, Sets
from rm_openspiel.arrays import Floats
from rm_openspiel.kernels.single_passes import over_sets, project_sets, to_values
from rm_openspiel.kernels.treeplexes import normalise, realise


class Treeplex:
    """One player's information sets. A `CustomSolver` has one for each player in `treeplexes`.

    Arrays are flat, with an entry for each action of each set that offers a choice. Their order
    is ours to choose, so reach the sets through these methods. Each returns a new array.

    Attributes:
        size: The number of entries.

    >>> import rm_openspiel as rm
    >>> tree = rm.RTCFRPlusSolver([[1, 0], [0, 2], [-1, 3]]).treeplexes[0]
    >>> tree.size, tree.sum([1, 3, 0]), tree.normalize([1, 3, 0])
    (3, array([4., 4., 4.]), array([0.25, 0.75, 0.  ]))
    """

    def __init__(self, sets: Sets) -> None:
        self._sets, self.size = sets, sets.size

    def __repr__(self) -> str:
        return f"<Treeplex of player {self._sets.player}, with {self.size:,} entries>"

    def __deepcopy__(self, _: object) -> "Treeplex":
        return self  # It never changes.

    def sum(self, v: Any) -> Floats:
        """The sum over each set, repeated at each of its entries."""
        out = np.empty(self.size)
        self._sets.call(over_sets, self._sets.vector(v, "sum's argument"), out, False)
        return out

    def max(self, v: Any) -> Floats:
        """The largest entry of each set, repeated at each of its entries."""
        out = np.empty(self.size)
        self._sets.call(over_sets, self._sets.vector(v, "max's argument"), out, True)
        return out

    def normalize(self, v: Any) -> Floats:
        """Each set scaled to sum to 1, or uniform if it is all zero. No entry may be negative."""
        v, out = self._sets.vector(v, "normalize's argument"), np.empty(self.size + 1)
        if self.size and not v.min() >= 0:  # The kernel would hide a NaN behind uniform play.
            self._sets.require(v >= 0, v, "normalize needs weights of 0 or more, but got {:.3g}")
        self._sets.call(normalise, v, out)
        return out[:-1]

    def project(self, v: Any) -> Floats:
        """The nearest distribution to each set's entries, in Euclidean distance."""
        out = self._sets.vector(v, "project's argument").copy()
        self._sets.require(out < np.inf, out, "project cannot take {:.3g}")
        self._sets.call(project_sets, out)
        return out

    def plan(self, play: Any) -> Floats:
        """The realisation plan: each probability times those of the player's moves before it."""
        out = np.empty(self.size + 1)
        self._sets.call(realise, self._sets.vector(play, "plan's argument"), out)
        return out[:-1]

    def backward(
        self, utilities: Any, play: Any = None, *, reduce: Callable[[Floats], Any] | None = None
    ) -> Floats:
        """Counterfactual values: each entry's utility, plus the values of the sets that follow it.

        The copies of a set that forgets each get the sum over all of them.

        Args:
            utilities: What each entry earns at once.
            play: The player's own probabilities. A set's value is then its expected entry.
            reduce: In place of `play`, a function from a (sets × actions) array to each set's
                value, such as `lambda block: block.max(axis=1)` for a best response.
        """
        if (play is None) == (reduce is None) or callable(play):
            raise RuleError("backward takes either the player's play or reduce=, a function.")
        values = np.empty(self.size + 1)
        values[:-1], values[-1] = self._sets.vector(utilities, "backward's utilities"), 0.0
        if reduce is None:
            self._sets.call(to_values, self._sets.vector(play, "backward's play"), values)
            return values[:-1]
        for entries, parents in self._sets.by_height:
            reduced = self._returned("reduce", reduce(values[entries].T), len(parents))
            np.add.at(values, parents, reduced[:, 0])
        if len(ties := self._sets.ties):
            np.add.at(values, ties[:, 1], values[ties[:, 0]])
            values[ties[:, 0]] = values[ties[:, 1]]
        return values[:-1]

    def map(self, f: Callable[..., Any], *arrays: Any) -> Floats:
        """Any other rule within a set. `f` is called once for each number of actions.

        It gets a (sets × actions) block of each array. It returns a block of that shape, or a
        number for each set, which is then repeated at each of the set's entries.
        """
        if not arrays:
            raise RuleError("map takes a function and at least one array.")
        vectors = [self._sets.vector(array, "map's argument") for array in arrays]
        out = np.empty(self.size)
        for entries in self._sets.by_width:
            block = f(*(vector[entries].T for vector in vectors))
            out[entries] = self._returned("map's function", block, *entries.T.shape).T
        return out

    def _returned(self, name: str, values: Any, sets: int, actions: int = 1) -> Floats:
        """What a user's function gave, with a row for each set."""
        if (shape := np.shape(values)) not in ((sets,), (sets, 1), (sets, actions)):
            raise RuleError(
                f"{name} returned the shape {shape} for {sets:,} of player {self._sets.player}'s "
                "information sets. It must keep a row for each set, so work along axis=1."
            )
        return np.asarray(values, np.float64).reshape(sets, -1)
