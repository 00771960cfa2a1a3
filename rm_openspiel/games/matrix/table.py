"""The index of a one-shot game."""

import functools

import numpy as np

from rm_openspiel.arrays import Ints, positions_within, starts_of
from rm_openspiel.forms.infosets import InfoSets
from rm_openspiel.forms.table import Table
from rm_openspiel.kernels.treeplexes import Treeplexes
from rm_openspiel.spiel.handle import GameHandle
from rm_openspiel.spiel.one_shot import one_shot_game


class OneShotTable(Table):
    """It is filled in when something looks. Solving does not, and is often quicker."""

    def __init__(self, handle: GameHandle, treeplexes: Treeplexes, sizes: tuple[int, ...]) -> None:
        object.__setattr__(self, "handle", handle)  # A table is frozen.
        self._treeplexes, self._sizes = treeplexes, sizes

    @functools.cached_property
    def infosets(self) -> InfoSets:  # type: ignore[override]
        players = len(self._sizes)
        return InfoSets(
            keys=list(_keys(players)),
            players=np.arange(players, dtype=np.int8),
            action_starts=starts_of(self._sizes),
            actions=positions_within(np.array(self._sizes)).astype(np.int32),
            history_starts=starts_of(range(players)),
            histories=np.zeros(sum(range(players)), np.int32),
        )

    @functools.cached_property
    def slots(self) -> Ints:  # type: ignore[override]
        starts = [treeplex.start for treeplex in self._treeplexes]
        return self.infosets.actions + np.repeat(starts, self._sizes)


@functools.cache
def _keys(players: int) -> tuple[str, ...]:
    """OpenSpiel gives all one-shot games of so many players the same information-state strings."""
    game = one_shot_game("", np.zeros((players, *[1] * players)), [[""]] * players)
    handle = GameHandle.of(game)
    return tuple(handle.key(handle.state_after([0] * player), player) for player in range(players))
