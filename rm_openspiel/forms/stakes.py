"""How large the payoffs are that a pair of strategies really meets.

A penalty of 1e9 for a forbidden move widens a game's range, but says nothing of the accuracy
that its value deserves. Everything here is in the kernels' units.
"""

from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from rm_openspiel.arrays import Floats, Ints, dot

# The range in play is this many mean deviations, which in an ordinary game is its whole range.
DEVIATIONS = 32
# Payoffs that differ by less than this share of their size differ by rounding.
_SAME = 1e-13
# Of a pure outcome's size. The default target is then a tenth of `_SAME`, yet above rounding.
_NARROWEST = 3e-8
_SAMPLE = 48  # rows and columns that may show a large matrix to be ordinary


class Outcomes(NamedTuple):
    """Payoffs one by one, before chance is folded in. Any that are left out are zero."""

    rows: Ints
    columns: Ints
    chances: Floats
    payoffs: Floats

    def summed(self, payoffs: Floats, shape: tuple[int, int]) -> Any:
        """The sparse matrix that the game would have with other payoffs."""
        matrix = scipy.sparse.csr_array((payoffs * self.chances, (self.rows, self.columns)), shape)
        matrix.eliminate_zeros()
        return matrix


class Stake(NamedTuple):
    centre: float
    width: float  # the mean deviation from the centre, but at least the step to the next payoff


def may_have_outliers(payoffs: Floats) -> bool:
    """Whether some payoffs lie so close together that the others could dwarf them."""
    levels = np.unique(payoffs)
    return len(levels) > 2 and np.diff(levels).min() * DEVIATIONS < levels[-1] - levels[0]


def has_outliers(payoffs: Floats) -> bool:
    """Whether the payoffs span far more than the usual steps between them add up to."""
    steps = np.sort(np.diff(np.unique(payoffs)))
    return len(steps) > 1 and 1000 * len(steps) * steps[len(steps) // 4] < steps.sum()


def width_among(payoffs: Floats, probabilities: Floats, enough: float) -> float:
    """The width of one player's stake. One of `enough` or more need not be exact."""
    centre = dot(probabilities, payoffs)
    width = dot(probabilities, np.abs(payoffs - centre))
    return width if width >= enough else _widened(width, centre, payoffs)


def _widened(deviation: float, centre: float, payoffs: Floats) -> float:
    """A pure outcome need only be told from the next, however near that is."""
    is_pure = deviation <= _SAME * abs(centre)
    return max(deviation, _step_from(centre, payoffs), _NARROWEST * abs(centre) if is_pure else 0)


def _step_from(centre: float, payoffs: Floats) -> float:
    """From the payoff nearest the centre to the next: what is at stake in a pure outcome."""
    nearest = payoffs[np.abs(payoffs - centre).argmin()]
    steps = np.abs(payoffs - nearest)
    steps = steps[steps > _SAME * abs(nearest)]
    return float(steps.min()) if len(steps) else 0.0


def _quantiles(strategy: Floats, support: Ints) -> Ints:
    """An even sample, by probability."""
    return support[
        np.cumsum(strategy[support])[:-1].searchsorted((np.arange(_SAMPLE) + 0.5) / _SAMPLE)
    ]


class Stakes:
    """Weighs a game's payoffs by how often they are met.

    Args:
        matrix: Dense or sparse payoffs.
        outcomes: What `matrix` was summed from, if that was kept.
        folded: Whether `matrix` has chance folded in, so that its entries are not payoffs.
    """

    def __init__(self, matrix: Any, outcomes: Outcomes | None, folded: bool) -> None:
        self._matrix, self._outcomes = matrix, outcomes
        self._can_centre = outcomes is not None or not folded
        self._has_zeros = outcomes is None and scipy.sparse.issparse(matrix)
        if self._has_zeros:
            entries = matrix.tocoo()
            self._outcomes = Outcomes(entries.row, entries.col, np.ones(entries.nnz), entries.data)

    def at(self, x: Floats, y: Floats, enough: float) -> Stake:
        """The stake of two plans. A width of `enough` or more need not be exact."""
        if (outcomes := self._outcomes) is None:
            rows = np.flatnonzero(x[: self._matrix.shape[0]])
            columns = np.flatnonzero(y[: self._matrix.shape[1]])
            if len(rows) * len(columns) > _SAMPLE**2:
                sample = self._matrix[np.ix_(_quantiles(x, rows), _quantiles(y, columns))]
                # Unlike a mean, a median is not moved by an outlier that the sample overweights.
                width = np.median(np.abs(sample - (centre := np.median(sample))))
                if width >= 1.5 * enough:
                    return Stake(float(centre), float(width))
            met = self._matrix[rows][:, columns]
            centre = x[rows] @ met @ y[columns]
            width = x[rows] @ np.abs(met - centre) @ y[columns]
        else:
            weights = outcomes.chances * x[outcomes.rows] * y[outcomes.columns]
            centre = dot(weights, outcomes.payoffs) if self._can_centre else 0.0
            width = dot(weights, np.abs(outcomes.payoffs - centre))
            width += max(1 - weights.sum(), 0.0) * abs(centre) if self._has_zeros else 0.0
        if width < enough:
            payoffs = np.append(self._payoffs, 0.0) if self._has_zeros else self._payoffs.ravel()
            width = _widened(width, centre, payoffs)
        return Stake(centre, width)

    @property
    def _payoffs(self) -> Floats:
        return self._matrix if self._outcomes is None else self._outcomes.payoffs

    def magnitudes(self) -> Any:
        """The matrix of absolute payoffs, which bounds the rounding error of a product."""
        return self._with(np.abs(self._payoffs))

    def magnified(self, stake: Stake, reach: float) -> Any:
        """The payoffs in units of the stake's width, cut off at `reach` of them."""
        centre = 0.0 if self._has_zeros else stake.centre
        return self._with(np.clip((self._payoffs - centre) / stake.width, -reach, reach))

    def _with(self, payoffs: Floats) -> Any:
        if self._outcomes is None:
            return payoffs
        return self._outcomes.summed(payoffs, self._matrix.shape)
