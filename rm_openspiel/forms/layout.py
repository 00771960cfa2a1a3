"""Arranges information sets in the blocks that the kernels sweep."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rm_openspiel.arrays import Floats, Ints, positions_within, starts_of
from rm_openspiel.forms.levels import sweep_of
from rm_openspiel.kernels.building.blocks import form_blocks
from rm_openspiel.kernels.operators.matrices import Bilinear, Operator
from rm_openspiel.kernels.problem import Problem
from rm_openspiel.kernels.trees import Tree, Trees, normalise, realise


def make_tree(
    start: int, blocks: Ints, parents: Ints, ties: Ints, groups: Ints | None = None
) -> Tree:
    """A tree, with the one set of array types that the kernels are compiled for.

    `groups` may give the first blocks of runs that one thread should take together. A block's
    parents then lie all inside its group, or all outside.
    """
    blocks = np.ascontiguousarray(blocks, np.int64)
    parents, ties = np.ascontiguousarray(parents, np.uint32), np.ascontiguousarray(ties, np.uint32)
    stop = start + int(blocks[:, 2] @ blocks[:, 3]) + 1
    return Tree(start, stop, blocks, parents, ties, sweep_of(blocks, parents, groups))


def arrange(
    start: int, parents: Ints, widths: Ints, leaders: Ints | None = None
) -> tuple[Tree, Ints]:
    """Lays out one player's sets. Returns the tree, and the place of each sequence in it.

    Sequences come numbered set by set from 1, with 0 the empty one. Set `i` has `widths[i]`
    actions, follows an earlier sequence `parents[i]` and must be played like set `leaders[i]`.
    """
    parents, widths = np.asarray(parents, np.int64), np.asarray(widths, np.int64)
    blocks, parents, places = form_blocks(start, parents, widths)
    ties = np.zeros((0, 2), np.int64)
    if leaders is not None:
        firsts, sets = starts_of(widths) + 1, np.repeat(np.arange(len(widths)), widths)
        ties = np.column_stack(
            [places[1:], places[firsts[leaders[sets]] + positions_within(widths)]]
        )
        ties = ties[leaders[sets] != sets]
    return make_tree(start, blocks.reshape(-1, 4).copy(), parents, ties), places


def simplex_trees(*sizes: int) -> Trees:
    """One information set per player, with the strategies in their given order."""
    trees: Trees = ()
    for size in sizes:
        trees += (_simplex(trees[-1].stop if trees else 0, size),)
    return trees


def _simplex(start: int, size: int) -> Tree:
    # A single strategy is no decision: the empty sequence stands for it.
    sets = int(size > 1)
    blocks = np.array([[start, 0, 1, size]])[:sets]
    return make_tree(start, blocks, np.full(sets, start + size), np.zeros((0, 2), np.uint32))


def make_problem(trees: Trees, sides: tuple[Operator, Operator]) -> Problem:
    """The problem of two players whose payoffs are a matrix."""
    operator = Bilinear(sides)
    return problem_of(trees, operator, operator.work)


def problem_of(trees: Trees, operator: Any, work: int) -> Problem:
    return Problem(trees, operator, int(work), np.zeros(trees[-1].stop), np.zeros(trees[-1].stop))


def blocks_of(tree: Tree) -> Iterator[tuple[Ints, Ints]]:
    """Yields each block's sequences as (actions, sets) and its parents, children first."""
    for first, first_set, count, actions in tree.blocks.tolist():
        sequences = np.arange(first, first + actions * count).reshape(actions, count)
        yield sequences, tree.parents[first_set : first_set + count]


def parent_of(tree: Tree, sequence: int) -> int:
    first, first_set, count, _ = tree.blocks[tree.blocks[:, 0].searchsorted(sequence, "right") - 1]
    return int(tree.parents[first_set + (sequence - first) % count])


def plan_of(trees: Trees, behaviour: Floats) -> Floats:
    plan = np.empty_like(behaviour)
    for tree in trees:
        realise(tree, behaviour, plan)
    return plan


def behaviour_of(trees: Trees, weights: Floats) -> Floats:
    """Plays in proportion to `weights`, a plan for instance; uniformly where they vanish."""
    behaviour = np.empty_like(weights)
    for tree in trees:
        normalise(tree, weights, behaviour)
    return behaviour


def uniform_behaviour(trees: Trees) -> Floats:
    return behaviour_of(trees, np.zeros(trees[-1].stop))


def copy_ties(trees: Trees, behaviour: Floats) -> None:
    """Plays the parts of each set that forgets like the first of them."""
    for tree in trees:
        behaviour[tree.ties[:, 0]] = behaviour[tree.ties[:, 1]]


def pool_ties(trees: Trees, vector: Floats) -> None:
    """Gives each group of tied sequences its sum."""
    for tree in trees:
        np.add.at(vector, tree.ties[:, 1], vector[tree.ties[:, 0]])
    copy_ties(trees, vector)
