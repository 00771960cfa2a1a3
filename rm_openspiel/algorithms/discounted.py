"""CFR that discounts old regrets and old iterates."""

import math
import numbers
from typing import Any

from rm_openspiel.algorithms.matching import Matching
from rm_openspiel.algorithms.solver import Solver
from rm_openspiel.errors import GameError

_MAX_GAMMA = 25  # The weights of 10¹¹ iterations still sum to a float.

DCFR = Matching(alternating=True, alpha=1.5, beta=0.0, average_power=2.0)

DCFR_PLUS = Matching(alternating=True, alpha=1.5, average_power=4.0)


class DCFRSolver(Solver):
    """Discounted CFR (Brown and Sandholm 2019).

    Args:
        alpha: After iteration `t`, positive regrets are multiplied by `t^α / (t^α + 1)`.
        beta: The same for negative ones. Either may be infinite.
        gamma: Iterate `t` has weight `t^γ` in the average.

    >>> import rm_openspiel as rm
    >>> solver = rm.DCFRSolver("kuhn_poker", gamma=3)
    >>> solver.run(1000)
    >>> rm.evaluate(solver.form, solver.average_policy()).exploitability < 0.01
    True
    """

    algorithm = "dcfr"
    only_form = "sequence"
    _rule = DCFR

    def __init__(
        self, game: Any, alpha: float = 1.5, beta: float = 0.0, gamma: float = 2.0, **options: Any
    ) -> None:
        self._settings = {
            "alpha": _power("alpha", alpha, math.inf),
            "beta": _power("beta", beta, math.inf),
            "average_power": _power("gamma", gamma, _MAX_GAMMA),
        }
        super().__init__(game, **options)


class LCFRSolver(Solver):
    """Linear CFR: discounted CFR with α = β = γ = 1.

    >>> import rm_openspiel as rm
    >>> solver = rm.LCFRSolver("kuhn_poker")
    >>> solver.run(1000)
    >>> rm.evaluate(solver.form, solver.average_policy()).exploitability < 0.01
    True
    """

    algorithm = "lcfr"
    only_form = "sequence"
    _rule = Matching(alternating=True, alpha=1.0, beta=1.0, average_power=1.0)


class DCFRPlusSolver(Solver):
    """DCFR+ (Xu et al.): `R ← [d·R + r]⁺`, with α = 1.5 in the discount `d`; weights `t⁴`.

    >>> import rm_openspiel as rm
    >>> solver = rm.make_solver("dcfr+", "kuhn_poker")
    >>> solver.run(1000)
    >>> rm.evaluate(solver.form, solver.average_policy()).exploitability < 0.01
    True
    """

    algorithm = "dcfr+"
    only_form = "sequence"
    _rule = DCFR_PLUS


class PDCFRPlusSolver(Solver):
    """Predictive DCFR+ (Xu et al.): α = 2.3, play `N([d·R + r]⁺)`, weights `t⁵`.

    >>> import rm_openspiel as rm
    >>> solver = rm.make_solver("pdcfr+", "kuhn_poker")
    >>> solver.run(1000)
    >>> rm.evaluate(solver.form, solver.average_policy()).exploitability < 0.01
    True
    """

    algorithm = "pdcfr+"
    only_form = "sequence"
    _rule = Matching(alternating=True, prediction=1.0, alpha=2.3, average_power=5.0)


def _power(name: str, value: Any, limit: float) -> float:
    if not isinstance(value, numbers.Real) or not -limit <= float(value) <= limit:
        raise GameError(f"{name} must be a number from {-limit} to {limit}; got {value!r}.")
    return float(value)
