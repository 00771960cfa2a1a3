"""Counterfactual regret minimisation: regret matching at every information set."""

import math
import numbers
from typing import Any

from rm_openspiel.errors import GameError
from rm_openspiel.kernels.matching import Matching
from rm_openspiel.solvers.paper import AlternatingPRMPlusSolver, AlternatingRMPlusSolver
from rm_openspiel.solvers.solver import Solver

_MAX_GAMMA = 25  # The weights of 10¹¹ iterations still sum to a float.


class CFRSolver(Solver):
    """CFR as in OpenSpiel: alternating `R ← R + r`, play `N([R]⁺)`, uniform average.

    Args:
        alternating_updates: Each player answers the new strategies of those before.
        linear_averaging: Iterate `t` has weight `t` in the average.
        regret_matching_plus: Negative regrets are dropped.
    """

    algorithm = "cfr"
    only_form = "sequence"
    _rule = Matching(alternating=True, beta=math.inf)

    def __init__(
        self,
        game: Any,
        alternating_updates: bool = True,
        linear_averaging: bool = False,
        regret_matching_plus: bool = False,
        **options: Any,
    ) -> None:
        for switch in alternating_updates, linear_averaging, regret_matching_plus:
            if switch not in (False, True):
                raise GameError(f"CFR's switches are True or False; got {switch!r}.")
        self._settings = {
            "alternating": bool(alternating_updates),
            "average_power": float(linear_averaging),
            "beta": -math.inf if regret_matching_plus else math.inf,
        }
        super().__init__(game, **options)


class CFRPlusSolver(AlternatingRMPlusSolver):
    """CFR+ as in OpenSpiel: alternating RM+ on the sequence form."""

    algorithm = "cfr+"
    only_form = "sequence"


class DCFRSolver(Solver):
    """Discounted CFR (Brown and Sandholm 2019).

    Args:
        alpha: After iteration `t`, positive regrets are multiplied by `t^α / (t^α + 1)`.
        beta: The same for negative ones. Either may be infinite.
        gamma: Iterate `t` has weight `t^γ` in the average.
    """

    algorithm = "dcfr"
    only_form = "sequence"
    _rule = Matching(alternating=True, alpha=1.5, beta=0.0, average_power=2.0)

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
    """Linear CFR: discounted CFR with α = β = γ = 1."""

    algorithm = "lcfr"
    only_form = "sequence"
    _rule = Matching(alternating=True, alpha=1.0, beta=1.0, average_power=1.0)


class DCFRPlusSolver(Solver):
    """DCFR+ (Xu et al.): `R ← [d·R + r]⁺`, with α = 1.5 in the discount `d`; weights `t⁴`."""

    algorithm = "dcfr+"
    only_form = "sequence"
    _rule = Matching(alternating=True, alpha=1.5, average_power=4.0)


class PDCFRPlusSolver(Solver):
    """Predictive DCFR+ (Xu et al.): α = 2.3, play `N([d·R + r]⁺)`, weights `t⁵`."""

    algorithm = "pdcfr+"
    only_form = "sequence"
    _rule = Matching(alternating=True, prediction=1.0, alpha=2.3, average_power=5.0)


class SAPCFRPlusSolver(Solver):
    """Simple asymmetric PCFR+: `R ← [R + r]⁺`, play `N([R + r/3]⁺)`, weights `t²`."""

    algorithm = "sapcfr+"
    only_form = "sequence"
    _rule = Matching(alternating=True, prediction=1 / 3, average_power=2.0)


class PCFRPlusSolver(AlternatingPRMPlusSolver):
    """Predictive CFR+: alternating predictive RM+ on the sequence form."""

    algorithm = "pcfr+"
    only_form = "sequence"


class RestartedCFRPlusSolver(Solver):
    """CFR+ that restarts from its average each time that average's exploitability halves."""

    algorithm = "rs-cfr+"
    _rule = Matching(alternating=True, average_power=1.0, restart_ratio=0.5)
    only_form = "sequence"


def _power(name: str, value: Any, limit: float) -> float:
    if not isinstance(value, numbers.Real) or not -limit <= float(value) <= limit:
        raise GameError(f"{name} must be a number from {-limit} to {limit}; got {value!r}.")
    return float(value)
