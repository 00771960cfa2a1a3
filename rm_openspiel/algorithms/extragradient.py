"""Methods that look a step ahead, and then step with the regrets that they found there.

From Cai et al., "Last-Iterate Convergence Properties of Regret Matching Algorithms in Games"
(ICLR 2025).

`r` is the regret `u − ⟨p, u⟩` of playing `p` under utilities `u`, and `N` normalises to a
probability vector. `Π` projects onto `{v ≥ 0, Σv ≥ 1}`, and `η` is the step size.
"""

from rm_openspiel.algorithms.solver import Solver
from rm_openspiel.algorithms.stepped import Stepped


class ExRMPlusSolver(Solver):
    """Extragradient RM+: `h = Π(z + η·r(z))`, `z ← Π(z + η·r(h))`, play `N(z)`.

    >>> import rm_openspiel as rm
    >>> solver = rm.ExRMPlusSolver([[2, -1], [-1, 1]])
    >>> solver.run(1000)
    >>> solver.current_strategies()[0].round(6)
    array([0.4, 0.6])
    """

    algorithm = "exrm+"
    _rule = Stepped()


class RestartedExRMPlusSolver(Solver):
    """Extragradient RM+ that sets `z ← N(z)` for the k-th time once `‖h − z‖ ≤ ρ/2ᵏ`.

    >>> import rm_openspiel as rm
    >>> solver = rm.RestartedExRMPlusSolver([[2, -1], [-1, 1]])
    >>> solver.run(1000)
    >>> solver.current_strategies()[0].round(6)
    array([0.4, 0.6])
    """

    algorithm = "rs-exrm+"
    _rule = Stepped(restarts=True)


class ExtragradientSolver(Solver):
    """Extragradient: `exrm+` with utilities for regrets and the simplex for `Π`.

    >>> import rm_openspiel as rm
    >>> solver = rm.ExtragradientSolver([[2, -1], [-1, 1]])
    >>> solver.run(1000)
    >>> solver.current_strategies()[0].round(6)
    array([0.4, 0.6])
    """

    algorithm = "eg"
    _rule = Stepped(gradient=True)
    only_form = "normal"
