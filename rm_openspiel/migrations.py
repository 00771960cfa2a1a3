"""Opens the first release's pickles, which name modules that have since moved.

Those modules are made up on demand. Each holds, under the old names, today's class or a stand-in
that turns into it. Solvers need none: their attributes still mean what they did.
"""

import sys
from importlib.machinery import ModuleSpec

TYPE_CHECKING = False  # This module loads with the package, and `typing` is slow to import.
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import ModuleType
    from typing import Any

_MOVED = {
    "adapters.handle": ["GameHandle"],
    "adapters.infosets": ["InfoSets"],
    "adapters.matrix_games": ["_game_of"],
    "adapters.payoffs": ["Scale"],
    "adapters.policies": ["GamePolicy"],
    "adapters.sequence_form": ["SequenceForm"],
    "adapters.sources": ["GameSource"],
    "adapters.stored_policies": ["_game_named"],
    "evaluation": [],
    "evaluation.comparison": ["Comparison", "Row"],
    "solvers.iterate": ["Iterate"],
    "solvers.result": ["Result"],
}


class _MovedModules:
    """A finder and loader for Python's import system."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        package, _dot, rest = name.partition(".")
        if package != "rm_openspiel" or rest not in _MOVED:
            return None
        return ModuleSpec(name, self, is_package=not _MOVED[rest])  # type: ignore[arg-type]

    def create_module(self, _: ModuleSpec) -> None:
        return None

    def exec_module(self, module: "ModuleType") -> None:
        successors = _successors()
        for name in _MOVED[module.__name__.partition(".")[2]]:
            setattr(module, name, successors[name])


def install() -> None:
    sys.meta_path.append(_MovedModules())


def _successors() -> "dict[str, Any]":
    from functools import partial

    from rm_openspiel.adapters.matrices import MatrixSource
    from rm_openspiel.api import Comparison, Result, SequenceForm
    from rm_openspiel.experiments.comparison import Row
    from rm_openspiel.forms.accuracy import accuracy_of
    from rm_openspiel.forms.infosets import InfoSets
    from rm_openspiel.forms.iterate import Iterate
    from rm_openspiel.forms.layout import make_tree
    from rm_openspiel.forms.payoffs import Scale
    from rm_openspiel.forms.table import Table
    from rm_openspiel.games.handle import GameHandle
    from rm_openspiel.games.sources import GameSource
    from rm_openspiel.inputs.policies import NamedGame
    from rm_openspiel.policies.making import table_policy

    def handle(build: "Any", **rest: "Any") -> object:
        # What was a function of the game's parts is now the class of its source.
        return GameHandle(build=build() if isinstance(build, partial) else build, **rest)

    def form(handle: "Any", infosets: "Any", slots: "Any", trees: "Any", **rest: "Any") -> object:
        trees = tuple(make_tree(tree.start, tree.blocks, tree.parents, tree.ties) for tree in trees)
        return SequenceForm(handle, trees, Table(handle, infosets, slots), **rest)

    def policy(_handle: "Any", _infosets: "Any", **rest: "Any") -> object:
        entries = rest["action_probability_array"][_infosets.owners, _infosets.actions]
        return table_policy(_handle, _infosets, entries, None)

    def result(_form: "Any", _probabilities: "Any", **rest: "Any") -> object:
        tree = _form.sequence_form
        rest.pop("policy", None)
        behaviour = tree.behaviour_from(_probabilities)
        rest["values"] = rest["value"], tree.scale.total - rest["value"]
        rest["check"] = "best responses" if rest["evaluator"] == "openspiel" else "none"
        rest["value_bounds"] = accuracy_of(tree, behaviour).value_bounds
        return Result(**rest, sequence_form=tree, behaviour=behaviour)

    same = Comparison, GameSource, InfoSets, Iterate, Row, Scale
    upgrades: dict[str, Any] = {
        "GameHandle": handle,
        "SequenceForm": form,
        "GamePolicy": policy,
        "Result": result,
    }
    return {
        **{cls.__name__: cls for cls in same},
        **{name: _stand_in(upgrade) for name, upgrade in upgrades.items()},
        "_game_of": MatrixSource,
        "_game_named": NamedGame,
    }


def _stand_in(upgrade: "Callable[..., object]") -> type:
    """A class whose instances become what `upgrade` makes of their pickled attributes."""

    class StandIn:
        def __setstate__(self, attributes: "dict[str, Any]") -> None:
            successor = upgrade(**attributes)
            vars(self).update(vars(successor))
            self.__class__ = type(successor)  # type: ignore[assignment]

    return StandIn
