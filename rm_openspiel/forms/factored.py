"""The payoffs of a game that was built without a walk."""

from collections.abc import Callable
from typing import Any, NamedTuple

from rm_openspiel.forms.reductions.merging import Lift
from rm_openspiel.kernels.trees import Trees


class Merged(NamedTuple):
    """The smaller game that a factored game's symmetries leave, in the same units."""

    trees: Trees
    operator: Any
    work: int
    lift: Lift


class Factored(NamedTuple):
    operator: Any  # of a kind that has a `product_of`
    work: int  # roughly the multiply-adds of one player's product
    fingerprint: str
    pot: float | None = None  # what poker players measure accuracy by
    merge: Callable[[], Merged | None] | None = None  # It gives None if there is no symmetry.
