"""The solver object that every algorithm shares."""

import copy
import math
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import pyspiel

from rm_openspiel.adapters.forms import Form, require_form_name, to_form
from rm_openspiel.adapters.layout import behaviour_of, plan_of
from rm_openspiel.adapters.policy_input import probabilities_from
from rm_openspiel.arrays import Floats
from rm_openspiel.errors import GameError, require_count
from rm_openspiel.formats.files import PathLike
from rm_openspiel.kernels.problem import evaluate
from rm_openspiel.kernels.state import average_behaviour, blank_state
from rm_openspiel.kernels.stepped import Stepped
from rm_openspiel.kernels.tracing import Rule, run, run_traced
from rm_openspiel.solvers.checkpoints import save_checkpoint
from rm_openspiel.solvers.iterate import Iterate
from rm_openspiel.solvers.step_sizes import (
    StepSize,
    first_restart_level,
    first_step,
    require_step_size,
)
from rm_openspiel.solvers.warm_start import warm_regrets

if TYPE_CHECKING:
    from rm_openspiel.adapters.policies import GamePolicy

# Python sees Ctrl-C only between kernel calls, so each does at most this much arithmetic.
_WORK_PER_CALL = 100_000_000


class Solver:
    """Stands where OpenSpiel's `cfr.CFRSolver` does. A subclass names its update rule.

    Args:
        game: A `pyspiel.Game`, a game string, a path, a payoff matrix, or a form.
        form: "normal", "sequence", or "auto" for the normal form when it is small.
        step_size: For methods that take one: a constant, "theory", or None to adapt it.
        initial_policy: An OpenSpiel policy to start from, in place of uniform play.
    """

    algorithm: ClassVar[str]
    _rule: Rule
    _only_form: ClassVar[str | None] = None

    def __init__(
        self,
        game: Any,
        *,
        form: str = "auto",
        step_size: StepSize = None,
        initial_policy: Any = None,
    ) -> None:
        self._form = self._form_for(game, self._check_options(form, step_size))
        self._step_size = require_step_size(step_size)
        self._best: Iterate | None = None
        self._finish_attempts = 0, 0  # how many, and the iteration of the latest
        self._next_look = 1  # the iteration at which outliers are next looked for
        self._state = state = blank_state(self._form.trees[1].stop)

        if initial_policy is None:
            state.behaviour[:] = behaviour_of(self._form.trees, state.weights)
        else:
            probabilities = probabilities_from(initial_policy, self._form.sequence_form)
            state.behaviour[:] = self._form.behaviour_from(probabilities)
        state.plan[:] = plan_of(self._form.trees, state.behaviour)

        if isinstance(self._rule, Stepped):
            self._rule = rule = self._rule._replace(adaptive=step_size is None)
            state.weights[:] = state.behaviour
            state.counters["step_size"] = step = first_step(self._form, rule, step_size)
            state.counters["restart_level"] = first_restart_level(self._form, rule, step)
        else:
            if initial_policy is not None:
                state.weights[:] = warm_regrets(self._form, self._rule, state)
            state.counters["next_review"] = 10
            state.counters["restart_level"] = np.finfo(float).max

    @classmethod
    def _catalogue_name(cls) -> str:
        return cls.algorithm

    @classmethod
    def is_built_in(cls) -> bool:
        return cls.__module__.partition(".")[0] == "rm_openspiel"

    @classmethod
    def _form_for(cls, game: Any, form: str) -> Form:
        return to_form(game, form)

    @classmethod
    def _takes_step_size(cls) -> bool:
        return isinstance(cls._rule, Stepped)

    @classmethod
    def _check_options(cls, form: str, step_size: StepSize) -> str:
        """Refuses options that do not suit the algorithm, and returns the form to ask for."""
        require_form_name(form)
        require_step_size(step_size)
        if step_size is not None and not cls._takes_step_size():
            raise GameError(
                f"{cls.algorithm} takes no step size. Leave it out, or choose an algorithm that "
                "has one, such as exrm+."
            )
        if cls._only_form and form not in ("auto", cls._only_form):
            raise GameError(
                f"{cls.algorithm} runs only on the {cls._only_form} form. "
                "Leave the form out, or choose another algorithm."
            )
        return cls._only_form or form

    def __repr__(self) -> str:
        return f"<{type(self).__name__} on {self._form!r} at iteration {self.iteration}>"

    def __copy__(self) -> "Solver":
        """A solver that goes its own way from here, on the same form."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), _state=copy.deepcopy(self._state))
        return twin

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
        run(self._form.problem, self._rule, self._state, 1)

    def run(self, iterations: int) -> None:
        """Runs many iterations in compiled code, with the same result as single steps."""
        iterations, batch = require_count("iterations", iterations), self._batch_size()
        for done in range(0, iterations, batch):
            run(self._form.problem, self._rule, self._state, min(batch, iterations - done))

    def trace(self, iterations: int) -> Floats:
        """Like `run`, but measures every iterate and returns their exploitabilities."""
        trace = np.empty(require_count("iterations", iterations))
        best, batch = np.empty_like(self._state.behaviour), self._batch_size()
        unit = self._form.scale.unit
        for done in range(0, len(trace), batch):
            part = trace[done : done + batch]
            record = self._best.exploitability / unit if self._best else np.finfo(float).max
            run_traced(self._form.problem, self._rule, self._state, part, best, float(record))
            if part.min() < record:
                self._best = self._measured(best.copy(), "last")
        return trace * unit

    def current_policy(self) -> "GamePolicy":
        """The last iterate, as a `TabularPolicy` of its own."""
        return self._policy(self._state.behaviour)

    def average_policy(self) -> "GamePolicy":
        """The average iterate, as a `TabularPolicy` of its own."""
        return self._policy(self._average())

    def best_policy(self) -> "GamePolicy":
        """The least exploitable of the present iterates and those that `trace` measured."""
        return self._policy(self._best_of(*self._measure()).behaviour)

    def current_strategies(self) -> tuple[Floats, Floats]:
        """The last iterate: mixed strategies, or in the sequence form realisation plans."""
        return self._form.strategies_of(self._state.behaviour)

    def average_strategies(self) -> tuple[Floats, Floats]:
        """The average iterate, in the same terms as `current_strategies`."""
        return self._form.strategies_of(self._average())

    def best_strategies(self) -> tuple[Floats, Floats]:
        """The iterate of `best_policy`, in the same terms as `current_strategies`."""
        return self._form.strategies_of(self._best_of(*self._measure()).behaviour)

    def save(self, path: PathLike) -> None:
        """Writes a checkpoint for `load_solver`. The old file stays whole until the new one is."""
        save_checkpoint(self, path)

    def _compile(self) -> None:
        """Loads the kernels, or compiles them the first time, so that no clock counts it."""
        run(self._form.problem, self._rule, self._state, 0)
        self._measure()

    def _try_finish(self, deadline: float) -> None:
        """May put an exact solution in `_best`. A named algorithm stays pure."""

    def _average(self) -> Floats:
        behaviour = np.empty_like(self._state.behaviour)
        average_behaviour(self._form.problem, self._state, behaviour)
        return behaviour

    def _policy(self, behaviour: Floats) -> "GamePolicy":
        return self._form.sequence_form.policy(self._form.probabilities_of(behaviour))

    def _measure(self) -> tuple[Iterate, Iterate]:
        """The last and the average iterate."""
        last = self._measured(self._state.behaviour.copy(), "last")
        return last, self._measured(self._average(), "average")

    def _measured(self, behaviour: Floats, kind: str) -> Iterate:
        exploitability, value = evaluate(self._form.problem, behaviour)
        scale = self._form.scale
        return Iterate(behaviour, exploitability * scale.unit, scale.outward(value), kind)

    def _best_of(self, *iterates: Iterate) -> Iterate:
        """The least exploitable of these and the best one kept so far."""
        candidates = (*iterates, self._best) if self._best else iterates
        return min(candidates, key=lambda iterate: iterate.exploitability)

    def _batch_size(self) -> int:
        """How many iterations fit in one kernel call. It depends on sizes, never on the clock."""
        operator = self._form.problem.operators[0]
        work = operator.dense.size // 4 + operator.columns.size + 10 * len(self._state.plan) + 100
        return math.ceil(_WORK_PER_CALL / (work * (4 if isinstance(self._rule, Stepped) else 1)))
