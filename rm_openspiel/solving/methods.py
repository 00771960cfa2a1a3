"""Whatever a user may give as an algorithm: a name, `module:Class`, a class or a callable."""

import dataclasses
import functools
import importlib
import inspect
from collections.abc import Callable
from typing import Any

from rm_openspiel.algorithms.engine import StepSize
from rm_openspiel.algorithms.solver import SOLVERS, Solver
from rm_openspiel.algorithms.step_sizes import require_step_size
from rm_openspiel.conversion import require_form_name
from rm_openspiel.errors import GameError, shortened, unknown_name

Algorithm = str | Callable[..., Solver]


@dataclasses.dataclass(frozen=True)
class Method:
    """A way to make a solver, and what is known of it beforehand."""

    name: str
    build: Callable[..., Solver]
    cls: type[Solver] | None  # of its solvers, unless only a call would tell
    takes_step_size: bool

    @property
    def is_listed(self) -> bool:
        """Whether its name says all that it does."""
        return SOLVERS.get(self.name) is self.build

    @property
    def compiles_ahead(self) -> bool:
        return self.cls is not None and self.cls.compiles_ahead()

    def check_options(self, form: str, step_size: StepSize) -> None:
        if self.cls:
            self.cls.check_options(form, step_size)
        require_form_name(form)
        require_step_size(step_size)

    def __call__(
        self, game: Any, form: str = "auto", step_size: StepSize = None, initial_policy: Any = None
    ) -> Solver:
        """Only the options that were given are passed on, so a callable need not take any."""
        given = {"form": None if form == "auto" else form, "step_size": step_size}
        options = {
            name: value
            for name, value in (given | {"initial_policy": initial_policy}).items()
            if value is not None
        }
        try:
            if options or not self.is_listed:  # Asking takes longer than making a small solver.
                inspect.signature(self.build).bind(game, **options)
        except (TypeError, ValueError) as error:
            asked = " and ".join(["a game", *options])
            raise GameError(f"{self.name} cannot be called with {asked}: {error}.") from None
        if not isinstance(solver := self.build(game, **options), Solver):
            raise GameError(f"{self.name} must return a Solver; got {shortened(repr(solver))}.")
        return solver


def method_of(algorithm: Algorithm) -> Method:
    if isinstance(algorithm, str) and algorithm in SOLVERS:
        listed = SOLVERS[algorithm]
        return Method(algorithm, listed, listed, listed.takes_step_size())
    build: Any = _named(algorithm) if isinstance(algorithm, str) else algorithm
    inner, keywords = build, {}
    if isinstance(build, functools.partial):
        inner, keywords = build.func, build.keywords
    cls = inner if isinstance(inner, type) and issubclass(inner, Solver) else None
    if not callable(build) or (isinstance(inner, type) and not cls) or inner is Solver:
        raise GameError(
            "An algorithm is a name, a subclass of Solver, or a callable from a form to a solver; "
            f"got {shortened(repr(algorithm))}."
        )
    name = getattr(inner, "__name__", type(inner).__name__)
    if cls and ("algorithm" in vars(cls) or cls in SOLVERS.values()):
        name = cls.catalogue_name()
    if keywords:
        name += f" ({', '.join(f'{key}={_brief(value)}' for key, value in keywords.items())})"
    takes_step_size = bool(cls and cls.takes_step_size() and "step_size" not in keywords)
    return Method(name, build, cls, takes_step_size)


def _brief(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:g}"
    if isinstance(value, int | str | None):
        return str(value)
    return getattr(value, "__name__", type(value).__name__)


def _named(name: str) -> Any:
    if ":" not in name:
        unknown = unknown_name("algorithm", name, SOLVERS)
        raise GameError(f"{unknown} For all names, run: rm-openspiel solve --help")
    module, _, path = name.rpartition(":")
    module = module.removesuffix(".py")
    if not all(word.isidentifier() for word in f"{module}.{path}".split(".")):
        raise GameError(
            f"Cannot read the algorithm {name!r}. For the class MyRule in rules.py, in this folder "
            "or on PYTHONPATH, write rules:MyRule."
        )
    try:
        found = importlib.import_module(module)
    except ModuleNotFoundError as error:
        if not f"{module}.".startswith(f"{error.name}."):
            raise  # The module is there, and the fault is in its own code.
        raise GameError(f"Cannot import the algorithm {name}: {error}.") from None
    for word in path.split("."):
        if not hasattr(found, word):
            known = (key for key, value in vars(found).items() if callable(value))
            raise GameError(f"In {module}: {unknown_name('class', word, known)}")
        found = getattr(found, word)
    return found
