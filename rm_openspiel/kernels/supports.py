"""Which sequences are in play, and a run's passage to the game that they make and back."""

import math

from rm_openspiel.arrays import Flags, Floats, Ints
from rm_openspiel.kernels.jit import kernel
from rm_openspiel.kernels.treeplexes import Treeplex, block_at

Vectors = tuple[Floats, Floats, Floats]  # a run's weights, behaviour and sum of plans


@kernel
def mark_support(treeplex: Treeplex, run: Vectors, values: Floats, gap: float, kept: Flags) -> None:
    """Marks what the iterate or the average plays, and the replies within `gap` of the best."""
    _, behaviour, plan_sum = run
    kept[treeplex.stop - 1] = True
    for b in range(len(treeplex.blocks) - 1, -1, -1):
        first, count, actions, parents = block_at(treeplex, b)
        for i in range(count):
            low = high = values[first + i]
            if kept[parents[i]]:
                for a in range(1, actions):
                    value = values[first + a * count + i]
                    low, high = min(low, value), max(high, value)
            # Where all actions are alike, none is wanted as a reply.
            enough = high - min(gap, (high - low) / 2) if low < high else math.inf
            for a in range(actions):
                s = first + a * count + i
                played = behaviour[s] > 0.0 or plan_sum[s] > 0.0
                kept[s] = kept[parents[i]] and (played or values[s] >= enough)


@kernel
def copy_back(
    treeplex: Treeplex, targets: Ints, chosen: Flags, small: Vectors, run: Vectors
) -> None:
    """Sets that were not iterated keep their regrets, and count as played that way throughout."""
    weights, behaviour, plan_sum = run
    plan_sum[treeplex.stop - 1] = small[2][targets[treeplex.stop - 1]]
    for b in range(len(treeplex.blocks) - 1, -1, -1):
        first, count, actions, parents = block_at(treeplex, b)
        for a in range(actions):
            for i in range(count):
                s = first + a * count + i
                if chosen[s]:
                    t = targets[s]
                    weights[s], behaviour[s], plan_sum[s] = small[0][t], small[1][t], small[2][t]
                else:
                    plan_sum[s] = plan_sum[parents[i]] * behaviour[s]
