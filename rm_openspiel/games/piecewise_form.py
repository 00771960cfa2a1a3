"""The form of a game that its family holds in pieces."""

import dataclasses
import functools
from typing import Any

from rm_openspiel.forms.index import Index
from rm_openspiel.forms.payoffs import Payoffs
from rm_openspiel.forms.pieces import Pieces
from rm_openspiel.forms.reductions.reduction import Reduction
from rm_openspiel.forms.sequence_form import Targets
from rm_openspiel.forms.sites import Site
from rm_openspiel.games.factored_form import FactoredForm, factored_form
from rm_openspiel.games.family import BuildProgress, Family
from rm_openspiel.kernels.treeplexes import Treeplexes
from rm_openspiel.limits import require_memory
from rm_openspiel.spiel.handle import GameHandle

_LARGE = 20_000_000  # sequences, which take 3 GB when all are listed
_BYTES_PER_WEIGHT = 8  # a regret and an average
_SCORABLE = 4  # A game that needs this many times the memory can be scored, though not solved.
_LISTING = (
    "That is to list them all. `auto` and the alternating CFR rules need far less, if they "
    "start from uniform play."
)


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class PiecewiseForm(FactoredForm):
    """Whatever needs every sequence apart builds the usual parts, on first asking for them."""

    treeplexes: Treeplexes = dataclasses.field(init=False)
    index: Index = dataclasses.field(init=False)
    payoffs: Payoffs = dataclasses.field(init=False)
    held: Pieces = dataclasses.field(kw_only=True)

    def __getattr__(self, name: str) -> Any:
        if name in ("treeplexes", "index", "payoffs"):
            return getattr(self._flat, name)
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")

    @functools.cached_property
    def _flat(self) -> FactoredForm:
        return factored_form(self.handle, self.family, advice=f"{_LISTING} {self.family.advice}")

    @property
    def pieces(self) -> Pieces:
        return self.held

    def at(self, site: Site) -> "PiecewiseForm":
        return (
            self
            if site is self.held.site
            else dataclasses.replace(self, held=self.held.changed(site=site))
        )

    @property
    def is_large(self) -> bool:
        return self.family.prefers_pieces or sum(self.shape) > _LARGE

    @property
    def shape(self) -> tuple[int, ...]:
        return self.held.shape

    @property
    def players(self) -> int:
        return 2

    @property
    def perfect_recall(self) -> bool:
        return True

    @property
    def information_sets(self) -> int:
        return self.held.information_sets

    @property
    def walk_cost(self) -> int:
        return self.histories * self.handle.slowness

    @property
    def reduction(self) -> Reduction | None:
        return self._flat.reduction

    def default_targets(self, iterations: int) -> Targets | None:
        return self.family.default_targets(self.scale, iterations)


def family_form(
    handle: GameHandle,
    family: Family,
    progress: BuildProgress = lambda _: None,
    is_local: bool = True,
) -> FactoredForm:
    """In pieces, if the family has any. Unless they are local, only their layout must fit."""
    if (size := family.size_in_pieces) is None:
        return factored_form(handle, family, progress)
    state = _BYTES_PER_WEIGHT * size.sequences
    least = size.operator_bytes + is_local * state // _SCORABLE
    require_memory(handle.name, least, family.advice, size.sequences, size.operator_bytes + state)
    pieces = family.pieces()
    return PiecewiseForm(
        handle=handle,
        scale=pieces.scale,
        histories=family.size.histories,
        pruned=family.lists_impossible_outcomes,
        notes=tuple(family.notes),
        family=family,
        held=pieces,
    )
