"""A rule's run on a form: it iterates, measures its iterates, and packs its state."""

import copy
import math
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from typing import Any, Protocol, Self

import numpy as np

from rm_openspiel.algorithms.timetable import following, unless_hopeless
from rm_openspiel.arrays import Arrays, Floats, Header, require
from rm_openspiel.forms.form import Form, Iterate
from rm_openspiel.forms.profile import FlatProfile, Profile
from rm_openspiel.forms.scale import Scale
from rm_openspiel.forms.strategies import plan_of, uniform_behaviour
from rm_openspiel.kernels.problem import Problem
from rm_openspiel.kernels.state import COUNTERS, State, average_behaviour, blank_state
from rm_openspiel.kernels.tracing import run_traced

StepSize = float | str | None

# Python sees Ctrl-C only between kernel calls, so each does at most this much arithmetic.
_WORK_PER_CALL = 100_000_000
_VECTORS = State._fields[1:]
_LATER_COUNTERS = {"doubling": 0, "products": 0}  # Earlier releases did not save these.


class Rule(Protocol):
    """A kind of update, with its settings. It holds no state of a run."""

    @property
    def takes_step_size(self) -> bool: ...

    @property
    def cost(self) -> int:
        """Of an iteration, where one of regret matching costs 1."""

    @property
    def runs_in_pieces(self) -> bool: ...

    @property
    def settings(self) -> dict[str, Any]:
        """What a checkpoint must keep of it."""

    def configured(self, settings: Mapping[str, Any], step_size: StepSize) -> Self: ...

    def start(self, form: Form, state: State, step_size: StepSize, is_warm: bool) -> None:
        """Fills in a state that has only its behaviour and its plan."""

    def run(self, problem: Problem, state: State, iterations: int) -> object: ...

    def regret_unit(self, scale: Scale) -> float:
        """What turns `state.weights` into the game's own payoffs."""


