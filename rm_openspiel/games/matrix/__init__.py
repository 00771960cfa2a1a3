"""One-shot games that are given as arrays of payoffs."""

from rm_openspiel.games.matrix.building import (
    complete_labels,
    matrix_form,
    matrix_game_form,
    tensor_form,
    unpack,
)
from rm_openspiel.games.matrix.validation import as_matrix, densified

__all__ = [
    "as_matrix",
    "complete_labels",
    "densified",
    "matrix_form",
    "matrix_game_form",
    "tensor_form",
    "unpack",
]
