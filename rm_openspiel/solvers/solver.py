"""The solver object that every algorithm shares."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
import pyspiel

from rm_openspiel.adapters.normal_form import Form
from rm_openspiel.arrays import Floats
from rm_openspiel.classes import users_class_name
from rm_openspiel.errors import GameError, require_count
from rm_openspiel.formats.files import PathLike
from rm_openspiel.formats.versions import stamp
from rm_openspiel.forms.iterate import Iterate
from rm_openspiel.forms.layout import plan_of, uniform_behaviour
from rm_openspiel.forms.reductions.reducing import Reduction
from rm_openspiel.forms.responses import best_replies
from rm_openspiel.inputs.forms import require_form_name, to_form
from rm_openspiel.inputs.policies import with_paths_loaded
from rm_openspiel.kernels.operators.matrices import Bilinear
from rm_openspiel.kernels.problem import evaluate
from rm_openspiel.kernels.state import State, average_behaviour, blank_state
from rm_openspiel.kernels.stepped import Stepped
from rm_openspiel.kernels.tracing import Rule, run, run_traced
from rm_openspiel.pickling import reduced
from rm_openspiel.policies.making import policy_of
from rm_openspiel.policies.reading import behaviour_from
from rm_openspiel.solvers.step_sizes import (
    StepSize,
    first_restart_level,
    first_step,
    require_step_size,
)
from rm_openspiel.solvers.warm_start import warm_regrets
from rm_openspiel.solvers.warming import await_compiler, is_compiling
from rm_openspiel.storage.checkpoints import Snapshot, pack_snapshot, write_checkpoint

if TYPE_CHECKING:
    from rm_openspiel.policies.tabular import GamePolicy

# Python sees Ctrl-C only between kernel calls, so each does at most this much arithmetic.
_WORK_PER_CALL = 100_000_000
# What a snapshot stands for. Any other attribute is a subclass's own, and is pickled as it is.
_OWN_ATTRIBUTES = (
    "_form",
    "_rule",
    "_settings",
    "_step_size",
    "_state",
    "_best",
    "_reduction",
    "_focus",
    "_whole",
    "schedule",
    "algorithm",
)

_loaded: set[tuple[type, int, type]] = set()  # the operators, players and rules that have kernels


class Solver:
    """Stands where OpenSpiel's `cfr.CFRSolver` does. A subclass names its update rule.

    Args:
        game: A `pyspiel.Game`, a game string, a path, a payoff matrix, or a form.
        form: "normal", "sequence", or "auto" for the normal form when it is small.
        step_size: For methods that take one: a constant, "theory", or None to adapt it.
        initial_policy: An OpenSpiel policy to start from, in place of uniform play.
    """

    algorithm: str
    only_form: ClassVar[str | None] = None
    _rule: Rule
    _settings: Mapping[str, Any] = {}  # where a constructor's arguments change the rule
    _reduction: Reduction | None = None

    def __init__(
        self,
        game: Any,
        *,
        form: str = "auto",
        step_size: StepSize = None,
        initial_policy: Any = None,
    ) -> None:
        self._form = self._form_for(game, self.check_options(form, step_size))
        self._reduction = self._reduction_for(self._form) if initial_policy is None else None
        self._settings = self._settings_for(self.arena)
        self._set_rule(require_step_size(step_size))
        if initial_policy is None:
            self._start(None)
        else:
            whole = self._form.sequence_form
            behaviour = behaviour_from(with_paths_loaded(initial_policy, whole), whole)
            self._start(self._form.from_tree(behaviour))

    def _start(self, behaviour: Floats | None) -> None:
        arena, rule = self.arena, self._rule
        self._best: Iterate | None = None
        self._state = state = blank_state(arena.trees[-1].stop)
        state.behaviour[:] = uniform_behaviour(arena.trees) if behaviour is None else behaviour
        state.plan[:] = plan_of(arena.trees, state.behaviour)
        if isinstance(rule, Stepped):
            state.weights[:] = state.behaviour
            state.counters["step_size"] = step = first_step(arena, rule, self._step_size)
            state.counters["restart_level"] = first_restart_level(arena, rule, step)
        else:
            if behaviour is not None:
                state.weights[:] = warm_regrets(arena, rule, state)
            state.counters["next_review"] = 10
            state.counters["restart_level"] = np.finfo(float).max

    @classmethod
    def catalogue_name(cls) -> str:
        return cls.algorithm

    @classmethod
    def name_for(cls, rule: Rule) -> str:
        """The algorithm's name, and in brackets where `rule` departs from it."""
        departures = ", ".join(
            f"{field.replace('average_power', 'gamma')}={value:g}"
            for field, value, usual in zip(rule._fields, rule, cls._rule, strict=True)
            if value != usual
        )
        return f"{cls.algorithm} ({departures})" if departures else cls.algorithm

    @classmethod
    def _form_for(cls, game: Any, form: str) -> Form:
        return to_form(game, form)

    @classmethod
    def _reduction_for(cls, form: Form) -> Reduction | None:
        return None

    @classmethod
    def takes_step_size(cls) -> bool:
        return isinstance(cls._rule, Stepped)

    @classmethod
    def check_options(cls, form: str, step_size: StepSize) -> str:
        """Refuses options that do not suit the algorithm, and returns the form to ask for."""
        require_form_name(form)
        require_step_size(step_size)
        if step_size is not None and not cls.takes_step_size():
            raise GameError(
                f"{cls.algorithm} takes no step size. Leave it out, or choose an algorithm that "
                "has one, such as exrm+."
            )
        if cls.only_form and form not in ("auto", cls.only_form):
            raise GameError(
                f"{cls.algorithm} runs only on the {cls.only_form} form. "
                "Leave the form out, or choose another algorithm."
            )
        return cls.only_form or form

    def __repr__(self) -> str:
        return f"<{type(self).__name__} on {self._form!r} at iteration {self.iteration}>"

    def __copy__(self) -> Self:
        """A solver that goes its own way from here, on the same form."""
        twin = self.from_snapshot(self._form, self.snapshot())
        vars(twin).update(self._other_attributes())
        return twin

    def __reduce__(self) -> tuple[Any, ...]:
        snapshot = self.snapshot(copy=False)
        header, arrays = pack_snapshot(self._form.sequence_form, snapshot)
        header |= stamp("checkpoint")
        cls = type(self) if snapshot.subclass else None
        call = reduced("solver", cls=cls, form=self._form, header=header, arrays=arrays)
        return *call, self._other_attributes()

    @property
    def game(self) -> pyspiel.Game:
        """The turn-based game that policies are keyed on."""
        return self._form.game

    @property
    def form(self) -> Form:
        """The `NormalForm` or `SequenceForm` that the strategies belong to."""
        return self._form

    @property
    def iteration(self) -> int:
        """The number of iterations done."""
        return int(self._state.counters["iteration"][0])

    def evaluate_and_update_policy(self) -> None:
        """Runs one iteration."""
        with (problem := self.arena.problem).threaded():
            run(problem, self._rule, self._state, 1)

    def run(self, iterations: int) -> None:
        """Runs many iterations in compiled code, with the same result as single steps."""
        iterations, batch = require_count("iterations", iterations), self.batch_size()
        with self.arena.problem.threaded(iterations):
            for done in range(0, iterations, batch):
                run(self.arena.problem, self._rule, self._state, min(batch, iterations - done))

    def trace(self, iterations: int) -> Floats:
        """Like `run`, but measures every iterate and returns their exploitabilities."""
        trace = np.empty(require_count("iterations", iterations))
        best, batch = np.empty_like(self._state.behaviour), self.batch_size()
        unit = self._form.scale.unit
        for done in range(0, len(trace), batch):
            part = trace[done : done + batch]
            record = self._best.exploitability / unit if self._best else np.finfo(float).max
            with self.arena.problem.threaded(len(part)):
                run_traced(self.arena.problem, self._rule, self._state, part, best, float(record))
            if part.min() < record:
                self._best = self.measured(best.copy(), "last")
        return trace * unit

    def current_policy(self) -> "GamePolicy":
        """The last iterate, as a `TabularPolicy` of its own."""
        return self._policy(self._state.behaviour)

    def average_policy(self) -> "GamePolicy":
        """The average iterate, as a `TabularPolicy` of its own."""
        return self._policy(self._average())

    def tabular_current_policy(self) -> pyspiel.TabularPolicy:
        """`current_policy` as a C++ table, as from `pyspiel.CFRSolver`."""
        return pyspiel.TabularPolicy(self.current_policy().to_dict())

    def tabular_average_policy(self) -> pyspiel.TabularPolicy:
        """`average_policy` as a C++ table, as from `pyspiel.CFRSolver`."""
        return pyspiel.TabularPolicy(self.average_policy().to_dict())

    def regrets(self) -> dict[str, dict[int, float]]:
        """Cumulative regrets by information state and action, keyed as policies are.

        A method with a step size gives the point that stands for them, which has no unit.
        """
        tree = self._form.sequence_form
        if self._reduction:
            raise GameError(
                "auto iterates on a smaller game, whose regrets belong to no information state. "
                "Name an algorithm to have them."
            )
        if self._form is not tree and tree.labels is None:
            raise GameError(
                "In the normal form, regrets belong to whole strategies. Build the solver with "
                "form='sequence' to have them by information state."
            )
        unit = 1.0 if isinstance(self._rule, Stepped) else tree.scale.unit
        table = policy_of(tree, unit * self._state.weights).to_dict()
        return {key: dict(row) if len(row) > 1 else {row[0][0]: 0.0} for key, row in table.items()}

    def best_policy(self) -> "GamePolicy":
        """The least exploitable of the present iterates and those that `trace` measured."""
        return self._policy(self.best_of(*self.measure()).behaviour)

    def current_strategies(self) -> tuple[Floats, ...]:
        """The last iterate: mixed strategies, or in the sequence form realisation plans."""
        return self._form.strategies_of(self._lifted(self._state.behaviour))

    def average_strategies(self) -> tuple[Floats, ...]:
        """The average iterate, in the same terms as `current_strategies`."""
        return self._form.strategies_of(self._lifted(self._average()))

    def best_strategies(self) -> tuple[Floats, ...]:
        """The iterate of `best_policy`, in the same terms as `current_strategies`."""
        return self._form.strategies_of(self._lifted(self.best_of(*self.measure()).behaviour))

    def save(self, path: PathLike) -> None:
        """Writes a checkpoint for `load_solver`. The old file stays whole until the new one is."""
        write_checkpoint(path, self._form.sequence_form, self.snapshot(copy=False))

    # The rest is for the driver, `auto`'s plan and storage.

    @property
    def arena(self) -> Form:
        """The form that the state and the iterates below belong to: `form`, or a reduction."""
        return self._reduction.form if self._reduction else self._form

    def advance(self, iterations: int, enough: float = -1.0) -> bool:
        """Like `run`, but `auto` may keep to the sequences in play, or stop early.

        Returns whether it stopped on finding an exploitability of `enough` or less.
        """
        self.run(iterations)
        return False

    def to_tree(self, behaviour: Floats) -> Floats:
        """From the arena to the whole game's sequence form."""
        return self._form.to_tree(self._lifted(behaviour))

    def confirmed(self, iterate: Iterate) -> Iterate:
        """The iterate in `form`, measured there."""
        if not self._reduction:
            return iterate
        return measured_in(self._form, self._lifted(iterate.behaviour), iterate.kind)

    def leave_reduction(self, iterate: Iterate) -> None:
        """Goes on in the whole game, from a confirmed iterate."""
        iteration, self._reduction = self.iteration, None
        self._start(iterate.behaviour)
        self._state.counters["iteration"], self._best = iteration, iterate

    def snapshot(self, copy: bool = True) -> Snapshot:
        """The run so far. Without `copy`, it holds good only until the solver next moves."""
        return Snapshot(
            algorithm=self.catalogue_name(),
            subclass=users_class_name(type(self)),
            form=self._form.kind,
            step_size=self._step_size,
            settings=dict(self._settings),
            state=State(*(array.copy() for array in self._state)) if copy else self._state,
            best=self._best,
            reduced=self._reduction is not None,
        )

    def restore(self, snapshot: Snapshot) -> None:
        """Goes on from a snapshot of a run on the same form, and takes over its arrays."""
        self._reduction = self._reduction_for(self._form) if snapshot.reduced else None
        if snapshot.state.plan.shape != (self.arena.trees[-1].stop,):
            raise GameError("The saved run is damaged: its arrays do not fit its game.")
        self._settings = snapshot.settings
        self._set_rule(require_step_size(snapshot.step_size))
        self._state, self._best = snapshot.state, snapshot.best

    @classmethod
    def from_snapshot(cls, form: Form, snapshot: Snapshot) -> Self:
        """Makes the solver without its constructor, as unpickling does."""
        solver = cls.__new__(cls)
        vars(solver).update(_form=form)
        solver.restore(snapshot)
        return solver

    def compile(self) -> None:
        """Loads the kernels, or compiles them the first time, so that no clock counts it."""
        kinds = type(self.arena.problem.operator), len(self.arena.trees), type(self._rule)
        if kinds in _loaded:
            return
        self.measured(self._average(), "average")
        if is_compiling() and isinstance(self.arena.problem.operator, Bilinear):
            best_replies(self._form.sequence_form, self.to_tree(self._average()))  # meanwhile
            await_compiler()
        run(self.arena.problem, self._rule, self._state, 0)
        _loaded.add(kinds)

    def measure(self) -> tuple[Iterate, Iterate]:
        """The last and the average iterate."""
        with self.arena.problem.threaded():
            last = self.measured(self._state.behaviour.copy(), "last")
            if not self._state.counters["averaged"][0]:
                return last, last._replace(kind="average")
            return last, self.measured(self._average(), "average")

    def measured(self, behaviour: Floats, kind: str) -> Iterate:
        return measured_in(self.arena, behaviour, kind)

    @property
    def best(self) -> Iterate | None:
        """The least exploitable iterate that was offered or traced."""
        return self._best

    def best_of(self, *iterates: Iterate) -> Iterate:
        """The least exploitable of these and the best one so far. NaN is the worst of all."""
        candidates = (*iterates, self._best) if self._best else iterates
        return min(candidates, key=lambda i: (math.isnan(i.exploitability), i.exploitability))

    def offer(self, *iterates: Iterate) -> Iterate:
        """Keeps and returns `best_of` these."""
        self._best = self.best_of(*iterates)
        return self._best

    def batch_size(self) -> int:
        """How many iterations fit in one kernel call. It depends on sizes, never on the clock."""
        work = self.arena.problem.work + 10 * len(self._state.plan) + 100
        return math.ceil(_WORK_PER_CALL / (work * (4 if isinstance(self._rule, Stepped) else 1)))

    def _settings_for(self, form: Form) -> Mapping[str, Any]:
        return self._settings

    def _set_rule(self, step_size: StepSize) -> None:
        vars(self).pop("_rule", None)  # Settings are departures from the class's rule.
        self._step_size, rule = step_size, self._rule
        settings = {"adaptive": step_size is None} if isinstance(rule, Stepped) else self._settings
        # A setting of another type would be compiled for afresh.
        typed = {name: type(getattr(rule, name))(value) for name, value in settings.items()}
        self._rule = rule._replace(**typed)
        if self._settings:
            self.algorithm = self.name_for(self._rule)

    def _other_attributes(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in _OWN_ATTRIBUTES}

    def _average(self) -> Floats:
        behaviour = np.empty_like(self._state.behaviour)
        average_behaviour(self.arena.trees, self._state, behaviour)
        return behaviour

    def _policy(self, behaviour: Floats) -> "GamePolicy":
        return policy_of(self._form.sequence_form, self.to_tree(behaviour))

    def _lifted(self, behaviour: Floats) -> Floats:
        return self._reduction.lift(behaviour) if self._reduction else behaviour


def measured_in(form: Form, behaviour: Floats, kind: str) -> Iterate:
    with form.problem.threaded():
        exploitability, value = evaluate(form.problem, behaviour)
    return Iterate(behaviour, exploitability * form.scale.unit, form.scale.outward(value), kind)
