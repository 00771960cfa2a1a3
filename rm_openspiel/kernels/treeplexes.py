"""Passes over one player's information sets.

Every vector stacks all players and has one entry per sequence. A *behaviour* holds
action probabilities; a *plan* holds their products along the path from the root.
"""

from typing import Any, NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.kernels.batches import Batch, expected, total, used
from rm_openspiel.kernels.jit import helper, inlined, kernel
from rm_openspiel.kernels.passes import Schedule, downward, everywhere, upward
from rm_openspiel.kernels.simd import load, maximum, splat, store, where_positive
from rm_openspiel.kernels.vectors import larger

MAX_BLOCK = 224  # information sets: few enough for a block to stay in the first-level cache


class Treeplex(NamedTuple):
    """One player's information sets, in blocks, children before parents.

    A block holds `count` sets with `actions` actions each, none above another. Action `a`
    of its `i`-th set is sequence `first + a·count + i`, so sets go side by side in lanes.
    """

    start: int  # this player's entries are start:stop; the last one is the empty sequence
    stop: int
    blocks: Ints  # (blocks, 4): first sequence, first set, count, actions
    parents: Ints  # (sets,) the sequence that leads to each set
    ties: Ints  # (ties, 2): a sequence, and the one that it must be played like
    schedule: Schedule


Treeplexes = tuple[Treeplex, ...]  # one for each player


@inlined
def own(treeplex: Treeplex, vector: Floats) -> Floats:
    """This player's part of a stacked vector."""
    return vector[treeplex.start : treeplex.stop]


@inlined
def block_at(treeplex: Treeplex, b: int) -> tuple[int, int, int, Ints]:
    """A block's first sequence, its number of sets and of actions, and the sets' parents."""
    first_set, count = treeplex.blocks[b, 1], treeplex.blocks[b, 2]
    return (
        treeplex.blocks[b, 0],
        count,
        treeplex.blocks[b, 3],
        treeplex.parents[first_set : first_set + count],
    )


@inlined
def run_of(vector: Floats, first: int, length: int) -> Floats:
    return vector[np.uint64(first) : np.uint64(first + length)]


@helper
def pool(treeplex: Treeplex, vector: Floats) -> None:
    """Gives each group of tied sequences its sum."""
    ties = treeplex.ties
    for k in range(len(ties)):
        vector[ties[k, 1]] += vector[ties[k, 0]]
    for k in range(len(ties)):
        vector[ties[k, 0]] = vector[ties[k, 1]]


@upward
def _subtract_values(batch: Batch, vectors: Any) -> Any:
    behaviour, utility = vectors
    value = expected(batch, behaviour, utility)
    at = batch.first
    while at < batch.stop:
        lanes = used(batch, at)
        store(utility, at, lanes, load(utility, at, lanes) - value)
        at += batch.step
    return value


@inlined
def to_regrets(treeplex: Treeplex, behaviour: Floats, utility: Floats) -> None:
    """Turns immediate utilities into counterfactual regrets, in place."""
    _subtract_values(treeplex, utility, (behaviour, utility))
    utility[treeplex.stop - 1] = 0.0
    pool(treeplex, utility)


@helper(forceinline=True)
def divide(batch: Batch, weights: Floats, sums: Any, behaviour: Floats) -> None:
    uniform = splat(1.0 / batch.actions)
    at = batch.first
    while at < batch.stop:
        lanes = used(batch, at)
        store(behaviour, at, lanes, where_positive(sums, load(weights, at, lanes) / sums, uniform))
        at += batch.step


@everywhere
def _divide_all(batch: Batch, vectors: Any) -> None:
    weights, behaviour = vectors
    divide(batch, weights, total(batch, weights), behaviour)


@kernel
def normalise(treeplex: Treeplex, weights: Floats, behaviour: Floats) -> None:
    """Plays each set in proportion to its weights, and uniformly where they are all zero."""
    _divide_all(treeplex, (weights, behaviour))
    behaviour[treeplex.stop - 1] = 1.0


@helper(forceinline=True)
def spread(batch: Batch, amounts: Any, behaviour: Floats, out: Floats) -> None:
    """Shares out an amount for each set among its actions."""
    at = batch.first
    while at < batch.stop:
        lanes = used(batch, at)
        store(out, at, lanes, amounts * load(behaviour, at, lanes))
        at += batch.step


@downward
def _spread_reach(batch: Batch, reach: Any, vectors: Any) -> None:
    spread(batch, reach, vectors[0], vectors[1])


@kernel
def realise(treeplex: Treeplex, behaviour: Floats, plan: Floats) -> None:
    """Multiplies probabilities from the root down."""
    plan[treeplex.stop - 1] = 1.0
    _spread_reach(treeplex, plan, (behaviour, plan))


@helper(forceinline=True)
def largest(batch: Batch, utility: Floats) -> Any:
    if batch.single:
        top = utility[batch.first]
        for value in run_of(utility, batch.first, batch.actions):
            top = larger(top, value)
        return splat(top)
    at, tops = batch.first + batch.step, load(utility, batch.first, batch.sets)
    while at < batch.stop:
        tops = maximum(tops, load(utility, at, batch.sets))
        at += batch.step
    return tops


@upward
def _take_best(batch: Batch, utility: Floats) -> Any:
    return largest(batch, utility)


@inlined
def best_response(treeplex: Treeplex, utility: Floats) -> float:
    """The most that the player can earn, ignoring ties.

    Each entry of `utility` becomes the value of its sequence under best play afterwards.
    """
    _take_best(treeplex, utility, utility)
    return utility[treeplex.stop - 1]
