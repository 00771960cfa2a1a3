"""Regret matching+ that restarts from its average whenever that has become much better."""

from rm_openspiel.algorithms.matching import Matching
from rm_openspiel.algorithms.solver import Solver

RESTARTED_RM_PLUS = Matching(alternating=True, restart_ratio=0.5)


class RestartedRMPlusSolver(Solver):
    """Alternating RM+ that restarts from a uniform average, in either form.

    >>> import rm_openspiel as rm
    >>> solver = rm.make_solver("rs-rm+", "kuhn_poker")
    >>> solver.run(1000)
    >>> rm.evaluate(solver.form, solver.average_policy()).exploitability < 0.01
    True
    """

    algorithm = "rs-rm+"
    _rule = RESTARTED_RM_PLUS


class RestartedCFRPlusSolver(Solver):
    """CFR+ that restarts from its average each time that average's exploitability halves.

    >>> import rm_openspiel as rm
    >>> solver = rm.RestartedCFRPlusSolver("kuhn_poker")
    >>> solver.run(1000)
    >>> rm.evaluate(solver.form, solver.average_policy()).exploitability < 0.01
    True
    """

    algorithm = "rs-cfr+"
    _rule = Matching(alternating=True, average_power=1.0, restart_ratio=0.5)
    only_form = "sequence"
