"""Builds a solver from a checkpoint or a pickle."""

import dataclasses
from typing import Any

from rm_openspiel.adapters.normal_form import Form
from rm_openspiel.adapters.walk.tree_games import walks_to
from rm_openspiel.classes import subclass_named
from rm_openspiel.errors import GameError
from rm_openspiel.formats.archives import Arrays, undamaged
from rm_openspiel.formats.files import PathLike, reading
from rm_openspiel.formats.versions import require_stamp
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.forms.table import Table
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
    if given is not form and given.fingerprint != form.fingerprint and _is_walk_of(given, form):
        handle = GameHandle.of(given.handle.original, given.handle.spec)
        handle.fingerprint, handle.histories = form.fingerprint, form.histories
        index = Table(handle, form.infosets, form.slots)
        given = form = dataclasses.replace(form, handle=handle, index=index)
    with reading(path), undamaged():
        if given is not form and given.fingerprint != form.fingerprint:
            raise GameError(
                f"The checkpoint is for a different game: {form.handle.name} as it was when "
                f"saved, not {given.handle.name}. Leave the game out to resume the saved one."
            )
        solver = _class_of(snapshot)(given, form=snapshot.form, step_size=snapshot.step_size)
        solver.restore(snapshot)
    return solver


def _is_walk_of(given: SequenceForm, saved: SequenceForm) -> bool:
    """The saved form may be a cluster's, or the first release's of a game that has an adapter."""
    if saved.factored or saved.labels or given.labels:
        return False
    alike = given.histories == saved.histories and given.shape == saved.shape
    if not (given.histories < 2 * saved.histories if given.factored else alike):
        return False
    return walks_to(given.handle.original, saved.fingerprint, 4 * saved.histories)


@builds("solver")
def _unpickled(cls: type[Solver] | None, form: Form, header: Any, arrays: Arrays) -> Solver:
    require_stamp(header, "checkpoint")
    snapshot = unpack_snapshot(form.sequence_form, header, arrays)
    return (cls or _class_of(snapshot)).from_snapshot(form, snapshot)


def _class_of(snapshot: Snapshot) -> type[Solver]:
    if not (name := snapshot.subclass):
        return solver_class(snapshot.algorithm)
    if (found := subclass_named(Solver, name)) is None:
        raise GameError(
            f"The checkpoint was saved by the subclass {name}. Define or import that class first."
        )
    return found
