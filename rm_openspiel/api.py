"""Every public name. The package hands them out, and imports this module on first use."""

from rm_openspiel.adapters.forms import to_normal_form, to_sequence_form
from rm_openspiel.adapters.loading import load_game
from rm_openspiel.adapters.normal_form import NormalForm
from rm_openspiel.adapters.sequence_form import SequenceForm
from rm_openspiel.adapters.stored_policies import load_policy
from rm_openspiel.errors import GameError, GameWarning
from rm_openspiel.evaluation.comparison import compare
from rm_openspiel.solvers.catalogue import make_solver
from rm_openspiel.solvers.cfr import (
    CFRPlusSolver,
    CFRSolver,
    DCFRSolver,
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
from rm_openspiel.solvers.result import Result
from rm_openspiel.solvers.resuming import load_solver
from rm_openspiel.solvers.solve import solve

__all__ = [
    "AlternatingPRMPlusSolver",
    "AlternatingRMPlusSolver",
    "CFRPlusSolver",
    "CFRSolver",
    "DCFRSolver",
    "ExRMPlusSolver",
    "ExtragradientSolver",
    "GameError",
    "GameWarning",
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
    "compare",
    "load_game",
    "load_policy",
    "load_solver",
    "make_solver",
    "psro_meta_solver",
    "solve",
    "to_normal_form",
    "to_sequence_form",
]
