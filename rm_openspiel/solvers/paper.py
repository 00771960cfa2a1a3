"""The ten algorithms of Cai et al., "Last-Iterate Convergence Properties of Regret Matching
Algorithms in Games" (ICLR 2025).

`r` is the regret `u − ⟨p, u⟩` of playing `p` under utilities `u`, `N` normalises to a
probability vector, and `Π` projects onto `{v ≥ 0, Σv ≥ 1}`.
"""

from rm_openspiel.kernels.matching import Matching
from rm_openspiel.kernels.stepped import Stepped
from rm_openspiel.solvers.solver import Solver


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


class ExRMPlusSolver(Solver):
    """Extragradient RM+: `h = Π(z + η·r(z))`, `z ← Π(z + η·r(h))`, play `N(z)`."""

    algorithm = "exrm+"
    _rule = Stepped()


class SmoothPRMPlusSolver(Solver):
    """Smooth predictive RM+: `z ← Π(w + η·r(z))`, `w ← Π(w + η·r(z))`, play `N(w)`."""

    algorithm = "sprm+"
    _rule = Stepped(optimistic=True)


class RestartedExRMPlusSolver(Solver):
    """Extragradient RM+ that sets `z ← N(z)` for the k-th time once `‖h − z‖ ≤ ρ/2ᵏ`."""

    algorithm = "rs-exrm+"
    _rule = Stepped(restarts=True)


class RestartedSmoothPRMPlusSolver(Solver):
    """Smooth predictive RM+ that sets `z, w ← N(w)` for the k-th time once it moves ≤ 8/2ᵏ."""

    algorithm = "rs-sprm+"
    _rule = Stepped(optimistic=True, restarts=True)


class ExtragradientSolver(Solver):
    """Extragradient: `exrm+` with utilities for regrets and the simplex for `Π`."""

    algorithm = "eg"
    _rule = Stepped(gradient=True)
    only_form = "normal"


class OptimisticGradientSolver(Solver):
    """Optimistic gradient: `sprm+` with utilities for regrets and the simplex for `Π`."""

    algorithm = "og"
    _rule = Stepped(optimistic=True, gradient=True)
    only_form = "normal"
