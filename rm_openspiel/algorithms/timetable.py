"""The iterations at which a run is measured. They never depend on the clock."""

import math

from rm_openspiel.forms.form import Iterate

_FIRST_FORECAST, _LONGEST_WAIT = 20, 3  # iterations, and a multiple of those done
_BEST_RATE = 1.9  # The exploitability is not expected to fall faster than t^−rate.


def following(iteration: int, batch: int) -> int:
    """Far enough ahead for measuring to cost little, near enough to overshoot by little."""
    cost = 4 + batch // 200  # of measuring, in iterations
    balanced = math.isqrt(cost * iteration)
    usual = max(20, min(balanced, 100), iteration // 10)
    return iteration + min(usual, max(batch, 10, balanced))


def unless_hopeless(due: int, batch: int, best: Iterate, target: float) -> int:
    """Keeps to every third measurement until the rate 1/t² would reach the target."""
    before = after = 0
    while after < due:
        before = after
        for _ in range(3):
            after = following(after, batch)
    return after if before**2 * best.exploitability > after**2 * target else due


def forecast(iteration: int, best: Iterate, target: float) -> int:
    """Where measuring is dear: the soonest that the target may be reached."""
    ratio = best.exploitability / target if target else math.inf
    hoped = math.ceil(min(_LONGEST_WAIT, ratio ** (1 / _BEST_RATE)) * iteration)
    return max(hoped, iteration + 2 + iteration // 40, _FIRST_FORECAST)
