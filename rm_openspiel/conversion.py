"""From anything that a user may call a game or a policy to a form or a behaviour."""

import dataclasses
import os
import time
from typing import TYPE_CHECKING, Any

import numpy as np
import pyspiel
import scipy.sparse

from rm_openspiel.arrays import Floats
from rm_openspiel.errors import GameError, require_count, unknown_name
from rm_openspiel.executors import require_one_place
from rm_openspiel.files.opening import open_game
from rm_openspiel.files.saved_policies import read_saved_policy
from rm_openspiel.files.tables import frame_labels
from rm_openspiel.files.writing_safely import PathLike, reading
from rm_openspiel.forms.form import Form
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.games import matrix
from rm_openspiel.games.families import form_of
from rm_openspiel.games.normal_form import NormalForm
from rm_openspiel.games.walked import WalkProgress
from rm_openspiel.policies.reading import behaviour_from, is_profile
from rm_openspiel.spiel.handle import GameHandle

if TYPE_CHECKING:
    from rm_openspiel.policies.tabular import GamePolicy

FORMS = ("auto", "normal", "sequence")


def to_sequence_form(
    game: Any,
    *,
    max_histories: int | None = None,
    progress: WalkProgress | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> SequenceForm:
    """Turns a game once into arrays that any number of solvers can share.

    Args:
        game: A `pyspiel.Game`, a game string, a path, a payoff matrix, or a form.
        max_histories: A larger game is refused. By default a walk stops at 20,000,000, and a
            game that needs none is limited by memory.
        progress: Called now and then with the histories found and their estimated total.
        workers: The processes that may share the walk; by default up to four for a large
            game in C++, and one for a game in Python.
        scheduler: The address of a Dask scheduler, whose workers then share the walk.

    >>> import rm_openspiel as rm
    >>> form = rm.to_sequence_form("kuhn_poker")
    >>> form.histories, form.shape
    (58, (13, 13))
    >>> rm.solve(form).converged  # The game is not walked again.
    True
    """
    if max_histories is not None:
        max_histories = require_count("max_histories", max_histories, minimum=1)
    workers = None if workers is None else require_count("workers", workers, minimum=1)
    require_one_place(workers or 1, scheduler)
    if isinstance(game, Form):
        return game.sequence_form
    started, spec = time.perf_counter(), game if isinstance(game, str) else None
    if isinstance(game, str | os.PathLike):
        game = open_game(game)
    if isinstance(game, pyspiel.MatrixGame):
        game = matrix.matrix_game_form(game)
    if isinstance(game, pyspiel.Game):
        game = GameHandle.of(game, loaded_from=spec)
    if isinstance(game, GameHandle):
        game = form_of(game, max_histories, progress, workers=workers, scheduler=scheduler)
    form = game if isinstance(game, SequenceForm) else _array_form(game)
    return dataclasses.replace(form, walk_seconds=time.perf_counter() - started)


def to_normal_form(game: Any, *, max_histories: int | None = None) -> NormalForm:
    """The reduced normal form of anything that `to_sequence_form` takes.

    >>> import rm_openspiel as rm
    >>> rm.to_normal_form("kuhn_poker").matrix.shape
    (27, 64)
    """
    if isinstance(game, NormalForm):
        return game
    whole = to_sequence_form(game, max_histories=max_histories)
    return whole.normal_form_class()(whole)


def require_form_name(form: str) -> None:
    if form not in FORMS:
        raise unknown_name("form", form, FORMS)


def to_form(game: Any, form: str) -> Form:
    """The named form. "auto" keeps a normal form, and otherwise takes one that is small."""
    if form != "sequence" and isinstance(game, NormalForm):
        return game
    whole = to_sequence_form(game)
    if form == "normal" or (form == "auto" and whole.has_small_normal_form):
        return to_normal_form(whole)
    return whole


def load_policy(path: PathLike, game: Any = None) -> "GamePolicy":
    """Reads a saved policy as an OpenSpiel `TabularPolicy`.

    Args:
        path: A .json, .csv or .npz file from `Result.save_policy` or `solve --output`.
        game: If given, the policy is checked against it and belongs to it. Otherwise the
            game is loaded by its saved name, when and if something needs it.

    >>> import rm_openspiel as rm
    >>> rm.solve("kuhn_poker").save_policy("kuhn.json")
    >>> policy = rm.load_policy("kuhn.json")
    >>> rm.evaluate("kuhn_poker", policy).exploitability < 1e-7
    True
    """
    form = None if game is None else to_sequence_form(game)
    with reading(path):
        policy = read_saved_policy(path, form)
        return policy if form is None else form.policy(behaviour_from(policy, form))


def to_behaviour(policy: Any, form: SequenceForm) -> Floats:
    """Like `behaviour_from`, but a policy may be a saved one's path."""

    def loaded(part: Any) -> Any:
        return load_policy(part, form) if isinstance(part, str | os.PathLike) else part

    return behaviour_from(list(map(loaded, policy)) if is_profile(policy) else loaded(policy), form)


def _array_form(values: Any) -> SequenceForm:
    """The form of one matrix, or of an array for each player, such as `(A, B)`."""
    if not _lists_players(values):
        given, payoffs = frame_labels(values), matrix.as_matrix(values)
        return matrix.matrix_form(payoffs, "matrix", matrix.complete_labels(payoffs.shape, *given))
    named = []
    if len(values) == 2:
        named = [own for own in map(frame_labels, values) if any(own)]
        if len(named) == 2 and named[0] != named[1]:
            raise GameError("The two DataFrames must have the same labels in the same order.")
        values = [matrix.densified(matrix.as_matrix(own)) for own in values]
    if len(shapes := {np.shape(own) for own in values}) > 1:
        raise GameError(f"Every player's payoffs need the same shape; got {sorted(shapes)}.")
    tensor = np.asarray(values)
    if tensor.dtype.kind not in "biuf" or tensor.size == 0:
        raise GameError("Payoffs must be real numbers, and each player needs a strategy.")
    labels = matrix.complete_labels(tensor.shape[1:], *(named[0] if named else ()))
    return matrix.tensor_form(tensor.astype(np.float64), "matrix", labels)


def _lists_players(values: Any) -> bool:
    """Whether the first axis is the player, and the last cannot be."""
    if scipy.sparse.issparse(values) or not isinstance(values, tuple | list | np.ndarray):
        return False
    try:
        players, shape = len(values), np.shape(values[0])
    except (IndexError, TypeError, ValueError):  # `as_matrix` says what is wrong.
        return False
    if not players == len(shape) > 1:
        return False
    apart = type(values[0]) is not type(values) and not isinstance(values[0], tuple)
    if not apart and shape[-1] == players:
        raise GameError(
            f"An array of shape {(players, *shape)} may have the players on its first axis or on "
            "its last. Pass a tuple of arrays, such as (A, B), one for each player."
        )
    return True
