"""Passes over one player's information sets.

Every vector stacks all players and has one entry per sequence. A *behaviour* holds
action probabilities; a *plan* holds their products along the path from the root.
"""

from typing import Any, NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.kernels.jit import helper, inlined, kernel
from rm_openspiel.kernels.parallel.lanes import WIDTH, by_sign, highest, read, splat, write
from rm_openspiel.kernels.sweeps import Sweep, downward, everywhere, upward
from rm_openspiel.kernels.vectors import inner, larger, total_of

MAX_BLOCK = 224  # information sets: few enough for a block to stay in the first-level cache


class Tree(NamedTuple):
    """One player's information sets, in blocks, children before parents.

    A block holds `count` sets with `actions` actions each, none above another. Action `a`
    of its `i`-th set is sequence `first + a·count + i`, so sets go side by side in lanes.
    In a block of one set, such as a matrix player's, the actions do.
    """

    start: int  # this player's entries are start:stop; the last one is the empty sequence
    stop: int
    blocks: Ints  # (blocks, 4): first sequence, first set, count, actions
    parents: Ints  # (sets,) the sequence that leads to each set
    ties: Ints  # (ties, 2): a sequence, and the one that it must be played like
    sweep: Sweep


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


@helper
def set_values(first: int, actions: int, values: Floats, behaviour: Floats, u: Floats) -> None:
    """What each set of a block earns."""
    count = len(values)
    if count == 1:
        values[0] = inner(run_of(behaviour, first, actions), run_of(u, first, actions))
        return
    for i in range(0, count, WIDTH):
        left, value = count - i, splat(0.0)
        at = first + i
        while at < first + actions * count:
            value = value + read(behaviour, at, left) * read(u, at, left)
            at += count
        write(values, i, left, value)


@upward
def _subtract_values(first: int, actions: int, values: Floats, vectors: Any) -> None:
    behaviour, utility = vectors
    set_values(first, actions, values, behaviour, utility)
    rows, length = strips(actions, values)
    for i in range(0, length, WIDTH):
        left, value = length - i, of_sets(values, i)
        at = first + i
        while at < first + rows * length:
            write(utility, at, left, read(utility, at, left) - value)
            at += length


@inlined
def strips(actions: int, sets: Floats) -> tuple[int, int]:
    """A block as rows that go in lanes: their number, and their length."""
    return (1, actions) if len(sets) == 1 else (actions, len(sets))


@inlined
def of_sets(numbers: Floats, i: int) -> Any:
    """The number of the set that each lane of a strip belongs to, from place `i` on."""
    return splat(numbers[0]) if len(numbers) == 1 else read(numbers, i, len(numbers) - i)


@inlined
def to_regrets(tree: Tree, behaviour: Floats, utility: Floats) -> None:
    """Turns immediate utilities into counterfactual regrets, in place."""
    _subtract_values(tree, utility, (behaviour, utility))
    utility[tree.stop - 1] = 0.0
    pool(tree, utility)


@helper
def totals(first: int, actions: int, sums: Floats, weights: Floats) -> None:
    """Sums the weights of each set in a block."""
    count = len(sums)
    if count == 1:
        sums[0] = total_of(run_of(weights, first, actions))
        return
    for i in range(0, count, WIDTH):
        left, total = count - i, splat(0.0)
        at = first + i
        while at < first + actions * count:
            total = total + read(weights, at, left)
            at += count
        write(sums, i, left, total)


@helper
def divide(first: int, actions: int, sums: Floats, weights: Floats, behaviour: Floats) -> None:
    """Normalises a block. `sums` is room for one number per set."""
    totals(first, actions, sums, weights)
    (rows, length), uniform = strips(actions, sums), splat(1.0 / actions)
    for i in range(0, length, WIDTH):
        left, total = length - i, of_sets(sums, i)
        at = first + i
        while at < first + rows * length:
            write(behaviour, at, left, by_sign(total, read(weights, at, left) / total, uniform))
            at += length


@everywhere
def _divide_all(first: int, actions: int, sums: Floats, vectors: Any) -> None:
    divide(first, actions, sums, vectors[0], vectors[1])


@kernel
def normalise(tree: Tree, weights: Floats, behaviour: Floats) -> None:
    """Plays each set in proportion to its weights, and uniformly where they are all zero."""
    _divide_all(tree, (weights, behaviour))
    behaviour[tree.stop - 1] = 1.0


@helper
def spread(first: int, actions: int, amounts: Floats, behaviour: Floats, out: Floats) -> None:
    """Shares out an amount for each set of a block among its actions."""
    rows, length = strips(actions, amounts)
    for i in range(0, length, WIDTH):
        left, amount = length - i, of_sets(amounts, i)
        at = first + i
        while at < first + rows * length:
            write(out, at, left, amount * read(behaviour, at, left))
            at += length


@downward
def _spread_reach(first: int, actions: int, reach: Floats, vectors: Any) -> None:
    spread(first, actions, reach, vectors[0], vectors[1])


@kernel
def realise(tree: Tree, behaviour: Floats, plan: Floats) -> None:
    """Multiplies probabilities from the root down."""
    plan[tree.stop - 1] = 1.0
    _spread_reach(tree, plan, (behaviour, plan))


@upward
def _take_best(first: int, actions: int, best: Floats, utility: Floats) -> None:
    count = len(best)
    if count == 1:
        u, top = run_of(utility, first, actions), utility[first]
        for a in range(actions):
            top = larger(top, u[a])
        best[0] = top
        return
    for i in range(0, count, WIDTH):
        left = count - i
        tops = read(utility, first + i, left)
        for a in range(1, actions):
            tops = highest(tops, read(utility, first + a * count + i, left))
        write(best, i, left, tops)


@inlined
def best_response(tree: Tree, utility: Floats) -> float:
    """The most that the player can earn, ignoring ties.

    Each entry of `utility` becomes the value of its sequence under best play afterwards.
    """
    _take_best(tree, utility, utility)
    return utility[tree.stop - 1]
