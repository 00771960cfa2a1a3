"""Methods that look a step ahead, and then step with the regrets that they found there.

From Cai et al., "Last-Iterate Convergence Properties of Regret Matching Algorithms in Games"
(ICLR 2025).

`r` is the regret `u − ⟨p, u⟩` of playing `p` under utilities `u`, and `N` normalises to a
probability vector. `Π` projects onto `{v ≥ 0, Σv ≥ 1}`, and `η` is the step size.
"""

from rm_openspiel.algorithms.solver import Solver
from rm_openspiel.algorithms.stepped import Stepped


class ExRMPlusSolver(Solver):
    """Extragradient RM+: `h = Π(z + η·r(z))`, `z ← Π(z + η·r(h))`, play `N(z)`."""

    algorithm = "exrm+"
    _rule = Stepped()


class RestartedExRMPlusSolver(Solver):
    """Extragradient RM+ that sets `z ← N(z)` for the k-th time once `‖h − z‖ ≤ ρ/2ᵏ`."""

    algorithm = "rs-exrm+"
    _rule = Stepped(restarts=True)


class ExtragradientSolver(Solver):
    """Extragradient: `exrm+` with utilities for regrets and the simplex for `Π`."""

    algorithm = "eg"
    _rule = Stepped(gradient=True)
    only_form = "normal"
