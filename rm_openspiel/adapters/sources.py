"""How to build a game again in another process. Not every OpenSpiel game can be pickled."""

import dataclasses
from typing import NamedTuple

import pyspiel

from rm_openspiel.adapters.loading import load_game
from rm_openspiel.errors import GameError


class GameSource(NamedTuple):
    """Calling it builds the game."""

    name: str

    def __call__(self) -> pyspiel.Game:
        try:
            return load_game(self.name)
        except GameError as error:
            raise GameError(
                f"The game {self.name} cannot be built again here. If it is written in Python, "
                f"register it first, or pass the game itself. ({error})"
            ) from error


@dataclasses.dataclass(frozen=True)
class LiveGame:
    """A game that is at hand. It is pickled as its source."""

    game: pyspiel.Game

    def __call__(self) -> pyspiel.Game:
        return self.game

    def source(self) -> GameSource:
        return GameSource(str(self.game))

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return GameSource, tuple(self.source())
