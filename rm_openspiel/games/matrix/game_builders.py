"""The OpenSpiel game of a one-shot form, which is built only when something needs it."""

import dataclasses
from typing import Any

import pyspiel

from rm_openspiel.arrays import Floats
from rm_openspiel.forms.scale import Scale
from rm_openspiel.games.matrix.validation import densified
from rm_openspiel.pickling import Pickled, builds, fields_of, pickled
from rm_openspiel.spiel.one_shot import one_shot_game

Labels = tuple[list[str], ...]


@builds("matrix source")
@dataclasses.dataclass(frozen=True, eq=False)
class MatrixSource:
    """Calling it builds the OpenSpiel game."""

    name: str
    payoffs: Any  # in the kernels' units
    scale: Scale
    labels: Labels

    def __call__(self) -> pyspiel.MatrixGame:
        matrix = self.scale.outward(densified(self.payoffs))
        return one_shot_game(self.name, (matrix, self.scale.total - matrix), self.labels)

    def __reduce__(self) -> Pickled:
        return pickled("matrix source", **fields_of(self))


@builds("tensor source")
@dataclasses.dataclass(frozen=True, eq=False)
class TensorSource:
    """Calling it builds the OpenSpiel game."""

    name: str
    tensor: Floats
    labels: Labels

    def __call__(self) -> pyspiel.Game:
        return one_shot_game(self.name, self.tensor, self.labels)

    def __reduce__(self) -> Pickled:
        return pickled("tensor source", **fields_of(self))
