"""The run of a rule in NumPy: it calls the steps, checks their play, and keeps the average."""

import functools
import math
import numbers
from collections.abc import Callable, Mapping
from typing import Any, Protocol, Self

import numpy as np

from rm_openspiel.algorithms.custom.largest_payoff import largest_payoff
from rm_openspiel.algorithms.custom.sets import RuleError, Sets
from rm_openspiel.algorithms.custom.treeplex import Treeplex
from rm_openspiel.algorithms.engine import Engine, Rule, StepSize
from rm_openspiel.algorithms.interrupts import held_signals
from rm_openspiel.arrays import Floats
from rm_openspiel.errors import GameError
from rm_openspiel.forms.form import Form
from rm_openspiel.forms.scale import Scale
from rm_openspiel.kernels.direct_calls import DirectCalls
from rm_openspiel.kernels.problem import Problem
from rm_openspiel.kernels.single_passes import adopt, player_utilities
from rm_openspiel.kernels.state import State
from rm_openspiel.kernels.treeplexes import realise

_LONGEST_BATCH = 20  # iterations between looks at the clock: a step may take any time
_MAX_POWER = 25  # The weights of 10¹¹ iterations still sum to a float.


class Steps(Protocol):
    """What the engine asks of a `CustomSolver`."""

    algorithm: str
    play: list[Floats]
    average_power: float
    at_rest: bool

    def step(self) -> None: ...


class InPython:
    """The `Rule` of every custom solver. The update and its settings are the solver's own."""

    takes_step_size = runs_in_pieces = False
    cost = 5

    @property
    def settings(self) -> dict[str, Any]:
        return {}

    def configured(self, settings: Mapping[str, Any], step_size: StepSize) -> Self:
        return self

    def start(self, form: Form, state: State, step_size: StepSize, is_warm: bool) -> None:
        pass

    def run(self, problem: Problem, state: State, iterations: int) -> None:
        raise NotImplementedError("The engine calls the solver's steps.")

    def regret_unit(self, scale: Scale) -> float:
        raise GameError("This algorithm keeps its regrets, if any, in attributes of its own.")


class CustomEngine(Engine):
    steps: Steps

    def __init__(self, form: Form, rule: Rule) -> None:
        super().__init__(form, rule)
        self._players = [Sets(form, player) for player in range(len(form.treeplexes))]
        self.treeplexes = tuple(map(Treeplex, self._players))
        self._call = DirectCalls(form.problem)
        self._constants = [form.scale.outward_for(sets.player, 0.0) for sets in self._players]
        self._unit = form.scale.unit
        self._plan, self._utility = np.zeros((2, form.treeplexes[-1].stop))
        self._is_counted = False  # whether the play before this step is to enter the average

    def __copy__(self) -> Self:
        twin = super().__copy__()
        vars(twin).update(_plan=self._plan.copy(), _utility=self._utility.copy())
        return twin

    # Iterating.

    @property
    def at_rest(self) -> bool:  # type: ignore[override]
        return bool(self.steps.at_rest)

    @property
    def batch_size(self) -> int:
        return min(super().batch_size, _LONGEST_BATCH)

    def play(self) -> list[Floats]:
        return [self.state.behaviour[sets.span][:-1].copy() for sets in self._players]

    def take(self, step: Callable[[], None], is_iteration: bool = True) -> None:
        """Calls `step`, and makes the play that it leaves the last iterate."""
        state, steps, self._is_counted = self.state, self.steps, is_iteration
        try:
            step()
            play = self._behaviours(steps.play, "self.play")
            weight = self._weight() if self._is_counted else 0.0
        except RuleError as error:
            when = f"iteration {self.iteration + 1:,}" if is_iteration else "before iteration 1"
            error.args = (f"{steps.algorithm}, {when}: {error}",)
            raise
        for sets, new in zip(self._players, play, strict=True):
            if len(sets.ties):
                steps.play = list(steps.play)
                steps.play[sets.player] = new
            span = sets.span
            sets.call(
                adopt, new, state.behaviour[span], state.plan[span], state.plan_sum[span], weight
            )
        state.counters["averaged"][0] += int(self._is_counted)
        state.counters["iteration"][0] += int(is_iteration)

    def run(self, iterations: int) -> None:
        stop = self.iteration + iterations
        with self.form.problem.threaded(iterations):
            while (left := stop - self.iteration) > 0:
                with held_signals() as held:
                    for _ in range(left):
                        self.take(self.steps.step)
                        if held:
                            break

    def trace(self, iterations: int) -> Floats:
        trace = np.empty(iterations)
        with self.form.problem.threaded(iterations):
            for t in range(iterations):
                self.run(1)
                last = self.form.measured(self.state.behaviour.copy(), "last")
                trace[t], self.best = last.exploitability, self.best_of(last)
        return trace

    def _weight(self) -> float:
        power = self.steps.average_power
        if not isinstance(power, numbers.Real) or not abs(float(power)) <= _MAX_POWER:
            raise RuleError(
                f"average_power must be a number from -{_MAX_POWER} to {_MAX_POWER}; got {power!r}."
            )
        return math.pow(self.state.counters["averaged"][0] + 1, power)

    # What a step may ask for.

    def utilities(self, player: int, play: Any) -> Floats:
        if not isinstance(player, int | np.integer) or not 0 <= player < len(self._players):
            last = len(self._players) - 1
            raise RuleError(f"utilities takes a player from 0 to {last}; got {player!r}.")
        own = self._players[player]
        for sets, part in zip(self._players, self._each(play, "utilities' play"), strict=True):
            if sets is not own:
                sets.call(realise, sets.vector(part, "utilities' play"), self._plan[sets.span])
        self._call(player_utilities, int(player), self._plan, self._utility)
        self.state.counters["products"][0] += 1
        utilities = self._utility[own.span][:-1] * self._unit
        if constant := self._constants[player]:  # Kernels see payoffs without it.
            utilities += constant * own.root_shares
        return utilities

    def nash_conv(self, play: Any) -> float:
        behaviour = np.ones_like(self._plan)
        for sets, part in zip(
            self._players, self._behaviours(play, "nash_conv's play"), strict=True
        ):
            behaviour[sets.span][:-1] = part
        self.state.counters["products"][0] += len(self._players)
        return self.form.measured(behaviour, "last").exploitability * len(self._players)

    def restart_average(self) -> None:
        self.state.plan_sum[:], self._is_counted = 0.0, False
        self.state.counters["averaged"] = 0
        self.state.counters["restarts"] += 1

    @functools.cached_property
    def largest_payoff(self) -> float:
        with self.form.problem.threaded():
            return largest_payoff(self.form) * self._unit or 1.0

    def _each(self, play: Any, name: str) -> Any:
        if not hasattr(play, "__len__") or len(play) != len(self._players):
            raise RuleError(
                f"{name} must be a list with an array for each of the {len(self._players)} players."
            )
        return play

    def _behaviours(self, play: Any, name: str) -> list[Floats]:
        """Checked, and with the copies of a set that forgets played like the first of them."""
        behaviours = []
        for sets, part in zip(self._players, self._each(play, name), strict=True):
            behaviour = sets.behaviour(part, name)
            if len(sets.ties):
                behaviour = behaviour.copy()
                behaviour[sets.ties[:, 0]] = behaviour[sets.ties[:, 1]]
            behaviours.append(behaviour)
        return behaviours
