"""Regret matching+ and its predictive form, whose last iterates may cycle.

See Cai et al., "Last-Iterate Convergence Properties of Regret Matching Algorithms in Games"
(ICLR 2025).

`r` is the regret `u − ⟨p, u⟩` of playing `p` under utilities `u`, and `N` normalises to a
probability vector.
"""

from rm_openspiel.algorithms.matching import Matching
from rm_openspiel.algorithms.solver import Solver


class RMPlusSolver(Solver):
    """RM+: `R ← [R + r]⁺`, play `N(R)`. The average converges; the last iterate may cycle.

    >>> import rm_openspiel as rm
    >>> solver = rm.RMPlusSolver("kuhn_poker")
    >>> solver.run(1000)
    >>> rm.evaluate(solver.form, solver.average_policy()).exploitability < 0.01
    True
    """

    algorithm = "rm+"
    _rule = Matching()


class AlternatingRMPlusSolver(Solver):
    """RM+ with player 1 answering player 0's new strategy, and averaging weights `t`.

    >>> import rm_openspiel as rm
    >>> solver = rm.AlternatingRMPlusSolver("kuhn_poker")
    >>> solver.run(1000)
    >>> rm.evaluate(solver.form, solver.average_policy()).exploitability < 0.01
    True
    """

    algorithm = "alt-rm+"
    _rule = Matching(alternating=True, average_power=1.0)


class PRMPlusSolver(Solver):
    """Predictive RM+: `R ← [R + r]⁺`, play `N([R + r]⁺)`. The last iterate may cycle.

    >>> import rm_openspiel as rm
    >>> solver = rm.PRMPlusSolver("kuhn_poker")
    >>> solver.run(1000)
    >>> rm.evaluate(solver.form, solver.average_policy()).exploitability < 0.01
    True
    """

    algorithm = "prm+"
    _rule = Matching(prediction=1.0)


class AlternatingPRMPlusSolver(Solver):
    """Predictive RM+ with alternation, and averaging weights `t²`. Fast, but unproven.

    >>> import rm_openspiel as rm
    >>> solver = rm.AlternatingPRMPlusSolver("kuhn_poker")
    >>> solver.run(1000)
    >>> rm.evaluate(solver.form, solver.average_policy()).exploitability < 0.01
    True
    """

    algorithm = "alt-prm+"
    _rule = Matching(alternating=True, prediction=1.0, average_power=2.0)
