"""A solver and its game as one file, from which a run continues bit for bit."""

from typing import TYPE_CHECKING, Any

import numpy as np

from rm_openspiel.adapters.stored_forms import pack_form, require
from rm_openspiel.classes import class_name
from rm_openspiel.formats.archives import Arrays, write_archive
from rm_openspiel.formats.files import PathLike
from rm_openspiel.kernels.state import COUNTERS, State
from rm_openspiel.solvers.iterate import Iterate

if TYPE_CHECKING:
    from rm_openspiel.solvers.solver import Solver

_VECTORS = State._fields[1:]


def save_checkpoint(solver: "Solver", path: PathLike) -> None:
    game, arrays = pack_form(solver.form.sequence_form)
    state, best = solver._state, solver._best
    arrays |= {f"state_{name}": getattr(state, name) for name in _VECTORS}
    if best:
        arrays["best"] = best.behaviour
    header = {
        "algorithm": solver._catalogue_name(),
        "class": None if solver.is_built_in() else class_name(type(solver)),
        "form": solver.form.kind,
        "step_size": solver._step_size,
        "counters": dict(zip(COUNTERS.names or (), state.counters.item(), strict=True)),
        "best": best
        and {key: value for key, value in best._asdict().items() if key != "behaviour"},
        "finish_attempts": solver._finish_attempts,
        "next_look": solver._next_look,
        "game": game,
    }
    write_archive(path, "checkpoint", header, arrays)


def restore_checkpoint(solver: "Solver", header: dict[str, Any], arrays: Arrays) -> None:
    """Puts a saved run into a new solver for the same game and algorithm."""

    def vector(name: str) -> Any:
        found = arrays[name].astype(np.float64)
        require(found.shape == solver._state.plan.shape and np.isfinite(found).all(), name)
        return found

    for name in _VECTORS:
        getattr(solver._state, name)[:] = vector(f"state_{name}")
    for name in COUNTERS.names or ():
        solver._state.counters[name] = header["counters"][name]
        require(solver._state.counters[name] >= 0, name)
    attempts, latest = map(int, header["finish_attempts"])
    solver._finish_attempts = attempts, latest
    solver._next_look = int(header.get("next_look", 1))
    solver._best = header["best"] and Iterate(vector("best"), **header["best"])
