"""One-shot games that are given as an array of payoffs for each player."""

import dataclasses
from typing import Any

import numpy as np
import pyspiel
import scipy.sparse

from rm_openspiel.adapters.matrices import densified, matrix_form
from rm_openspiel.adapters.one_shot import Labels, complete_labels, one_shot_form
from rm_openspiel.arrays import Floats
from rm_openspiel.errors import GameError
from rm_openspiel.formats.tables import frame_labels
from rm_openspiel.forms.layout import simplex_trees
from rm_openspiel.forms.leaves import Leaves
from rm_openspiel.forms.payoffs import as_matrix, constant_sum, scale_of
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.games.one_shot import one_shot_game
from rm_openspiel.limits import require_dense_fits
from rm_openspiel.pickling import by_fields


def array_form(values: Any) -> SequenceForm:
    """The form of one matrix, or of an array for each player, such as `(A, B)`."""
    if not _lists_players(values):
        return matrix_form(values)
    labels = None
    if len(values) == 2:
        named = [own for own in map(frame_labels, values) if any(own)]
        if len(named) == 2 and named[0] != named[1]:
            raise GameError("The two DataFrames must have the same labels in the same order.")
        values = [densified(as_matrix(own)) for own in values]
        labels = complete_labels(values[0].shape, *named[0]) if named else None
    if len(shapes := {np.shape(own) for own in values}) > 1:
        raise GameError(f"Every player's payoffs need the same shape; got {sorted(shapes)}.")
    tensor = np.asarray(values)
    if tensor.dtype.kind not in "biuf" or tensor.size == 0:
        raise GameError("Payoffs must be real numbers, and each player needs a strategy.")
    return tensor_form(tensor.astype(np.float64), "matrix", labels)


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


def tensor_form(tensor: Floats, name: str, labels: Labels | None = None) -> SequenceForm:
    """`tensor[player]` has an axis for each player's strategies."""
    players, *shape = tensor.shape
    labels = labels or complete_labels(shape)
    if (total := constant_sum(name, tensor)) is not None:
        return matrix_form(tensor[0], name, labels, total)
    require_dense_fits("The table of outcomes", (tensor[0].size, 2 * players), "Use fewer.")
    scale = scale_of(tensor, None)
    sequences = np.indices(shape, np.uint32).reshape(players, -1).T
    sequences += np.array([tree.start for tree in simplex_trees(*shape)], np.uint32)
    leaves = Leaves(sequences, np.ones(len(sequences)), scale.inward(tensor.reshape(players, -1)))
    return one_shot_form(name, TensorSource(name, tensor, labels), leaves, scale, labels)


def tensor_of(form: SequenceForm) -> Floats:
    """The array that `tensor_form` made `Leaves` of."""
    return form.scale.outward(form.payoffs.payoffs).reshape(-1, *map(len, form.labels or ()))


def matrix_game_form(game: pyspiel.MatrixGame) -> SequenceForm:
    """The form of an OpenSpiel matrix game, which needs no walk."""
    labels = (
        [game.row_action_name(row) for row in range(game.num_rows())],
        [game.col_action_name(column) for column in range(game.num_cols())],
    )
    tensor = np.array([as_matrix(game.row_utilities()), as_matrix(game.col_utilities())])
    return tensor_form(tensor, str(game).removesuffix("()"), labels)


@by_fields("tensor source")
@dataclasses.dataclass(frozen=True, eq=False)
class TensorSource:
    """Calling it builds the OpenSpiel game."""

    name: str
    tensor: Floats
    labels: Labels

    def __call__(self) -> pyspiel.Game:
        return one_shot_game(self.name, self.tensor, self.labels)
