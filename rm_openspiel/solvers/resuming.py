"""Builds a solver from a checkpoint or a pickle."""

from typing import Any

from rm_openspiel.adapters.normal_form import Form
from rm_openspiel.adapters.walk.tree_games import tree_form
from rm_openspiel.classes import subclass_named
from rm_openspiel.errors import GameError
from rm_openspiel.formats.archives import Arrays, undamaged
from rm_openspiel.formats.files import PathLike, reading
from rm_openspiel.formats.versions import require_stamp
from rm_openspiel.games.handle import GameHandle
from rm_openspiel.inputs.forms import to_sequence_form
from rm_openspiel.pickling import builds
from rm_openspiel.solvers.catalogue import solver_class
from rm_openspiel.solvers.solver import Solver
from rm_openspiel.storage.checkpoints import Snapshot, read_checkpoint, unpack_snapshot


def load_solver(path: PathLike, game: Any = None) -> Solver:
    """Resumes what `solver.save(path)` wrote. The file holds the game's arrays too.

    Args:
        path: The checkpoint.
        game: If given, the checkpoint must be for this game, and the solver uses it. Needed
            only for a Python game that is not registered.
    """
    form, snapshot = read_checkpoint(path)
    given = form if game is None else to_sequence_form(game)
    if given.factored and not form.factored and given.histories < 2 * form.histories:
        # The first release walked games that now have an adapter.
        given = tree_form(GameHandle.of(given.handle.original), 4 * form.histories)
    with reading(path), undamaged():
        if given is not form and given.fingerprint != form.fingerprint:
            raise GameError(
                f"The checkpoint is for a different game: {form.handle.name} as it was when "
                f"saved, not {given.handle.name}. Leave the game out to resume the saved one."
            )
        solver = _class_of(snapshot)(given, form=snapshot.form, step_size=snapshot.step_size)
        solver.restore(snapshot)
    return solver


@builds("solver")
def _unpickled(cls: type[Solver] | None, form: Form, header: Any, arrays: Arrays) -> Solver:
    require_stamp(header, "checkpoint")
    snapshot = unpack_snapshot(header, arrays)
    return (cls or _class_of(snapshot)).from_snapshot(form, snapshot)


def _class_of(snapshot: Snapshot) -> type[Solver]:
    if not (name := snapshot.subclass):
        return solver_class(snapshot.algorithm)
    if (found := subclass_named(Solver, name)) is None:
        raise GameError(
            f"The checkpoint was saved by the subclass {name}. Define or import that class first."
        )
    return found
