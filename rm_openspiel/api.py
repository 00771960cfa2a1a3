"""Every public name. The package hands them out, and imports this module on first use."""

from typing import TYPE_CHECKING

from rm_openspiel.adapters.normal_form import NormalForm
from rm_openspiel.errors import GameError, GameWarning
from rm_openspiel.experiments.comparison import Comparison, compare
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.games.poker import holdem
from rm_openspiel.inputs.forms import to_normal_form, to_sequence_form
from rm_openspiel.inputs.games import load_game
from rm_openspiel.inputs.policies import load_policy
from rm_openspiel.policies.batched import batched_policy
from rm_openspiel.scoring.evaluation import Evaluation, evaluate
from rm_openspiel.solvers.catalogue import make_solver
from rm_openspiel.solvers.cfr import (
    CFRPlusSolver,
    CFRSolver,
    DCFRSolver,
    LCFRSolver,
    PCFRPlusSolver,
    RestartedCFRPlusSolver,
)
from rm_openspiel.solvers.paper import (
    AlternatingPRMPlusSolver,
    AlternatingRMPlusSolver,
    ExRMPlusSolver,
    ExtragradientSolver,
    OptimisticGradientSolver,
    PRMPlusSolver,
    RestartedExRMPlusSolver,
    RestartedSmoothPRMPlusSolver,
    RMPlusSolver,
    SmoothPRMPlusSolver,
)
from rm_openspiel.solvers.psro import psro_meta_solver
from rm_openspiel.solvers.results import Result
from rm_openspiel.solvers.resuming import load_solver
from rm_openspiel.solvers.solve import solve
from rm_openspiel.solvers.solver import Solver

if TYPE_CHECKING:
    from rm_openspiel.policies.tabular import GamePolicy

__all__ = [
    "AlternatingPRMPlusSolver",
    "AlternatingRMPlusSolver",
    "CFRPlusSolver",
    "CFRSolver",
    "Comparison",
    "DCFRSolver",
    "Evaluation",
    "ExRMPlusSolver",
    "ExtragradientSolver",
    "GameError",
    "GamePolicy",
    "GameWarning",
    "LCFRSolver",
    "NormalForm",
    "OptimisticGradientSolver",
    "PCFRPlusSolver",
    "PRMPlusSolver",
    "RMPlusSolver",
    "RestartedCFRPlusSolver",
    "RestartedExRMPlusSolver",
    "RestartedSmoothPRMPlusSolver",
    "Result",
    "SequenceForm",
    "SmoothPRMPlusSolver",
    "Solver",
    "batched_policy",
    "compare",
    "evaluate",
    "holdem",
    "load_game",
    "load_policy",
    "load_solver",
    "make_solver",
    "psro_meta_solver",
    "solve",
    "to_normal_form",
    "to_sequence_form",
]


def __getattr__(name: str) -> object:
    if name != "GamePolicy":
        raise AttributeError(name)
    from rm_openspiel.policies.tabular import GamePolicy  # Its base class defines absl flags.

    return GamePolicy
