"""OpenSpiel games made from arrays of payoffs."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyspiel


def one_shot_game(name: str, payoffs: Any, labels: Sequence[list[str]]) -> pyspiel.Game:
    """A matrix or tensor game, from an array for each player."""
    # pybind11 reads memoryviews four times as fast as it reads lists made for the purpose.
    arrays = [np.ascontiguousarray(own) for own in payoffs]
    if len(labels) == 2:
        utilities = [[row.data for row in matrix] for matrix in arrays]
        return pyspiel.create_matrix_game(name, name, *labels, *utilities)
    return pyspiel.create_tensor_game(name, name, labels, [own.ravel().data for own in arrays])
