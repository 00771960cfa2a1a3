"""Checks payoffs, and brings them to a range that suits floating point."""

import math
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from rm_openspiel.arrays import Floats
from rm_openspiel.errors import GameError
from rm_openspiel.limits import MAX_PURE_STRATEGIES
from rm_openspiel.pickling import by_fields

# A small payoff may be what is left of numbers of this size, and carry their rounding error.
_LARGEST_EXCUSE = 1e3


@by_fields("scale")
class Scale(NamedTuple):
    """A game's payoffs to player 0 are `offset + unit ×` those that the kernels see.

    The conversion is exact: `unit` is a power of two, and an offset is taken only when all
    payoffs are within a factor of two of it. Without a `total`, that holds for every player.
    """

    low: float
    high: float
    total: float | None = 0.0  # what the payoffs sum to, if there are two players and it is fixed

    @property
    def spread(self) -> float:
        return self.high - self.low

    @property
    def offset(self) -> float:
        nearest_zero = min(max(0.0, self.low), self.high)
        return nearest_zero if abs(nearest_zero) >= self.spread else 0.0

    @property
    def unit(self) -> float:
        return math.ldexp(0.5, math.frexp(self.spread)[1]) if self.spread else 1.0

    def inward(self, payoffs: Floats) -> Floats:
        return (payoffs - self.offset if self.offset else payoffs) / self.unit

    def outward(self, payoffs: Any) -> Any:
        return payoffs * self.unit + self.offset

    def outward_for(self, player: int, utility: float) -> float:
        """A player's payoff. In the kernels, a constant sum is zero."""
        if player == 0 or self.total is None:
            return float(self.outward(utility))
        return float(self.total - self.outward(-utility))


def scale_of(payoffs: Any, total: float | None = 0.0) -> Scale:
    """The scale of a dense or sparse array of player 0's payoffs."""
    scale = Scale(float(payoffs.min()), float(payoffs.max()), total)
    if not math.isfinite(scale.spread):
        raise GameError("The payoffs span more than a float can hold. Scale them down.")
    return scale


def constant_sum(name: str, payoffs: Any) -> float | None:
    """What the payoffs always sum to, if there are two players and they do. Rows are players."""
    if not all(np.isfinite(side).all() for side in payoffs):
        raise GameError(f"{name} has payoffs that are NaN or infinite. All must be finite.")
    if len(payoffs) != 2:
        return None
    first, second = payoffs
    with np.errstate(over="ignore", invalid="ignore"):
        sums = first + second
    low, high = float(sums.min()), float(sums.max())
    if not math.isfinite(high - low):
        raise GameError(f"The payoffs of {name} sum to more than a float can hold.")
    if low == high:
        return low
    # Each outcome is allowed its own rounding error, so that an outlier excuses no other.
    sums, sizes = np.ravel(sums), np.ravel(np.maximum(np.abs(first), np.abs(second)))
    spread = scale_of(first).spread
    slack = 1e-12 * np.minimum(np.maximum(sizes, _LARGEST_EXCUSE), spread) + 1e-15 * sizes
    least, most = np.argmin(sums + slack / 2), np.argmax(sums - slack / 2)
    if sums[most] - sums[least] > (slack[most] + slack[least]) / 2:
        return None
    surest = sums[np.abs(sums - sums[slack.argmin()]) <= 2 * slack.min()]
    return float(surest.min() + surest.max()) / 2


def as_matrix(values: Any) -> Any:
    """Returns a float array, or a CSR one for sparse input, or says what is wrong with it."""
    sparse = scipy.sparse.issparse(values)
    matrix = values if sparse else _as_array(values)
    if 0 in matrix.shape:
        raise GameError("The payoff matrix is empty. Each player needs at least one strategy.")
    if matrix.ndim != 2:
        raise GameError(
            f"A payoff matrix has rows and columns; got an array of shape {matrix.shape}. "
            "Pass the row player's payoffs, or a tuple (A, B) of each player's."
        )
    if max(matrix.shape) > MAX_PURE_STRATEGIES:
        raise GameError(
            f"The payoff matrix has {max(matrix.shape):,} strategies for one player, and the "
            f"limit is {MAX_PURE_STRATEGIES:,}."
        )
    if matrix.dtype.kind not in "biuf":
        raise GameError(f"Payoffs must be real numbers; got {matrix.dtype.name} values.")

    if sparse:
        matrix = scipy.sparse.csr_array(matrix, dtype=np.float64, copy=True)
        matrix.sum_duplicates()
    else:
        matrix = np.ascontiguousarray(matrix, np.float64)
    if not np.isfinite(matrix.data if sparse else matrix).all():
        entries = scipy.sparse.coo_array(matrix)
        bad = np.argmin(np.isfinite(entries.data))
        value = "NaN" if np.isnan(entries.data[bad]) else "infinite"
        raise GameError(
            f"The payoff in row {entries.row[bad] + 1}, column {entries.col[bad] + 1} is {value}. "
            "All payoffs must be finite numbers."
        )
    return matrix


def _as_array(values: Any) -> Any:
    if np.ma.is_masked(values):
        raise GameError("The payoff matrix has masked entries. Every payoff needs a value.")
    try:
        array = np.asarray(values)
    except ValueError:
        raise GameError(f"The payoff matrix is ragged: {_raggedness(values)}.") from None
    if array.dtype != object:
        return array
    try:  # Fractions and decimals are numbers too.
        if array.ndim > 0:
            return array.astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise GameError(f"Payoffs must be real numbers: {error}.") from None
    raise GameError(
        f"Cannot make a game of a {type(values).__name__}. Pass a pyspiel.Game, a game string, "
        "a file's path or a payoff matrix."
    )


def _raggedness(rows: Any) -> str:
    lengths = [len(row) if hasattr(row, "__len__") else 1 for row in rows]
    for number, length in enumerate(lengths, 1):
        if length != lengths[0]:
            return f"row 1 has {lengths[0]} entries but row {number} has {length}"
    return "some entries are lists, not numbers"
