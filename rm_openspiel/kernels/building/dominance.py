"""Finds last moves that never earn more than another move of their set."""

import numpy as np

from rm_openspiel.arrays import Flags, Floats
from rm_openspiel.kernels.building.sparse import Rows
from rm_openspiel.kernels.jit import helper, kernel
from rm_openspiel.kernels.treeplexes import Treeplex, block_at

_MOST_ACTIONS = 16  # All pairs of them are compared.


@kernel(allocates=True)
def drop_dominated(treeplex: Treeplex, payoffs: Rows, kept: Flags) -> None:
    """Unmarks them. `payoffs` has a row for each of this player's sequences."""
    followers, scratch = np.zeros(len(kept), np.uint32), np.zeros(len(kept), np.float64)
    for parent in treeplex.parents:
        followers[parent] += 1
    for b in range(len(treeplex.blocks)):
        first, count, actions, _ = block_at(treeplex, b)
        if actions > _MOST_ACTIONS:
            continue
        for i in range(count):
            for a in range(actions):
                worse = first + a * count + i
                if followers[worse]:
                    continue
                for c in range(actions):
                    other = first + c * count + i
                    rival = other != worse and kept[other] and not followers[other]
                    if rival and _never_more(
                        payoffs, worse - treeplex.start, other - treeplex.start, scratch
                    ):
                        kept[worse] = False
                        break


@helper
def _never_more(payoffs: Rows, row: int, other: int, scratch: Floats) -> bool:
    """Whether no entry of a row exceeds the other's. `scratch` is all zeros, before and after."""
    data, indices, indptr = payoffs
    for k in range(indptr[row], indptr[row + 1]):
        scratch[indices[k]] = data[k]
    never = True
    for k in range(indptr[other], indptr[other + 1]):
        never &= scratch[indices[k]] <= data[k]
        scratch[indices[k]] = 0.0
    for k in range(indptr[row], indptr[row + 1]):
        never &= scratch[indices[k]] <= 0.0
        scratch[indices[k]] = 0.0
    return never