class Engine:
    """Iterates belong to `form`: the solver's `whole` form, unless a subclass reduces it."""

    state: State
    in_pieces = False
    at_rest = False  # whether the rule says that more iterations would change nothing

    def __init__(self, form: Form, rule: Rule) -> None:
        self.whole = self.form = form
        self.rule = self._usual_rule = rule
        self.step_size: StepSize = None
        self.best: Iterate | None = None  # the least exploitable that was offered or traced

    def configure(self, settings: Mapping[str, Any], step_size: StepSize) -> None:
        self.rule, self.step_size = self._usual_rule.configured(settings, step_size), step_size

    def rule_in_pieces(self) -> Any:
        """The rule for a `PieceEngine` to run in this one's place, if that is better."""
        return self.rule if self.whole.is_large and self.rule.runs_in_pieces else None

    def start(self, behaviour: Floats | None) -> None:
        """From a behaviour in the whole form, or from uniform play."""
        treeplexes = self.form.treeplexes
        self.state = state = blank_state(treeplexes[-1].stop)
        state.behaviour[:] = uniform_behaviour(treeplexes) if behaviour is None else behaviour
        state.plan[:] = plan_of(treeplexes, state.behaviour)
        self.rule.start(self.form, state, self.step_size, is_warm=behaviour is not None)

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), state=State(*map(copy.copy, self.state)))
        return twin

    # Iterating.

    @property
    def iteration(self) -> int:
        return int(self.state.counters["iteration"][0])

    @property
    def iteration_work(self) -> int:
        return self.form.problem.iteration_work

    def threaded(self, iterations: int = 1) -> AbstractContextManager[None]:
        return self.form.problem.threaded(iterations)

    @property
    def batch_size(self) -> int:
        """How many iterations fit in one kernel call. It depends on sizes, never on the clock."""
        work = self.form.problem.work + 10 * len(self.state.plan) + 100
        return math.ceil(_WORK_PER_CALL / (work * self.rule.cost))

    def run(self, iterations: int) -> None:
        problem, batch = self.form.problem, self.batch_size
        with problem.threaded(iterations):
            for done in range(0, iterations, batch):
                self.rule.run(problem, self.state, min(batch, iterations - done))

    def trace(self, iterations: int) -> Floats:
        """Like `run`, but returns every last iterate's exploitability, and keeps the best."""
        problem, unit, batch = self.form.problem, self.form.scale.unit, self.batch_size
        trace, best = np.empty(iterations), np.empty_like(self.state.behaviour)
        for done in range(0, iterations, batch):
            part = trace[done : done + batch]
            record = self.best.exploitability / unit if self.best else np.finfo(float).max
            with problem.threaded(len(part)):
                run_traced(problem, self.rule, self.state, part, best, float(record))
            if part.min() < record:
                self.best = self.form.measured(best.copy(), "last")
        return trace * unit

    def advance(self, iterations: int, enough: float = -1.0) -> bool:
        """Like `run`, for a driver. True if it stopped early at an exploitability of `enough`."""
        self.run(iterations)
        return False

    def solve_outright(self, target_for: Callable[[Iterate], float], deadline: float) -> bool:
        """A driver calls this before any iteration. True if `best` now meets its target."""
        return False

    def assist(self, deadline: float) -> None:
        """A driver calls this between measurements. A named algorithm takes no help."""

    # Measuring.

    def measurement_due(self, due: int, target: float, is_taken: bool = False) -> int:
        """The iteration at which a driver measures next, if it was last `due` at that one."""
        batch, game = self.batch_size, self.form.sequence_form
        while due < self.iteration + is_taken:
            due = following(due, batch)
        if not self.best or game.payoffs.finish or not game.zero_sum:
            return due  # A finish and the test for stalling need them all.
        return unless_hopeless(due, batch, self.best, target)

    def last(self) -> Floats:
        return self.state.behaviour

    def average(self) -> Floats:
        behaviour = np.empty_like(self.state.behaviour)
        average_behaviour(self.form.treeplexes, self.state, behaviour)
        return behaviour

    def measure(self) -> tuple[Iterate, Iterate]:
        """The last and the average iterate."""
        with self.form.problem.threaded():
            last = self.form.measured(self.state.behaviour.copy(), "last")
            if not self.state.counters["averaged"][0]:
                return last, last._replace(kind="average")
            return last, self.form.measured(self.average(), "average")

    def best_of(self, *iterates: Iterate) -> Iterate:
        """The least exploitable of these and the best one so far. NaN is the worst of all."""
        candidates = (*iterates, self.best) if self.best else iterates
        return min(candidates, key=lambda i: (math.isnan(i.exploitability), i.exploitability))

    def regrets(self) -> Floats:
        return self.form.by_action(self.rule.regret_unit(self.form.scale) * self.state.weights)

    def lifted(self, behaviour: Floats) -> Floats:
        """The same play in the whole form."""
        return behaviour

    def profile(self, behaviour: Floats) -> Profile:
        """The same play in the whole game's sequence form."""
        return FlatProfile(
            self.whole.sequence_form, self.whole.to_sequences(self.lifted(behaviour))
        )

    def strategies(self, behaviour: Floats) -> tuple[Floats, ...]:
        return self.whole.strategies_of(self.lifted(behaviour))

    def confirmed(self, iterate: Iterate) -> Iterate:
        """The iterate in the whole form, measured there."""
        return iterate

    def answer(self, confirmed: Iterate) -> tuple[Profile, tuple[Floats, ...] | None]:
        """Its profile, and its mixed strategies if this is the normal form."""
        whole, behaviour = self.whole, confirmed.behaviour
        mixtures = None if whole is whole.sequence_form else whole.strategies_of(behaviour)
        return FlatProfile(whole.sequence_form, whole.to_sequences(behaviour)), mixtures

    # Saving.

    def pack(self) -> tuple[Header, Arrays]:
        """The run so far. Its arrays may be the state's own."""
        vectors = {f"state_{name}": getattr(self.state, name) for name in _VECTORS}
        figures = self.best and self.best._asdict()
        if figures:
            vectors["best"] = figures.pop("behaviour")
        header = {
            "form": self.whole.kind,
            "step_size": self.step_size,
            "settings": self.rule.settings,
            "counters": dict(zip(COUNTERS.names or (), self.state.counters.item(), strict=True)),
            "best": figures,
        }
        return header, self._stored(vectors)

    def unpack(self, header: Header, arrays: Arrays) -> None:
        """Goes on from what `pack` gave on the same form, and takes over its arrays."""
        self.configure(header["settings"], header["step_size"])
        vectors = self._restored(arrays)

        def vector(name: str) -> Floats:
            found = np.require(vectors[name], np.float64, ["C", "W"])
            require(found.shape == (self.form.treeplexes[-1].stop,), "length")
            require(np.isfinite(found).all(), name)
            return found

        counters = np.zeros(1, COUNTERS)
        for name in COUNTERS.names or ():
            counters[name] = (_LATER_COUNTERS | header["counters"])[name]
            require(counters[name] >= 0, name)
        self.state = State(counters, *(vector(f"state_{name}") for name in _VECTORS))
        self.best = header["best"] and Iterate(vector("best"), **header["best"])

    def _stored(self, vectors: Arrays) -> Arrays:
        return {name: self.form.stored(vector) for name, vector in vectors.items()}

    def _restored(self, arrays: Arrays) -> Arrays:
        names = (name for name in arrays if name.startswith(("state_", "best")))
        return {name: self.form.restored(arrays[name]) for name in names}
