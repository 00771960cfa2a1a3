"""Every algorithm by name."""

from typing import Any

from rm_openspiel.errors import unknown_name
from rm_openspiel.solvers import auto, cfr, paper
from rm_openspiel.solvers.solver import Solver
from rm_openspiel.solvers.step_sizes import StepSize

PAPER: tuple[type[Solver], ...] = (
    paper.RMPlusSolver,
    paper.AlternatingRMPlusSolver,
    paper.PRMPlusSolver,
    paper.AlternatingPRMPlusSolver,
    paper.ExRMPlusSolver,
    paper.SmoothPRMPlusSolver,
    paper.RestartedExRMPlusSolver,
    paper.RestartedSmoothPRMPlusSolver,
    paper.ExtragradientSolver,
    paper.OptimisticGradientSolver,
)
_OTHERS: tuple[type[Solver], ...] = (
    cfr.CFRSolver,
    cfr.CFRPlusSolver,
    cfr.DCFRSolver,
    cfr.LCFRSolver,
    cfr.PCFRPlusSolver,
    cfr.DCFRPlusSolver,
    cfr.PDCFRPlusSolver,
    cfr.SAPCFRPlusSolver,
    cfr.RestartedCFRPlusSolver,
    auto.RestartedRMPlusSolver,
    auto.AutoSolver,
)
SOLVERS = {solver.catalogue_name(): solver for solver in (*PAPER, *_OTHERS)}


def solver_class(algorithm: str) -> type[Solver]:
    if not isinstance(algorithm, str) or algorithm not in SOLVERS:
        raise unknown_name("algorithm", algorithm, SOLVERS)
    return SOLVERS[algorithm]


def make_solver(
    algorithm: str,
    game: Any,
    *,
    form: str = "auto",
    step_size: StepSize = None,
    initial_policy: Any = None,
) -> Solver:
    """Builds the solver for an algorithm's name, such as "rs-exrm+" or "cfr+".

    Args:
        algorithm: The name; "auto" iterates as `solve` does by default, but never finishes.
        game: A `pyspiel.Game`, a game string, a path, a payoff matrix, or a form.
        form: "normal", "sequence", or "auto" for the normal form when it is small.
        step_size: For methods that take one: a constant, "theory", or None to adapt it.
        initial_policy: An OpenSpiel policy to start from, in place of uniform play.
    """
    return solver_class(algorithm)(
        game, form=form, step_size=step_size, initial_policy=initial_policy
    )
