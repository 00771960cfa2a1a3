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
SWAMPED = 100.0  # What is this many times the deviation in play comes from an outlier.
# Payoffs that differ by less than this share of their size differ by rounding.
_SAME = 1e-13
# Of a pure outcome's size. The default target is then a tenth of `_SAME`, yet above rounding.
_NARROWEST = 3e-8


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


class Met(NamedTuple):
    """The payoffs that a pair of strategies meets."""

    mean: float
    deviation: float  # on average, from the mean; but at least the step to the next payoff


def may_have_outliers(payoffs: Floats) -> bool:
    """Whether some payoffs lie so close together that the others could dwarf them."""
    levels = np.unique(payoffs)
    return len(levels) > 2 and np.diff(levels).min() * DEVIATIONS < levels[-1] - levels[0]


def has_outliers(payoffs: Floats) -> bool:
    """Whether the payoffs span far more than the usual steps between them add up to."""
    steps = np.sort(np.diff(np.unique(payoffs)))
    return len(steps) > 1 and 1000 * len(steps) * steps[len(steps) // 4] < steps.sum()


def met_among(
    payoffs: Floats, probabilities: Floats, enough: float, mean: float | None = None
) -> Met:
    """A deviation of `enough` or more need not be exact."""
    mean = dot(probabilities, payoffs) if mean is None else mean
    return widened(Met(mean, dot(probabilities, np.abs(payoffs - mean))), payoffs, enough)


def widened(met: Met, payoffs: Floats, enough: float) -> Met:
    """A pure outcome need only be told from the next, however near that is."""
    mean, deviation = met
    if deviation >= enough:
        return met
    least = _NARROWEST * abs(mean) if deviation <= _SAME * abs(mean) else 0.0
    return Met(mean, max(deviation, _step_from(mean, payoffs.ravel()), least))


def _step_from(centre: float, payoffs: Floats) -> float:
    """From the payoff nearest the centre to the next: what a pure outcome decides."""
    nearest = payoffs[np.abs(payoffs - centre).argmin()]
    steps = np.abs(payoffs - nearest)
    steps = steps[steps > _SAME * abs(nearest)]
    return float(steps.min()) if len(steps) else 0.0
