"""Our solvers and OpenSpiel's, behind one interface for racing."""

import importlib
from typing import Any, Protocol

import pyspiel

from rm_openspiel.algorithms.engine import StepSize
from rm_openspiel.errors import GameError
from rm_openspiel.forms.form import Iterate
from rm_openspiel.forms.profile import FlatProfile, Profile
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.policies.reading import behaviour_from
from rm_openspiel.solving.catalogue import Method, method_of

_PYTHON = "open_spiel.python.algorithms"
BASELINES = {
    "openspiel-cfr": ("pyspiel", "CFRSolver"),
    "openspiel-cfr+": ("pyspiel", "CFRPlusSolver"),
    "openspiel-python-cfr": (f"{_PYTHON}.cfr", "CFRSolver"),
    "openspiel-python-dcfr": (f"{_PYTHON}.discounted_cfr", "DCFRSolver"),
}


class Contestant(Protocol):
    form_name: str
    caveat: str

    def warm_up(self) -> None:
        """Does whatever only a first run would pay for. It may spoil this contestant."""

    def run(self, iterations: int, deadline: float) -> None:
        """Iterates. Only an exact finish heeds the deadline, a time of `clock`."""

    def exploitabilities(self) -> list[float]:
        """Of the last and the average iterate, by our own best response."""

    def profiles(self) -> list[Profile]:
        """The last and the average iterate, in the sequence form."""


def enter(algorithm: str | Method, form: SequenceForm, step_size: StepSize) -> Contestant:
    if isinstance(algorithm, str) and algorithm in BASELINES:
        return _OpenSpiels(algorithm, form)
    return _Ours(method_of(algorithm) if isinstance(algorithm, str) else algorithm, form, step_size)


class _Ours:
    def __init__(self, method: Method, form: SequenceForm, step_size: StepSize) -> None:
        solver = method(form, step_size=step_size)
        self._engine, self.caveat = solver.engine, solver.caveat
        self.form_name = self._engine.whole.kind

    def warm_up(self) -> None:
        self.run(1, 0.0)

    def run(self, iterations: int, deadline: float) -> None:
        self._engine.advance(iterations)
        self._engine.assist(deadline)

    def exploitabilities(self) -> list[float]:
        return [iterate.exploitability for iterate in self._iterates()]

    def profiles(self) -> list[Profile]:
        return [self._engine.profile(iterate.behaviour) for iterate in self._iterates()]

    def _iterates(self) -> tuple[Iterate, Iterate]:
        """What a finish found stands for the last iterate, while it is the better."""
        last, average = self._engine.measure()
        return self._engine.best_of(last), average


class _OpenSpiels:
    form_name = "tree"
    caveat = ""

    def __init__(self, algorithm: str, form: SequenceForm) -> None:
        if form.handle.keyed_by_history:
            raise GameError("OpenSpiel's CFR needs information-state strings.")
        if form.infosets.keys_collide:
            raise GameError("OpenSpiel's CFR would merge the strings that both players see.")
        module, name = BASELINES[algorithm]
        self._form = form
        self._solver = getattr(importlib.import_module(module), name)(form.game)

    def warm_up(self) -> None:
        pass

    def run(self, iterations: int, deadline: float) -> None:
        step = self._solver.evaluate_and_update_policy
        for _ in range(iterations):
            step()

    def exploitabilities(self) -> list[float]:
        return [self._form.measured(p.behaviour, "last").exploitability for p in self.profiles()]

    def profiles(self) -> list[Profile]:
        solver: Any = self._solver
        if isinstance(solver, pyspiel.CFRSolver | pyspiel.CFRPlusSolver):
            policies = solver.current_policy(), solver.tabular_average_policy()
        else:
            policies = solver.current_policy(), solver.average_policy()
        return [FlatProfile(self._form, behaviour_from(policy, self._form)) for policy in policies]
