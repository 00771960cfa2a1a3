"""Builds a solver from a checkpoint."""

from typing import Any

from rm_openspiel.adapters.forms import to_sequence_form
from rm_openspiel.adapters.stored_forms import unpack_form
from rm_openspiel.classes import subclass_named
from rm_openspiel.errors import GameError
from rm_openspiel.formats.archives import header_of, read_npz, undamaged
from rm_openspiel.formats.files import PathLike, reading
from rm_openspiel.solvers.catalogue import solver_class
from rm_openspiel.solvers.checkpoints import restore_checkpoint
from rm_openspiel.solvers.solver import Solver


def load_solver(path: PathLike, game: Any = None) -> Solver:
    """Resumes what `solver.save(path)` wrote. The file holds the game's arrays too.

    Args:
        path: The checkpoint.
        game: If given, the checkpoint must be for this game, and the solver uses it. Needed
            only for a Python game that is not registered.
    """
    with reading(path):
        arrays = read_npz(path)
        header = header_of(arrays, "checkpoint")
        with undamaged():
            form = unpack_form(header["game"], arrays)
    given = form if game is None else to_sequence_form(game)
    with reading(path), undamaged():
        if given is not form and given.fingerprint != form.fingerprint:
            raise GameError(
                f"The checkpoint is for a different game: {form.handle.name} as it was when "
                f"saved, not {given.handle.name}. Leave the game out to resume the saved one."
            )
        solver = _class_of(header)(given, form=header["form"], step_size=header["step_size"])
        restore_checkpoint(solver, header, arrays)
    return solver


def _class_of(header: dict[str, Any]) -> type[Solver]:
    if not (name := header.get("class")):
        return solver_class(header["algorithm"])
    if (found := subclass_named(Solver, name)) is None:
        raise GameError(
            f"The checkpoint was saved by the subclass {name}. Define or import that class first."
        )
    return found
