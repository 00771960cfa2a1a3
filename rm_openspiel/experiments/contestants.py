"""Our solvers and OpenSpiel's, behind one interface for racing."""

import importlib
from typing import Any, Protocol

import pyspiel

from rm_openspiel.arrays import Floats
from rm_openspiel.errors import GameError
from rm_openspiel.forms.iterate import Iterate
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.kernels.problem import evaluate
from rm_openspiel.policies.reading import behaviour_from
from rm_openspiel.solvers.catalogue import make_solver
from rm_openspiel.solvers.finishing import assist
from rm_openspiel.solvers.step_sizes import StepSize

_PYTHON = "open_spiel.python.algorithms"
BASELINES = {
    "openspiel-cfr": ("pyspiel", "CFRSolver"),
    "openspiel-cfr+": ("pyspiel", "CFRPlusSolver"),
    "openspiel-python-cfr": (f"{_PYTHON}.cfr", "CFRSolver"),
    "openspiel-python-dcfr": (f"{_PYTHON}.discounted_cfr", "DCFRSolver"),
}


class Contestant(Protocol):
    form_name: str

    def run(self, iterations: int, deadline: float) -> None:
        """Iterates. Only an exact finish heeds the deadline, a time of `clock`."""

    def exploitabilities(self) -> list[float]:
        """Of the last and the average iterate, by our own best response."""

    def behaviours(self) -> list[Floats]:
        """The last and the average iterate, in the sequence form."""


def enter(algorithm: str, form: SequenceForm, step_size: StepSize) -> Contestant:
    if algorithm in BASELINES:
        return _OpenSpiels(algorithm, form)
    return _Ours(algorithm, form, step_size)


class _Ours:
    def __init__(self, algorithm: str, form: SequenceForm, step_size: StepSize) -> None:
        self._solver = make_solver(algorithm, form, step_size=step_size)
        self._solver.compile()
        self.form_name = self._solver.form.kind

    def run(self, iterations: int, deadline: float) -> None:
        self._solver.advance(iterations)
        assist(self._solver, deadline)

    def exploitabilities(self) -> list[float]:
        return [iterate.exploitability for iterate in self._iterates()]

    def behaviours(self) -> list[Floats]:
        return [self._solver.to_tree(i.behaviour) for i in self._iterates()]

    def _iterates(self) -> tuple[Iterate, Iterate]:
        """What a finish found stands for the last iterate, while it is the better."""
        last, average = self._solver.measure()
        return self._solver.best_of(last), average


class _OpenSpiels:
    form_name = "tree"

    def __init__(self, algorithm: str, form: SequenceForm) -> None:
        if form.handle.keyed_by_history:
            raise GameError("OpenSpiel's CFR needs information-state strings.")
        if form.infosets.keys_collide:
            raise GameError("OpenSpiel's CFR would merge the strings that both players see.")
        module, name = BASELINES[algorithm]
        self._form = form
        self._solver = getattr(importlib.import_module(module), name)(form.game)

    def run(self, iterations: int, deadline: float) -> None:
        step = self._solver.evaluate_and_update_policy
        for _ in range(iterations):
            step()

    def exploitabilities(self) -> list[float]:
        form = self._form
        return [evaluate(form.problem, b)[0] * form.scale.unit for b in self.behaviours()]

    def behaviours(self) -> list[Floats]:
        solver: Any = self._solver
        if isinstance(solver, pyspiel.CFRSolver | pyspiel.CFRPlusSolver):
            policies = solver.current_policy(), solver.tabular_average_policy()
        else:
            policies = solver.current_policy(), solver.average_policy()
        return [behaviour_from(policy, self._form) for policy in policies]
