"""Counterfactual regret minimisation: regret matching at every information set."""

import math
from typing import Any

from rm_openspiel.algorithms.matching import Matching
from rm_openspiel.algorithms.rm_plus import AlternatingPRMPlusSolver, AlternatingRMPlusSolver
from rm_openspiel.algorithms.solver import Solver
from rm_openspiel.errors import GameError


class CFRSolver(Solver):
    """CFR as in OpenSpiel: alternating `R ← R + r`, play `N([R]⁺)`, uniform average.

    Args:
        alternating_updates: Each player answers the new strategies of those before.
        linear_averaging: Iterate `t` has weight `t` in the average.
        regret_matching_plus: Negative regrets are dropped.

    >>> import rm_openspiel as rm
    >>> solver = rm.CFRSolver("kuhn_poker")
    >>> solver.run(1000)
    >>> rm.evaluate(solver.form, solver.average_policy()).exploitability < 0.01
    True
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
    """CFR+ as in OpenSpiel: alternating RM+ on the sequence form.

    >>> import rm_openspiel as rm
    >>> solver = rm.CFRPlusSolver("kuhn_poker")
    >>> solver.run(1000)
    >>> rm.evaluate(solver.form, solver.average_policy()).exploitability < 0.01
    True
    """

    algorithm = "cfr+"
    only_form = "sequence"


class PCFRPlusSolver(AlternatingPRMPlusSolver):
    """Predictive CFR+: alternating predictive RM+ on the sequence form.

    >>> import rm_openspiel as rm
    >>> solver = rm.PCFRPlusSolver("kuhn_poker")
    >>> solver.run(1000)
    >>> rm.evaluate(solver.form, solver.average_policy()).exploitability < 0.01
    True
    """

    algorithm = "pcfr+"
    only_form = "sequence"


class SAPCFRPlusSolver(Solver):
    """Simple asymmetric PCFR+: `R ← [R + r]⁺`, play `N([R + r/3]⁺)`, weights `t²`.

    >>> import rm_openspiel as rm
    >>> solver = rm.make_solver("sapcfr+", "kuhn_poker")
    >>> solver.run(1000)
    >>> rm.evaluate(solver.form, solver.average_policy()).exploitability < 0.01
    True
    """

    algorithm = "sapcfr+"
    only_form = "sequence"
    _rule = Matching(alternating=True, prediction=1 / 3, average_power=2.0)
