"""Builds a solver from a checkpoint."""

from typing import Any

from rm_openspiel.adapters.forms import to_sequence_form
from rm_openspiel.adapters.stored_forms import unpack_form
from rm_openspiel.errors import GameError
from rm_openspiel.formats.archives import header_of, read_npz, undamaged
from rm_openspiel.formats.files import PathLike, reading
from rm_openspiel.solvers.catalogue import make_solver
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
        solver = make_solver(
            header["algorithm"], given, form=header["form"], step_size=header["step_size"]
        )
        restore_checkpoint(solver, header, arrays)
    return solver
