"""The method behind `algorithm="auto"`."""

from rm_openspiel.kernels.matching import Matching
from rm_openspiel.solvers.solver import Solver


class RestartedRMPlusSolver(Solver):
    """Alternating RM+ that restarts from a uniform average, in either form."""

    algorithm = "rs-rm+"
    _rule = Matching(alternating=True, restart_ratio=0.5)
