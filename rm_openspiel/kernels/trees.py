"""Passes over one player's information sets.

Every vector stacks all players and has one entry per sequence. A *behaviour* holds
action probabilities; a *plan* holds their products along the path from the root.
"""

from typing import NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.kernels.jit import helper, inlined, kernel
from rm_openspiel.kernels.vectors import add_scaled, copy, fill, inner, larger, total_of

MAX_BLOCK = 224  # information sets: few enough for a block to stay in the first-level cache


class Tree(NamedTuple):
    """One player's information sets, in blocks, children before parents.

    A block holds `count` sets with `actions` actions each, none above another. Action `a`
    of its `i`-th set is sequence `first + a·count + i`, so loops over `i` vectorise. A
    block of one set, such as a matrix player's, is looped over by action instead.
    """

    start: int  # this player's entries are start:stop; the last one is the empty sequence
    stop: int
    blocks: Ints  # (blocks, 4): first sequence, first set, count, actions
    parents: Ints  # (sets,) the sequence that leads to each set
    ties: Ints  # (ties, 2): a sequence, and the one that it must be played like
    lanes: Floats  # room for one number per set of a block


Trees = tuple[Tree, ...]  # one for each player


@inlined
def own(tree: Tree, vector: Floats) -> Floats:
    """This player's part of a stacked vector."""
    return vector[tree.start : tree.stop]


@inlined
def block_at(tree: Tree, b: int) -> tuple[int, int, int, Ints]:
    """A block's first sequence, its number of sets and of actions, and the sets' parents."""
    first_set, count = tree.blocks[b, 1], tree.blocks[b, 2]
    return tree.blocks[b, 0], count, tree.blocks[b, 3], tree.parents[first_set : first_set + count]


@inlined
def run_of(vector: Floats, first: int, length: int) -> Floats:
    return vector[np.uint64(first) : np.uint64(first + length)]


@helper
def pool(tree: Tree, vector: Floats) -> None:
    """Gives each group of tied sequences its sum."""
    ties = tree.ties
    for k in range(len(ties)):
        vector[ties[k, 1]] += vector[ties[k, 0]]
    for k in range(len(ties)):
        vector[ties[k, 0]] = vector[ties[k, 1]]


@inlined
def set_values(tree: Tree, b: int, behaviour: Floats, utility: Floats) -> Floats:
    """What each set of a block earns, which is also added to its parent's utility."""
    first, count, actions, parents = block_at(tree, b)
    values = tree.lanes[:count]
    if count == 1:
        values[0] = inner(run_of(behaviour, first, actions), run_of(utility, first, actions))
    else:
        fill(values, 0.0)
        for a in range(actions):
            p = run_of(behaviour, first + a * count, count)
            u = run_of(utility, first + a * count, count)
            for i in range(count):
                values[i] += p[i] * u[i]
    for i in range(count):
        utility[parents[i]] += values[i]
    return values


@helper
def to_regrets(tree: Tree, behaviour: Floats, utility: Floats) -> None:
    """Turns immediate utilities into counterfactual regrets, in place."""
    for b in range(len(tree.blocks)):
        first, count, actions, _ = block_at(tree, b)
        values = set_values(tree, b, behaviour, utility)
        if count == 1:
            u, value = run_of(utility, first, actions), values[0]
            for a in range(actions):
                u[a] -= value
        else:
            for a in range(actions):
                add_scaled(run_of(utility, first + a * count, count), -1.0, values)
    utility[tree.stop - 1] = 0.0
    pool(tree, utility)


@helper
def totals(weights: Floats, first: int, actions: int, out: Floats) -> None:
    """Sums the weights of each set in a block."""
    count = len(out)
    if count == 1:
        out[0] = total_of(run_of(weights, first, actions))
    else:
        fill(out, 0.0)
        for a in range(actions):
            add_scaled(out, 1.0, run_of(weights, first + a * count, count))


@kernel
def normalise(tree: Tree, weights: Floats, behaviour: Floats) -> None:
    """Plays each set in proportion to its weights, and uniformly where they are all zero."""
    for b in range(len(tree.blocks)):
        first, count, actions, _ = block_at(tree, b)
        copy(run_of(weights, first, count * actions), run_of(behaviour, first, count * actions))
        normalise_block(behaviour, first, actions, tree.lanes[:count])
    behaviour[tree.stop - 1] = 1.0


@helper
def normalise_block(behaviour: Floats, first: int, actions: int, sums: Floats) -> None:
    """In place. `sums` is room for one number per set."""
    count, uniform = len(sums), 1.0 / actions
    totals(behaviour, first, actions, sums)
    if count == 1:
        p, total = run_of(behaviour, first, actions), sums[0]
        for a in range(actions):
            p[a] = uniform if total <= 0.0 else p[a] / total
    else:
        for a in range(actions):
            p = run_of(behaviour, first + a * count, count)
            for i in range(count):
                p[i] = uniform if sums[i] <= 0.0 else p[i] / sums[i]


@kernel
def realise(tree: Tree, behaviour: Floats, plan: Floats) -> None:
    """Multiplies probabilities from the root down."""
    plan[tree.stop - 1] = 1.0
    for b in range(len(tree.blocks) - 1, -1, -1):
        realise_block(tree, b, behaviour, plan)


@inlined
def realise_block(tree: Tree, b: int, behaviour: Floats, plan: Floats) -> None:
    first, count, actions, parents = block_at(tree, b)
    reach = tree.lanes[:count]
    for i in range(count):
        reach[i] = plan[parents[i]]
    if count == 1:
        p, x, weight = run_of(behaviour, first, actions), run_of(plan, first, actions), reach[0]
        for a in range(actions):
            x[a] = weight * p[a]
    else:
        for a in range(actions):
            p = run_of(behaviour, first + a * count, count)
            x = run_of(plan, first + a * count, count)
            for i in range(count):
                x[i] = reach[i] * p[i]


@helper
def best_response(tree: Tree, utility: Floats) -> float:
    """The most that the player can earn, ignoring ties.

    Each entry of `utility` becomes the value of its sequence under best play afterwards.
    """
    for b in range(len(tree.blocks)):
        first, count, actions, parents = block_at(tree, b)
        best = tree.lanes[:count]
        if count == 1:
            u, top = run_of(utility, first, actions), utility[first]
            for a in range(actions):
                top = larger(top, u[a])
            best[0] = top
        else:
            copy(run_of(utility, first, count), best)
            for a in range(1, actions):
                u = run_of(utility, first + a * count, count)
                for i in range(count):
                    best[i] = larger(best[i], u[i])
        for i in range(count):
            utility[parents[i]] += best[i]
    return utility[tree.stop - 1]
