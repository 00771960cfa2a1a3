"""Opens the pickles of commit ec5fcfd, which name classes and hold their attributes."""

import abc
import functools
import importlib
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse

from rm_openspiel.arrays import Arrays, Header
from rm_openspiel.files.legacy.version2 import upgraded_run
from rm_openspiel.forms.accuracy import accuracy_of
from rm_openspiel.forms.form import Iterate
from rm_openspiel.forms.matrices import DensePayoffs, SparsePayoffs, TreePayoffs
from rm_openspiel.forms.strategies import make_treeplex
from rm_openspiel.forms.table import Table
from rm_openspiel.games.matrix.form import MatrixForm
from rm_openspiel.games.walked.form import WalkedForm
from rm_openspiel.pickling import BUILDERS, Record
from rm_openspiel.spiel.handle import GameHandle

_SAME_FIELDS = {
    "GameSource": "game source",
    "InfoSets": "information sets",
    "Measurement": "measurement",
    "Row": "row",
    "Scale": "scale",
    "_game_named": "named game",
    "_game_of": "matrix source",
}


def successor(name: str) -> Any:
    """Today's class or function for an old name, or a stand-in that turns into it."""
    upgrades: dict[str, Callable[..., Any]] = {
        "GameHandle": _handle,
        "SequenceForm": _form,
        "GamePolicy": _policy,
    }
    if name in upgrades:
        return _stand_in(upgrades[name], abc.ABC if name == "SequenceForm" else object)
    if name in _SAME_FIELDS:
        return BUILDERS[_SAME_FIELDS[name]]
    if name == "Iterate":
        return Iterate
    if name in ("Tree", "Matching", "Stepped"):
        return _Fields
    api = importlib.import_module("rm_openspiel.api")
    if name.endswith("Solver") and (found := _solver_class(api.Solver, name)):
        return found
    if name not in api.__all__:
        raise AttributeError(name)
    return getattr(api, name)


def saved_run(attributes: Record) -> tuple[Any, Header, Arrays]:
    """Takes the form and the run out of a solver's attributes, and leaves a subclass's own."""
    form, state, best = (attributes.pop(name) for name in ("_form", "_state", "_best"))
    attributes.pop("_rule", None)
    arrays = {f"state_{name}": vector for name, vector in state._asdict().items()}
    counters, figures = arrays.pop("state_counters"), best and best._asdict()
    if figures:
        arrays["best"] = figures.pop("behaviour")
    header = {
        "form": form.kind,
        "step_size": attributes.pop("_step_size"),
        "counters": dict(zip(counters.dtype.names, counters.item(), strict=True)),
        "best": figures,
        "finish_attempts": attributes.pop("_finish_attempts"),
    }
    return form, *upgraded_run(form.sequence_form, header, arrays)


def saved_result(_form: Any, _probabilities: Any, **rest: Any) -> Any:
    """Today's result, from an old one's attributes."""
    form = _form.sequence_form
    rest.pop("policy", None)
    behaviour = np.append(_probabilities, 1.0)[form.sequence_entries]
    rest["values"] = rest["value"], form.scale.total - rest["value"]
    rest["check"] = "best responses" if rest["evaluator"] == "openspiel" else "none"
    rest["value_bounds"] = accuracy_of(form, behaviour).value_bounds
    return BUILDERS["result"](**rest, sequence_form=form, behaviour=form.stored(behaviour))


class _Fields(tuple[Any, ...]):
    """A named tuple, without its names."""

    def __new__(cls, *fields: Any) -> Any:
        return fields


def _solver_class(base: type, name: str) -> type | None:
    if base.__name__ == name and base.__module__.startswith("rm_openspiel."):
        return base
    subclasses: list[type] = base.__subclasses__()
    return next(filter(None, (_solver_class(cls, name) for cls in subclasses)), None)


def _handle(build: Any, **rest: Any) -> GameHandle:
    # What was a function of the game's parts is now the class of its source.
    return GameHandle(build=build() if isinstance(build, functools.partial) else build, **rest)


def _form(
    handle: Any, infosets: Any, slots: Any, trees: Any, payoffs: Any, labels: Any, **rest: Any
) -> Any:
    treeplexes = tuple(make_treeplex(start, *arrays) for start, _, *arrays in trees)
    parts = handle, treeplexes, Table(handle, infosets, slots)
    if labels is None:
        return WalkedForm(*parts, TreePayoffs.of(payoffs, None), **rest)
    kind = SparsePayoffs if scipy.sparse.issparse(payoffs) else DensePayoffs
    return MatrixForm(*parts, kind(payoffs), labels=labels, **rest)


def _policy(_handle: Any, _infosets: Any, **rest: Any) -> Any:
    entries = rest["action_probability_array"][_infosets.owners, _infosets.actions]
    return BUILDERS["policy"](_handle, _infosets, entries, None)


def _stand_in(upgrade: Callable[..., object], base: Any) -> type:
    """A class whose instances become what `upgrade` makes of their pickled attributes."""

    class StandIn(base):  # Python changes an object's class only within one base.
        def __setstate__(self, attributes: Record) -> None:
            made = upgrade(**attributes)
            self.__dict__ = dict(vars(made))
            self.__class__ = type(made)  # type: ignore[assignment]

    return StandIn
