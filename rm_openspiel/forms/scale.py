"""Brings payoffs to a range that suits floating point."""

import math
from typing import Any, NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats
from rm_openspiel.errors import GameError
from rm_openspiel.pickling import Pickled, builds, pickled

# A small payoff may be what is left of numbers of this size, and carry their rounding error.
_LARGEST_EXCUSE = 1e3


@builds("scale")
class Scale(NamedTuple):
    """A game's payoffs to player 0 are `offset + unit ×` those that the kernels see.

    The conversion is exact: `unit` is a power of two, and an offset is taken only when all
    payoffs are within a factor of two of it. Without a `total`, that holds for every player.
    """

    low: float
    high: float
    total: float | None = 0.0  # what the payoffs sum to, if there are two players and it is fixed

    @classmethod
    def of(cls, saved: Any) -> "Scale":
        low, high, total = saved
        return cls(float(low), float(high), None if total is None else float(total))

    @property
    def spread(self) -> float:
        return self.high - self.low

    @property
    def offset(self) -> float:
        nearest_zero = self.low if self.low > 0 else self.high if self.high < 0 else 0.0
        return nearest_zero if abs(nearest_zero) >= self.spread else 0.0

    @property
    def unit(self) -> float:
        return math.ldexp(0.5, math.frexp(spread)[1]) if (spread := self.spread) else 1.0

    def inward(self, payoffs: Floats) -> Floats:
        return (payoffs - self.offset if self.offset else payoffs) / self.unit

    def outward(self, payoffs: Any) -> Any:
        return payoffs * self.unit + self.offset

    def outward_for(self, player: int, utility: float) -> float:
        """A player's payoff. In the kernels, a constant sum is zero."""
        if player == 0 or self.total is None:
            return float(self.outward(utility))
        return float(self.total - self.outward(-utility))

    def __reduce__(self) -> Pickled:
        return pickled("scale", **self._asdict())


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
