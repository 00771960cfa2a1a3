"""The solver object that every algorithm shares."""

import copy
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar, Self

import pyspiel

from rm_openspiel.algorithms.engine import Engine, Rule, StepSize
from rm_openspiel.algorithms.matching import Matching
from rm_openspiel.algorithms.piece_engine import PieceEngine
from rm_openspiel.algorithms.step_sizes import require_step_size
from rm_openspiel.arrays import Arrays, Floats, Header
from rm_openspiel.classes import users_class_name
from rm_openspiel.conversion import require_form_name, to_form, to_profile
from rm_openspiel.errors import GameError, require_count
from rm_openspiel.files.checkpoints import write_checkpoint
from rm_openspiel.files.legacy.version1 import saved_run
from rm_openspiel.files.writing_safely import PathLike
from rm_openspiel.forms.form import Form
from rm_openspiel.pickling import Pickled, pickled

if TYPE_CHECKING:
    from rm_openspiel.policies.tabular import GamePolicy

SOLVERS: dict[str, type["Solver"]] = {}  # this package's, by the names of their algorithms


class Solver:
    """Stands where OpenSpiel's `cfr.CFRSolver` does. A subclass names its update rule.

    Args:
        game: A `pyspiel.Game`, a game string, a path, a payoff matrix, or a form.
        form: "normal", "sequence", or "auto" for the normal form when it is small.
        step_size: For methods that take one: a constant, "theory", or None to adapt it.
        initial_policy: Any policy that `evaluate` takes, to start from in place of uniform play.

    >>> import rm_openspiel as rm
    >>> solver = rm.CFRPlusSolver("kuhn_poker")
    >>> solver.evaluate_and_update_policy()
    >>> solver.run(99)
    >>> isinstance(solver, rm.Solver), solver.iteration
    (True, 100)
    """

    algorithm: str
    only_form: ClassVar[str | None] = None
    caveat: str = ""  # what every report of a run must say
    _rule: ClassVar[Rule]
    _engine_class: ClassVar[type[Engine]] = Engine
    _settings: Mapping[str, Any] = {}  # where a constructor's arguments change the rule

    def __init_subclass__(cls) -> None:
        if "algorithm" in vars(cls) and not users_class_name(cls):
            SOLVERS[cls.catalogue_name()] = cls

    def __init__(
        self,
        game: Any,
        *,
        form: str = "auto",
        step_size: StepSize = None,
        initial_policy: Any = None,
    ) -> None:
        whole, behaviour = self._form_for(game, self.check_options(form, step_size)), None
        if initial_policy is not None:
            start = to_profile(initial_policy, whole.sequence_form.unfixed).behaviour
            behaviour = whole.from_sequences(whole.sequence_form.free_part(start))
        self.engine = self._engine_class(whole, self._rule)
        self.engine.configure(self._settings, require_step_size(step_size))
        if behaviour is None and (rule := self.engine.rule_in_pieces()):
            self.engine = PieceEngine(whole, rule)
        self.engine.start(behaviour)

    @classmethod
    def catalogue_name(cls) -> str:
        """The name that `make_solver` knows it by."""
        return cls.algorithm

    @classmethod
    def _form_for(cls, game: Any, form: str) -> Form:
        return to_form(game, form)

    @classmethod
    def takes_step_size(cls) -> bool:
        return cls._rule.takes_step_size

    @classmethod
    def compiles_ahead(cls) -> bool:
        """Whether it runs the kernel that `compiling_ahead` prepares."""
        return not cls.takes_step_size()

    @classmethod
    def check_options(cls, form: str, step_size: StepSize) -> str:
        """Refuses options that do not suit the algorithm, and returns the form to ask for."""
        require_form_name(form)
        require_step_size(step_size)
        if step_size is not None and not cls.takes_step_size():
            raise GameError(
                f"{cls.catalogue_name()} takes no step size. Leave it out, or choose an algorithm "
                "that has one, such as exrm+."
            )
        if cls.only_form and form not in ("auto", cls.only_form):
            raise GameError(
                f"{cls.catalogue_name()} runs only on the {cls.only_form} form. "
                "Leave the form out, or choose another algorithm."
            )
        return cls.only_form or form

    @property
    def game(self) -> pyspiel.Game:
        """The turn-based game that policies are keyed on."""
        return self.form.game

    @property
    def form(self) -> Form:
        """The `NormalForm` or `SequenceForm` that the strategies belong to."""
        return self.engine.whole

    @property
    def iteration(self) -> int:
        """The number of iterations done."""
        return self.engine.iteration

    def evaluate_and_update_policy(self) -> None:
        """Runs one iteration."""
        self.engine.run(1)

    def run(self, iterations: int) -> None:
        """Runs many iterations in compiled code, with the same result as single steps."""
        self.engine.run(require_count("iterations", iterations))

    def trace(self, iterations: int) -> Floats:
        """Like `run`, but measures every iterate and returns their exploitabilities."""
        return self.engine.trace(require_count("iterations", iterations))

    def current_policy(self) -> "GamePolicy":
        """The last iterate, as a `TabularPolicy` of its own."""
        return self._policy(self.engine.last())

    def average_policy(self) -> "GamePolicy":
        """The average iterate, as a `TabularPolicy` of its own."""
        return self._policy(self.engine.average())

    def best_policy(self) -> "GamePolicy":
        """The least exploitable of the present iterates and those that `trace` measured."""
        return self._policy(self.engine.best_of(*self.engine.measure()).behaviour)

    def tabular_current_policy(self) -> pyspiel.TabularPolicy:
        """`current_policy` as a C++ table, as from `pyspiel.CFRSolver`."""
        return pyspiel.TabularPolicy(self.current_policy().to_dict())

    def tabular_average_policy(self) -> pyspiel.TabularPolicy:
        """`average_policy` as a C++ table, as from `pyspiel.CFRSolver`."""
        return pyspiel.TabularPolicy(self.average_policy().to_dict())

    def current_strategies(self) -> tuple[Floats, ...]:
        """The last iterate: mixed strategies, or in the sequence form realisation plans."""
        return self.engine.strategies(self.engine.last())

    def average_strategies(self) -> tuple[Floats, ...]:
        """The average iterate, in the same terms as `current_strategies`."""
        return self.engine.strategies(self.engine.average())

    def best_strategies(self) -> tuple[Floats, ...]:
        """The iterate of `best_policy`, in the same terms as `current_strategies`."""
        return self.engine.strategies(self.engine.best_of(*self.engine.measure()).behaviour)

    def regrets(self) -> dict[str, dict[int, float]]:
        """Cumulative regrets by information state and action, keyed as policies are.

        A method with a step size gives the point that stands for them, which has no unit.
        """
        table = self.form.sequence_form.policy(self.engine.regrets()).to_dict()
        return {key: dict(row) if len(row) > 1 else {row[0][0]: 0.0} for key, row in table.items()}

    def save(self, path: PathLike) -> None:
        """Writes a checkpoint for `load_solver`. The old file stays whole until the new one is."""
        write_checkpoint(path, self.form.sequence_form, *self._pack())

    @classmethod
    def resumed(cls, form: Form, header: Header, arrays: Arrays) -> Self:
        """Makes the solver that a checkpoint holds, on the game's sequence form."""
        solver = cls(form, form=header["form"], step_size=header["step_size"])
        if solver.engine.in_pieces != ("pieces" in header):
            solver.engine = cls._engine_for(solver.form, header)
        solver.engine.unpack(header, arrays)
        return solver

    @classmethod
    def unpickled(cls, form: Form, header: Header, arrays: Arrays) -> Self:
        """Makes the solver without its constructor."""
        solver = cls.__new__(cls)
        solver.engine = cls._engine_for(form, header)
        solver.engine.unpack(header, arrays)
        return solver

    @classmethod
    def _engine_for(cls, form: Form, header: Header) -> Engine:
        """A run goes on as it began, in pieces or not."""
        if "pieces" in header:
            return PieceEngine(form, Matching())
        return cls._engine_class(form, cls._rule)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} on {self.form!r} at iteration {self.iteration}>"

    def __copy__(self) -> Self:
        """A solver that goes its own way from here, on the same form."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), engine=copy.copy(self.engine))
        return twin

    def __reduce__(self) -> Pickled:
        header, arrays = self._pack()
        cls = type(self) if header["class"] else None
        others = {name: value for name, value in vars(self).items() if name != "engine"}
        return *pickled("solver", cls=cls, form=self.form, header=header, arrays=arrays), others

    def __setstate__(self, attributes: dict[str, Any]) -> None:
        if "engine" not in vars(self):  # The first release pickled the whole run as attributes.
            self.engine = self.unpickled(*saved_run(attributes)).engine
        vars(self).update(attributes)

    def _pack(self) -> tuple[Header, Arrays]:
        header, arrays = self.engine.pack()
        return header | {
            "algorithm": self.catalogue_name(),
            "class": users_class_name(type(self)),
        }, arrays

    def _policy(self, behaviour: Floats) -> "GamePolicy":
        return self.engine.profile(behaviour).policy()
