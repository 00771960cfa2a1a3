"""Counterfactual regret minimisation: regret matching at every information set."""

from rm_openspiel.kernels.matching import Matching
from rm_openspiel.solvers.paper import AlternatingPRMPlusSolver, AlternatingRMPlusSolver
from rm_openspiel.solvers.solver import Solver


class CFRSolver(Solver):
    """CFR as in OpenSpiel: alternating `R ← R + r`, play `N([R]⁺)`, uniform average."""

    algorithm = "cfr"
    _rule = Matching(alternating=True, keep_negative=1.0)
    only_form = "sequence"


class CFRPlusSolver(AlternatingRMPlusSolver):
    """CFR+ as in OpenSpiel: alternating RM+ on the sequence form."""

    algorithm = "cfr+"
    only_form = "sequence"


class DCFRSolver(Solver):
    """Discounted CFR (Brown and Sandholm 2019), with α = 1.5, β = 0 and γ = 2."""

    algorithm = "dcfr"
    _rule = Matching(alternating=True, keep_negative=0.5, discount_power=1.5, average_power=2.0)
    only_form = "sequence"


class PCFRPlusSolver(AlternatingPRMPlusSolver):
    """Predictive CFR+: alternating predictive RM+ on the sequence form."""

    algorithm = "pcfr+"
    only_form = "sequence"


class RestartedCFRPlusSolver(Solver):
    """CFR+ that restarts from its average each time that average's exploitability halves."""

    algorithm = "rs-cfr+"
    _rule = Matching(alternating=True, average_power=1.0, restart_ratio=0.5)
    only_form = "sequence"
