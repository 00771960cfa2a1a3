"""Methods that look ahead with the previous regrets, and so need one product an iteration.

From Cai et al., "Last-Iterate Convergence Properties of Regret Matching Algorithms in Games"
(ICLR 2025).

`r` is the regret `u − ⟨p, u⟩` of playing `p` under utilities `u`, and `N` normalises to a
probability vector. `Π` projects onto `{v ≥ 0, Σv ≥ 1}`, and `η` is the step size.
"""

from rm_openspiel.algorithms.solver import Solver
from rm_openspiel.algorithms.stepped import Stepped


class SmoothPRMPlusSolver(Solver):
    """Smooth predictive RM+: `z ← Π(w + η·r(z))`, `w ← Π(w + η·r(z))`, play `N(w)`.

    >>> import rm_openspiel as rm
    >>> solver = rm.SmoothPRMPlusSolver([[2, -1], [-1, 1]])
    >>> solver.run(1000)
    >>> solver.current_strategies()[0].round(6)
    array([0.4, 0.6])
    """

    algorithm = "sprm+"
    _rule = Stepped(optimistic=True)


class RestartedSmoothPRMPlusSolver(Solver):
    """Smooth predictive RM+ that sets `z, w ← N(w)` for the k-th time once it moves ≤ 8/2ᵏ.

    >>> import rm_openspiel as rm
    >>> solver = rm.RestartedSmoothPRMPlusSolver([[2, -1], [-1, 1]])
    >>> solver.run(1000)
    >>> solver.current_strategies()[0].round(6)
    array([0.4, 0.6])
    """

    algorithm = "rs-sprm+"
    _rule = Stepped(optimistic=True, restarts=True)


class OptimisticGradientSolver(Solver):
    """Optimistic gradient: `sprm+` with utilities for regrets and the simplex for `Π`.

    >>> import rm_openspiel as rm
    >>> solver = rm.OptimisticGradientSolver([[2, -1], [-1, 1]])
    >>> solver.run(1000)
    >>> solver.current_strategies()[0].round(6)
    array([0.4, 0.6])
    """

    algorithm = "og"
    _rule = Stepped(optimistic=True, gradient=True)
    only_form = "normal"
