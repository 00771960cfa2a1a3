"""Every algorithm by name."""

import importlib
import pkgutil
from typing import Any

from rm_openspiel import algorithms
from rm_openspiel.algorithms.engine import StepSize
from rm_openspiel.algorithms.solver import SOLVERS, Solver
from rm_openspiel.errors import unknown_name
from rm_openspiel.solving.methods import Algorithm, Method, method_of

__all__ = ["SOLVERS", "Algorithm", "Method", "make_solver", "method_of", "solver_class"]

# A solver class lists itself when it is defined, so a new file in `algorithms/` needs no more.
for _module in pkgutil.iter_modules(algorithms.__path__):
    importlib.import_module(f"{algorithms.__name__}.{_module.name}")
importlib.import_module(f"{__package__}.auto")


def solver_class(algorithm: str) -> type[Solver]:
    if not isinstance(algorithm, str) or algorithm not in SOLVERS:
        raise unknown_name("algorithm", algorithm, SOLVERS)
    return SOLVERS[algorithm]


def make_solver(
    algorithm: Algorithm,
    game: Any,
    *,
    form: str = "auto",
    step_size: StepSize = None,
    initial_policy: Any = None,
) -> Solver:
    """Builds the solver for an algorithm's name, such as "rs-exrm+" or "cfr+".

    Args:
        algorithm: The name, or anything else that `solve` takes. "auto" iterates as `solve` does
            by default, but never finishes.
        game: A `pyspiel.Game`, a game string, a path, a payoff matrix, or a form.
        form: "normal", "sequence", or "auto" for the normal form when it is small.
        step_size: For methods that take one: a constant, "theory", or None to adapt it.
        initial_policy: An OpenSpiel policy to start from, in place of uniform play.

    >>> import rm_openspiel as rm
    >>> solver = rm.make_solver("dcfr+", "kuhn_poker")
    >>> solver.run(100)
    >>> solver.iteration
    100
    """
    return method_of(algorithm)(game, form, step_size, initial_policy)
