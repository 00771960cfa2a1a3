"""The payoffs of a zero-sum game as player 0's matrix: dense, sparse, or summed from a tree."""

import abc
import dataclasses
import functools
from collections.abc import Callable, Iterator
from typing import Any, Self

import numpy as np
import scipy.sparse

from rm_openspiel.arrays import Arrays, Floats, Ints, require, within
from rm_openspiel.forms.finishes import linear_program, linear_system
from rm_openspiel.forms.outliers import SWAMPED, Met, Outcomes, has_outliers, met_among, widened
from rm_openspiel.forms.payoffs import Finish, ListedPayoffs, Progress, Reduced
from rm_openspiel.forms.reductions.merging import SparseGame
from rm_openspiel.forms.reductions.sparse_games import reduced_game
from rm_openspiel.forms.strategies import make_problem, plan_of
from rm_openspiel.kernels.building.sparse import rows_of
from rm_openspiel.kernels.matrix_product import dense_operators, sparse_operators
from rm_openspiel.kernels.problem import Problem
from rm_openspiel.kernels.treeplexes import Treeplexes
from rm_openspiel.limits import require_dense_fits

_SAMPLE = 48  # rows and columns that may show a large matrix to be ordinary
_SAMPLE_ABOVE = 40_000  # entries; fewer are quicker read than chosen among
_CUT_OFFS = (1e2, 1e5, 1e9, 1e14)  # for outliers in successive finishes, in deviations


@dataclasses.dataclass(frozen=True, eq=False)
class MatrixPayoffs(ListedPayoffs):
    matrix: Any

    @property
    def listed(self) -> Any:
        return self.matrix

    @abc.abstractmethod
    def dense(self) -> Floats: ...

    @abc.abstractmethod
    def _met(self, x: Floats, y: Floats, enough: float) -> Met: ...

    @abc.abstractmethod
    def _changed(self, change: Callable[[Floats], Floats]) -> Any:
        """The matrix, if each payoff were changed."""

    @property
    def uneven(self) -> Self | None:
        return self

    @property
    def finish(self) -> Callable[[Treeplexes, Progress], Finish]:
        return self._finish

    def deviations(self, treeplexes: Treeplexes, plan: Floats, enough: float) -> list[float]:
        start = treeplexes[1].start
        return [self._met(plan[:start], plan[start:], enough).deviation] * 2

    def absolute(self) -> Self:
        return dataclasses.replace(self, matrix=self._changed(np.abs))

    def _finish(self, treeplexes: Treeplexes, progress: Progress) -> Finish:
        return linear_program.finish(treeplexes, progress, self._magnified(treeplexes, progress))

    def _swamped(self, treeplexes: Treeplexes, progress: Progress) -> Met | None:
        """The payoffs in play, if outliers dwarf them."""
        if not self.uneven:
            return None
        x, y = np.split(plan_of(treeplexes, progress.best), [treeplexes[1].start])
        met = self._met(x, y, progress.ordinary_deviation)
        return met if 0 < met.deviation < 1 / SWAMPED else None

    def _magnified(self, treeplexes: Treeplexes, progress: Progress) -> Iterator[Any]:
        """The matrices to finish on. Beside outliers, other payoffs fall below any tolerance."""
        if (met := self._swamped(treeplexes, progress)) is None:
            yield self.matrix
            return
        centre = met.mean if self._lists_every_payoff else 0.0
        for most in _CUT_OFFS:
            yield self._changed(functools.partial(_rescaled, centre, met.deviation, most))
            if most * met.deviation > 2:
                return

    @property
    def _lists_every_payoff(self) -> bool:
        """Whether no zero is left out, so that all payoffs can be shifted."""
        return True


class DensePayoffs(MatrixPayoffs):
    def problem(self, treeplexes: Treeplexes) -> Problem:
        return make_problem(treeplexes, dense_operators(self.matrix))

    def dense(self) -> Floats:
        return self.matrix

    def arrays(self) -> Arrays:
        return {"matrix": self.matrix}

    def numbers_and_places(self) -> tuple[list[Any], list[Any]]:
        return [self.matrix], []

    def outright(self, treeplexes: Treeplexes, deadline: float) -> tuple[Floats, str] | None:
        found = linear_system.outright(treeplexes, self.matrix, deadline)
        return None if found is None else (found, linear_system.KIND)

    def _finish(self, treeplexes: Treeplexes, progress: Progress) -> Finish:
        if progress.attempts % 2 and self._swamped(treeplexes, progress):
            return super()._finish(treeplexes, progress)
        return linear_system.finish(treeplexes, progress, self._magnified(treeplexes, progress))

    def _met(self, x: Floats, y: Floats, enough: float) -> Met:
        played = matrix = self.matrix
        x, y = x[: matrix.shape[0]], y[: matrix.shape[1]]
        if matrix.size > _SAMPLE_ABOVE:
            rows, columns = np.flatnonzero(x), np.flatnonzero(y)
            if len(rows) * len(columns) > _SAMPLE**2:
                sample = matrix[np.ix_(_quantiles(x, rows), _quantiles(y, columns))]
                # Unlike a mean, a median is not moved by an outlier that the sample overweights.
                deviation = np.median(np.abs(sample - (median := np.median(sample))))
                if deviation >= 1.5 * enough:
                    return Met(float(median), float(deviation))
            played, x, y = matrix[rows][:, columns], x[rows], y[columns]
        mean = x.dot(played).dot(y)
        return widened(Met(mean, x.dot(np.abs(played - mean)).dot(y)), matrix, enough)

    def _changed(self, change: Callable[[Floats], Floats]) -> Floats:
        return change(self.matrix)


