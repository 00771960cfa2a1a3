"""What an adapter provides for a family of games whose payoffs factor."""

import dataclasses
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

from rm_openspiel.forms.factored import Merged
from rm_openspiel.forms.index import FactoredIndex
from rm_openspiel.forms.payoffs import Scale
from rm_openspiel.kernels.trees import Trees

# Hears the share of the work that is done.
BuildProgress = Callable[[float], None]


class Size(NamedTuple):
    histories: int  # as the walk would count them, or an estimate
    sequences: int  # of both players
    operator_bytes: int  # the peak of the operator, the index and building them


@dataclasses.dataclass(frozen=True)
class Parts:
    trees: Trees
    operator: Any  # a `NamedTuple` with a `product_of`; in `scale`'s units, chance folded in
    index: FactoredIndex
    scale: Scale
    work: int  # roughly the multiply-adds of one player's product
    pot: float | None = None  # what poker players measure accuracy by
    merge: Callable[[], Merged | None] | None = None  # by the symmetries that the rules have


class Blueprint(Protocol):
    """A game that an adapter covers exactly. Making one and asking its size take no time."""

    @property
    def size(self) -> Size: ...

    @property
    def advice(self) -> str:
        """What to reduce if the game does not fit: a sentence."""

    @property
    def notes(self) -> list[str]:
        """What a result must say of how the game was understood. Usually nothing."""

    def build(self, progress: BuildProgress) -> Parts: ...
