"""From anything that a user may call a game to its sequence or normal form."""

import dataclasses
import functools
import math
import os
import time
from collections.abc import Callable
from typing import Any

import pyspiel

from rm_openspiel.adapters.families import blueprint_of, factored_form, is_better_walked
from rm_openspiel.adapters.normal_form import Form, NormalForm
from rm_openspiel.adapters.tensors import array_form, matrix_game_form
from rm_openspiel.adapters.walk.size import too_big
from rm_openspiel.adapters.walk.tree_games import WalkProgress, tree_form
from rm_openspiel.errors import approximately, require_count, unknown_name
from rm_openspiel.executors import require_one_place
from rm_openspiel.forms.pure_strategies import has_at_most
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.games.handle import GameHandle
from rm_openspiel.inputs.games import open_game
from rm_openspiel.limits import AUTO_PURE_STRATEGIES, MAX_HISTORIES

FORMS = ("auto", "normal", "sequence")
_Walk = Callable[[GameHandle, int], SequenceForm]  # given the most histories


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
    """
    if max_histories is not None:
        max_histories = require_count("max_histories", max_histories, minimum=1)
    workers = None if workers is None else require_count("workers", workers, minimum=1)
    require_one_place(workers or 1, scheduler)
    if isinstance(game, Form):
        return game.sequence_form
    started = time.perf_counter()
    walk = functools.partial(tree_form, progress=progress, workers=workers, scheduler=scheduler)
    form = _convert(game, max_histories, progress, walk)
    return dataclasses.replace(form, walk_seconds=time.perf_counter() - started)


def _convert(
    game: Any, max_histories: int | None, progress: WalkProgress | None, walk: _Walk
) -> SequenceForm:
    spec = game if isinstance(game, str) else None
    if isinstance(game, str | os.PathLike):
        game = open_game(game)
    if isinstance(game, SequenceForm):
        return game
    if isinstance(game, pyspiel.MatrixGame):
        return matrix_game_form(game)
    if isinstance(game, pyspiel.Game):
        game = GameHandle.of(game, loaded_from=spec)
    if isinstance(game, GameHandle):
        return _tree_form(game, max_histories, progress, walk)
    return array_form(game)


def _tree_form(
    handle: GameHandle, limit: int | None, progress: WalkProgress | None, walk: _Walk
) -> SequenceForm:
    blueprint = blueprint_of(handle.original)
    if blueprint is None or is_better_walked(handle.original, blueprint):
        return walk(handle, limit or MAX_HISTORIES)
    histories, report = blueprint.size.histories, progress or (lambda *_: None)
    if limit and histories > limit:
        raise too_big(handle, f"an estimated {approximately(math.log(histories))}", limit)
    return factored_form(handle, blueprint, lambda done: report(int(done * histories), histories))


def to_normal_form(game: Any, *, max_histories: int | None = None) -> NormalForm:
    """The reduced normal form of anything that `to_sequence_form` takes."""
    if isinstance(game, NormalForm):
        return game
    return NormalForm(to_sequence_form(game, max_histories=max_histories))


def require_form_name(form: str) -> None:
    if form not in FORMS:
        raise unknown_name("form", form, FORMS)


def to_form(game: Any, form: str) -> Form:
    """The named form. "auto" keeps a normal form, and otherwise takes one that is small."""
    if form != "sequence" and isinstance(game, NormalForm):
        return game
    walked = to_sequence_form(game)
    if form == "normal" or (form == "auto" and has_small_normal_form(walked)):
        return NormalForm(walked)
    return walked


def has_small_normal_form(form: SequenceForm) -> bool:
    if form.labels is not None:
        return True
    return (
        form.zero_sum
        and not form.factored
        and form.perfect_recall
        and max(form.shape) <= 2 * AUTO_PURE_STRATEGIES  # Cheap, and implied by the next line.
        and all(has_at_most(tree, AUTO_PURE_STRATEGIES) for tree in form.trees)
    )
