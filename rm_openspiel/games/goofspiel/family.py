"""Which games of Goofspiel are covered."""

import dataclasses
import functools
from collections.abc import Mapping
from typing import Any, Self

import numpy as np
import pyspiel

from rm_openspiel.games.family import BuildProgress, Family, Parts, Size
from rm_openspiel.games.goofspiel.building import build_parts
from rm_openspiel.games.goofspiel.index import GoofspielIndex
from rm_openspiel.games.goofspiel.layout import Layout
from rm_openspiel.games.goofspiel.pieces import GoofspielPieces
from rm_openspiel.games.goofspiel.rules import Rules
from rm_openspiel.games.goofspiel.size import size_of
from rm_openspiel.games.goofspiel.tensors import Encoding
from rm_openspiel.games.goofspiel.views import CARD
from rm_openspiel.limits import MAX_HISTORIES

_PARAMETERS = {
    "egocentric",
    "imp_info",
    "num_cards",
    "num_turns",
    "players",
    "points_order",
    "returns_type",
}
_COUNTS_POINTS = {"win_loss": False, "point_difference": True}


@dataclasses.dataclass(frozen=True)
class Goofspiel(Family):
    rules: Rules
    encoding: Encoding

    prefers_pieces = True  # They skip what is decided, which the whole game's product cannot.

    @classmethod
    def of(cls, game: pyspiel.Game) -> Self | None:
        if type(game) is not pyspiel.Game:
            return None
        name, given = game.get_type().short_name, game.get_parameters()
        if in_turns := name == "turn_based_simultaneous_game":
            given = dict(given.get("game", {}))
            name = given.pop("name", None)
        if name != "goofspiel" or given.keys() != _PARAMETERS:
            return None
        counts_points = _COUNTS_POINTS.get(given["returns_type"])
        if not given["imp_info"] or given["players"] != 2 or counts_points is None:
            return None
        cards = given["num_cards"]
        turns = cards if given["num_turns"] == -1 else given["num_turns"]
        # With one turn fewer than cards, OpenSpiel plays the last card too and then never ends.
        if not (2 <= cards <= np.iinfo(CARD).max and 1 <= turns <= cards and turns != cards - 1):
            return None
        rules = Rules(cards, turns, given["points_order"], counts_points)
        return cls(rules, Encoding(given["egocentric"], in_turns))

    @property
    def identity(self) -> list[Any]:
        """Taking turns changes only the strings and tensors, and `egocentric` only the tensors."""
        return ["goofspiel", *self.rules]

    @property
    def walk_limit(self) -> int:
        return MAX_HISTORIES  # The walk gives an exact finish, and OpenSpiel's order of rows.

    @functools.cached_property
    def size(self) -> Size:
        return size_of(self.rules)

    @property
    def size_in_pieces(self) -> Size | None:
        # A deal's tables have 32-bit indices. The whole game is refused for the same reason.
        return self.size if self.size.sequences < 2**33 * self.rules.deals else None

    @property
    def advice(self) -> str:
        ordered = " Prizes in order (points_order=descending) need far less." * self.rules.shuffled
        return (
            "Reduce num_cards, or set num_turns to at most num_cards − 2: the memory grows faster "
            f"than the factorial of the turns.{ordered}"
        )

    @property
    def rule(self) -> Mapping[str, float]:
        """The fastest of 26 settings on seven games of up to 500,000 sequences."""
        return {"prediction": 0.2, "alpha": 1.5, "average_power": 3.0}

    def build(self, progress: BuildProgress) -> Parts:
        return build_parts(self._index, progress)

    def pieces(self) -> GoofspielPieces:
        return GoofspielPieces(self._index)

    @functools.cached_property
    def _index(self) -> GoofspielIndex:
        return GoofspielIndex(Layout(self.rules), self.encoding)
