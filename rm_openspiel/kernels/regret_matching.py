"""Regret matching's update of one action, which the whole game and its pieces share."""

import math
from typing import Any

from rm_openspiel.kernels.jit import helper, kernel
from rm_openspiel.kernels.simd import splat, where_positive

Factors = tuple[float, float, float]  # for positive regrets, negative ones, and the prediction


@helper(forceinline=True)
def matched(weight: Any, regret: Any, factors: Factors) -> tuple[Any, Any]:
    """The new cumulative regret, and the weight to play in proportion to."""
    keep_positive, keep_negative, prediction = factors
    weight = weight + regret
    weight = weight * where_positive(
        weight, splat(keep_positive, regret), splat(keep_negative, regret)
    )
    hope = weight + splat(prediction, regret) * regret
    return weight, where_positive(hope, hope, splat(0.0, regret))


@kernel
def factors_of(rule: Any, iteration: int) -> Factors:
    alpha = rule.alpha if iteration <= rule.last_discount else math.inf
    return _kept(iteration, alpha), _kept(iteration, rule.beta), rule.prediction


@helper
def _kept(iteration: int, power: float) -> float:
    """t^power / (t^power + 1), or its limit."""
    if math.isinf(power):
        return 1.0 if power > 0.0 else 0.0
    age = float(iteration) ** power
    return 1.0 if math.isinf(age) else age / (age + 1.0)
