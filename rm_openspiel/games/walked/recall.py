"""Finds games whose information sets loop back on themselves."""

import numpy as np
import scipy.sparse

from rm_openspiel.arrays import Ints
from rm_openspiel.errors import GameError


def has_cycle(player: int, keys: list[str], sets: Ints, previous: Ints) -> bool:
    """Whether two of a player's sets can come in either order; refuses absent-mindedness.

    OpenSpiel's best response recurses for ever, and crashes, in both cases. Decision `i`
    belongs to set `sets[i]` and follows decision `previous[i]`, or −1.
    """
    if len(keys) == len(sets):  # Each set is reached in one way only.
        return False
    from scipy.sparse.csgraph import connected_components

    later = np.flatnonzero(previous >= 0)
    sources, targets = sets[previous[later]], sets[later]
    graph = scipy.sparse.coo_array((np.ones(len(later)), (sources, targets)), (len(keys),) * 2)
    components, _ = connected_components(graph, connection="strong")
    if components == len(keys) and not (sources == targets).any():
        return False

    earlier = previous[later]
    while len(later):
        repeats = sets[later][sets[later] == sets[earlier]]
        if len(repeats):
            raise GameError(
                f"The game is absent-minded: player {player} can meet the information state "
                f"{keys[repeats[0]]!r} twice in one play. Give the two visits different strings."
            )
        goes_on = previous[earlier] >= 0
        later, earlier = later[goes_on], previous[earlier[goes_on]]
    return True
