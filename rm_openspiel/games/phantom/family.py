"""Which phantom games are covered."""

import dataclasses
import functools
from typing import Self

import pyspiel

from rm_openspiel.games.family import BuildProgress, Family, Parts, Size
from rm_openspiel.games.phantom.building import build_parts
from rm_openspiel.games.phantom.rules import Rules
from rm_openspiel.games.phantom.size import size_of
from rm_openspiel.limits import MAX_HISTORIES

_PARAMETERS = {
    "phantom_ttt": {"obstype", "gameversion"},
    "dark_hex": {"obstype", "gameversion", "board_size", "num_rows", "num_cols"},
}
_ABRUPT = {"classical": False, "abrupt": True, "cdh": False, "adh": True}
_TENSOR_NOTE = (
    "Dark Hex is solved as its information-state tensor sees it, as in published results. "
    "OpenSpiel's information-state string also counts the opponent's tries."
)


@dataclasses.dataclass(frozen=True)
class PhantomGame(Family):
    rules: Rules

    @classmethod
    def of(cls, game: pyspiel.Game) -> Self | None:
        name = game.get_type().short_name
        if type(game) is not pyspiel.Game or name not in _PARAMETERS:
            return None
        parameters = game.get_parameters()
        if parameters.keys() != _PARAMETERS[name]:
            return None
        rows, columns = parameters.get("num_rows", 3), parameters.get("num_cols", 3)
        abrupt = _ABRUPT[parameters["gameversion"]]
        # On a single row or column, OpenSpiel's hex can fill the board and never end.
        if min(rows, columns) < 2:
            return None
        shows_turns = parameters["obstype"] != "reveal-nothing"
        # Seeing the opponent's turns tells nothing only where turns alternate.
        if shows_turns and not abrupt:
            return None
        return cls(Rules(name == "dark_hex", rows, columns, abrupt, shows_turns))

    @property
    def walk_limit(self) -> int:
        # Our Dark Hex is the tensor's game, so the string's is walked for as long as it can be.
        return MAX_HISTORIES if self.rules.is_hex else super().walk_limit

    @functools.cached_property
    def size(self) -> Size:
        return size_of(self.rules)

    @property
    def advice(self) -> str:
        if self.rules.is_hex:
            return (
                f"Reduce num_rows or num_cols: the board has {self.rules.cells:,} cells, and the "
                "memory grows about as fast as their factorial."
            )
        if self.rules.abrupt:
            return "The classical rules (gameversion=classical) need a third of the memory."
        return "The game has no smaller version, but dark_hex has smaller boards."

    @property
    def notes(self) -> list[str]:
        return [_TENSOR_NOTE] if self.rules.string_counts_tries else []

    def build(self, progress: BuildProgress) -> Parts:
        return build_parts(self.rules, progress)