class SparsePayoffs(MatrixPayoffs):
    """`matrix` is CSR."""

    def problem(self, treeplexes: Treeplexes) -> Problem:
        return make_problem(treeplexes, sparse_operators(self.matrix))

    def dense(self) -> Floats:
        require_dense_fits(
            "The payoff matrix", self.matrix.shape, "Solving does not need it dense."
        )
        return self.matrix.toarray()

    def arrays(self) -> Arrays:
        arrays = {name: getattr(self.matrix, name) for name in ("data", "indices", "indptr")}
        return arrays | {"shape": np.array(self.matrix.shape)}

    def numbers_and_places(self) -> tuple[list[Any], list[Any]]:
        return [self.matrix.data], [self.matrix.indices, self.matrix.indptr]

    def _met(self, x: Floats, y: Floats, enough: float) -> Met:
        return met_among(*self._with_zero(x, y), enough)

    def _with_zero(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """The entries and their probabilities, and last the zero that stands for all others."""
        entries = self.matrix.tocoo()
        weights = x[entries.row] * y[entries.col]
        return np.append(entries.data, 0.0), np.append(weights, max(1 - weights.sum(), 0.0))

    def _changed(self, change: Callable[[Floats], Floats]) -> Any:
        matrix = self.matrix
        return scipy.sparse.csr_array(
            (change(matrix.data), matrix.indices, matrix.indptr), matrix.shape
        )

    @property
    def _lists_every_payoff(self) -> bool:
        return False


@dataclasses.dataclass(frozen=True, eq=False)
class TreePayoffs(SparsePayoffs):
    """An entry sums chance times payoff over the leaves that a pair of sequences leads to."""

    outcomes: Outcomes | None = None  # those leaves, kept if some may be outliers
    is_even: bool = True

    @classmethod
    def of(cls, matrix: Any, outcomes: Outcomes | None) -> Self:
        # The first release saved no outcomes, whatever the payoffs.
        return cls(matrix, outcomes, outcomes is None and not has_outliers(matrix.data))

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> Self:
        matrix, outcomes = sparse_matrix(arrays), None
        if "outcome_rows" in arrays:
            outcomes = Outcomes(*(arrays[f"outcome_{name}"] for name in Outcomes._fields))
            rows, columns, chances, payoffs = outcomes
            require(all(part.shape == (len(rows),) for part in outcomes), "outcomes")
            require(within(rows, 0, matrix.shape[0]), "outcomes")
            require(within(columns, 0, matrix.shape[1]), "outcomes")
            require(np.isfinite(chances * payoffs).all(), "outcomes")
        return cls.of(matrix, outcomes)

    def arrays(self) -> Arrays:
        outcomes = self.outcomes._asdict() if self.outcomes else {}
        return super().arrays() | {f"outcome_{name}": part for name, part in outcomes.items()}

    @property
    def uneven(self) -> Self | None:
        return None if self.is_even else self

    @property
    def hides_outliers(self) -> bool:
        return self.outcomes is not None and has_outliers(self.outcomes.payoffs)

    def sparse_game(self, treeplexes: Treeplexes) -> SparseGame | None:
        if any(len(treeplex.ties) for treeplex in treeplexes) or self.hides_outliers:
            return None
        return SparseGame(treeplexes, rows_of(self.matrix))

    def reduce(self, treeplexes: Treeplexes, histories: int) -> Reduced | None:
        game = self.sparse_game(treeplexes)
        if not game or not (found := reduced_game(game, self.outcomes)):
            return None
        game, outcomes, lift = found
        matrix = scipy.sparse.csr_array(tuple(game.payoffs), game.shape)
        return Reduced(game.treeplexes, TreePayoffs(matrix, outcomes, self.is_even), lift)

    def _met(self, x: Floats, y: Floats, enough: float) -> Met:
        if (outcomes := self.outcomes) is None:  # Entries are no payoffs, so they have no mean.
            return met_among(*self._with_zero(x, y), enough, mean=0.0)
        weights = outcomes.chances * x[outcomes.rows] * y[outcomes.columns]
        return met_among(outcomes.payoffs, weights, enough)

    def _changed(self, change: Callable[[Floats], Floats]) -> Any:
        if self.outcomes is None:
            return super()._changed(change)
        return self.outcomes.summed(change(self.outcomes.payoffs), self.matrix.shape)

    @property
    def _lists_every_payoff(self) -> bool:
        return self.outcomes is not None


def sparse_matrix(arrays: Arrays) -> Any:
    """The reverse of `SparsePayoffs.arrays`, with its indices checked."""
    parts = arrays["data"].astype(np.float64, copy=False), arrays["indices"], arrays["indptr"]
    matrix = scipy.sparse.csr_array(parts, tuple(arrays["shape"].tolist()))
    matrix.check_format(full_check=True)
    require(np.isfinite(matrix.data).all(), "payoffs")
    return matrix


def _rescaled(centre: float, unit: float, most: float, payoffs: Floats) -> Floats:
    return np.clip((payoffs - centre) / unit, -most, most)


def _quantiles(strategy: Floats, support: Ints) -> Ints:
    """An even sample, by probability."""
    shares = (np.arange(_SAMPLE) + 0.5) / _SAMPLE
    return support[np.cumsum(strategy[support])[:-1].searchsorted(shares)]
