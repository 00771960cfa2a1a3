"""Builds a solver from a checkpoint or a pickle."""

from typing import Any

from rm_openspiel.algorithms.solver import Solver
from rm_openspiel.arrays import Arrays, Header
from rm_openspiel.classes import subclass_named
from rm_openspiel.conversion import to_sequence_form
from rm_openspiel.errors import GameError
from rm_openspiel.files.archives import undamaged
from rm_openspiel.files.checkpoints import read_checkpoint
from rm_openspiel.files.writing_safely import PathLike, reading
from rm_openspiel.forms.form import Form
from rm_openspiel.forms.sites import HERE, Site
from rm_openspiel.pickling import builds
from rm_openspiel.solving.catalogue import solver_class


def load_solver(path: PathLike, game: Any = None) -> Solver:
    """Resumes what `solver.save(path)` wrote. The file holds the game's arrays too.

    Args:
        path: The checkpoint.
        game: If given, the checkpoint must be for this game, and the solver uses it. Needed
            only for a Python game that is not registered.

    >>> import tempfile
    >>> import rm_openspiel as rm
    >>> solver = rm.CFRPlusSolver("kuhn_poker")
    >>> solver.run(10)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     solver.save(f"{folder}/run.npz")
    ...     rm.load_solver(f"{folder}/run.npz").iteration
    10
    """
    return resumed_at(HERE, path, game)


def resumed_at(site: Site, path: PathLike, game: Any) -> Solver:
    saved, header, arrays = read_checkpoint(path)
    given = None if game is None else to_sequence_form(game)
    form = saved.resumed_in(given) if given else saved
    with reading(path), undamaged():
        if given and form is None:
            raise GameError(
                f"The checkpoint is for a different game: {saved.handle.name} as it was when "
                f"saved, not {given.handle.name}. Leave the game out to resume the saved one."
            )
        assert form is not None
        return _class_of(header).resumed(form.at(site), header, arrays)


@builds("solver")
def _unpickled(cls: type[Solver] | None, form: Form, header: Header, arrays: Arrays) -> Solver:
    return (cls or _class_of(header)).unpickled(form, header, arrays)


def _class_of(header: Header) -> type[Solver]:
    if not (name := header["class"]):
        return solver_class(header["algorithm"])
    if (found := subclass_named(Solver, name)) is None:
        # Importing whatever a file names would let the file run code.
        raise GameError(
            f"The checkpoint was saved by the subclass {name}. Define or import that class first. "
            f"On the command line, add --algorithm={':'.join(name.rsplit('.', 1))}."
        )
    return found
