"""A game's handle as a plain record, and back. A rebuilt game is checked before it is used."""

import copyreg
import dataclasses
from collections.abc import Callable
from typing import Any

import pyspiel

from rm_openspiel.adapters.walk.tree_games import walks_to
from rm_openspiel.errors import GameError
from rm_openspiel.games.handle import GameHandle
from rm_openspiel.games.sources import GameSource, LiveGame
from rm_openspiel.limits import MAX_HISTORIES, QUICK_HISTORIES
from rm_openspiel.pickling import builds, reduced

_FIELDS = ("num_actions", "simultaneous", "keyed_by_history", "slowness")


@dataclasses.dataclass(frozen=True)
class Rebuilt:
    """Builds a game, and walks it to see that it is the one that was solved."""

    source: Callable[[], pyspiel.Game] | GameSource
    fingerprint: str | None
    histories: int
    native: bool

    def __call__(self) -> pyspiel.Game:
        game = self.source()
        if self.fingerprint is None or isinstance(game, pyspiel.MatrixGame):
            return game
        twin = GameHandle.of(game)
        # The string of a compiled game defines it, so a long walk need not be paid for again.
        if self.native and twin.native and not twin.learns and self.histories > QUICK_HISTORIES:
            return game
        if not walks_to(game, self.fingerprint, max(self.histories, MAX_HISTORIES)):
            raise GameError(
                f"Built again here, {twin.name} is a different game from the one that was "
                "solved. Pass the game itself, or import the module that defines its class."
            )
        return game


def pack_handle(handle: GameHandle) -> dict[str, Any]:
    build = handle.build
    source = build.source if isinstance(build, LiveGame | Rebuilt) else build
    record = {
        name: getattr(handle, name) for name in (*_FIELDS, "fingerprint", "histories", "players")
    }
    return record | {"name": handle.spec, "source": source}


@builds("game")
def unpack_handle(record: dict[str, Any]) -> GameHandle:
    source, fields = record["source"], {name: record[name] for name in _FIELDS}
    fields["players"] = int(record.get("players", 2))
    source = source if callable(source) else GameSource(*source)
    fingerprint, histories = record["fingerprint"], int(record["histories"])
    build = Rebuilt(source, fingerprint, histories, native=fields["slowness"] == 1)
    return GameHandle(record["name"], build, fingerprint=fingerprint, histories=histories, **fields)


copyreg.pickle(GameHandle, lambda handle: reduced("game", record=pack_handle(handle)))
