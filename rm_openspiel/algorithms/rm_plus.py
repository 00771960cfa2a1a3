"""Regret matching+ and its predictive form, whose last iterates may cycle.

See Cai et al., "Last-Iterate Convergence Properties of Regret Matching Algorithms in Games"
(ICLR 2025).

`r` is the regret `u − ⟨p, u⟩` of playing `p` under utilities `u`, and `N` normalises to a
probability vector.
"""

from rm_openspiel.algorithms.matching import Matching
from rm_openspiel.algorithms.solver import Solver


class RMPlusSolver(Solver):
    """RM+: `R ← [R + r]⁺`, play `N(R)`. The average converges; the last iterate may cycle."""

    algorithm = "rm+"
    _rule = Matching()


class AlternatingRMPlusSolver(Solver):
    """RM+ with player 1 answering player 0's new strategy, and averaging weights `t`."""

    algorithm = "alt-rm+"
    _rule = Matching(alternating=True, average_power=1.0)


class PRMPlusSolver(Solver):
    """Predictive RM+: `R ← [R + r]⁺`, play `N([R + r]⁺)`. The last iterate may cycle."""

    algorithm = "prm+"
    _rule = Matching(prediction=1.0)


class AlternatingPRMPlusSolver(Solver):
    """Predictive RM+ with alternation, and averaging weights `t²`. Fast, but unproven."""

    algorithm = "alt-prm+"
    _rule = Matching(alternating=True, prediction=1.0, average_power=2.0)
