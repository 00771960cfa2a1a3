"""Every public name. The package hands them out, and imports this module on first use."""

from typing import TYPE_CHECKING

from rm_openspiel.algorithms.cfr import CFRPlusSolver, CFRSolver, PCFRPlusSolver
from rm_openspiel.algorithms.custom.solver import CustomSolver
from rm_openspiel.algorithms.custom.treeplex import Treeplex
from rm_openspiel.algorithms.discounted import DCFRSolver, LCFRSolver
from rm_openspiel.algorithms.extragradient import (
    ExRMPlusSolver,
    ExtragradientSolver,
    RestartedExRMPlusSolver,
)
from rm_openspiel.algorithms.mmd import MMDSolver
from rm_openspiel.algorithms.optimistic import (
    OptimisticGradientSolver,
    RestartedSmoothPRMPlusSolver,
    SmoothPRMPlusSolver,
)
from rm_openspiel.algorithms.restarted import RestartedCFRPlusSolver
from rm_openspiel.algorithms.rm_plus import (
    AlternatingPRMPlusSolver,
    AlternatingRMPlusSolver,
    PRMPlusSolver,
    RMPlusSolver,
)
from rm_openspiel.algorithms.rtcfr_plus import RTCFRPlusSolver
from rm_openspiel.algorithms.solver import Solver
from rm_openspiel.conversion import load_policy, to_normal_form, to_sequence_form
from rm_openspiel.errors import GameError, GameWarning
from rm_openspiel.experiments.comparison import Comparison, compare
from rm_openspiel.files.opening import load_game
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.games.normal_form import NormalForm
from rm_openspiel.games.poker import holdem
from rm_openspiel.policies.batched import batched_policy
from rm_openspiel.policies.evaluation import Evaluation
from rm_openspiel.solving.calls import evaluate, solve
from rm_openspiel.solving.catalogue import make_solver
from rm_openspiel.solving.psro import psro_meta_solver
from rm_openspiel.solving.results import Result
from rm_openspiel.solving.resuming import load_solver

if TYPE_CHECKING:
    from rm_openspiel.policies.tabular import GamePolicy

__all__ = [
    "AlternatingPRMPlusSolver",
    "AlternatingRMPlusSolver",
    "CFRPlusSolver",
    "CFRSolver",
    "Comparison",
    "CustomSolver",
    "DCFRSolver",
    "Evaluation",
    "ExRMPlusSolver",
    "ExtragradientSolver",
    "GameError",
    "GamePolicy",
    "GameWarning",
    "LCFRSolver",
    "MMDSolver",
    "NormalForm",
    "OptimisticGradientSolver",
    "PCFRPlusSolver",
    "PRMPlusSolver",
    "RMPlusSolver",
    "RTCFRPlusSolver",
    "RestartedCFRPlusSolver",
    "RestartedExRMPlusSolver",
    "RestartedSmoothPRMPlusSolver",
    "Result",
    "SequenceForm",
    "SmoothPRMPlusSolver",
    "Solver",
    "Treeplex",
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
