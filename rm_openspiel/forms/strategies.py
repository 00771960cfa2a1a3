"""Lays out treeplexes, and turns one way of writing a strategy into another.

A *behaviour* holds action probabilities, and a realisation *plan* their products from the root.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rm_openspiel.arrays import Floats, Ints, positions_within, starts_of
from rm_openspiel.forms.levels import schedule_of
from rm_openspiel.kernels.building.blocks import form_blocks
from rm_openspiel.kernels.matrix_product import Bilinear, Operator
from rm_openspiel.kernels.problem import Problem
from rm_openspiel.kernels.treeplexes import Treeplex, Treeplexes, normalise, realise

_NO_TIES = np.zeros((0, 2), np.uint32)
_ONE_SET = schedule_of(np.array([[0, 0, 1, 2]]), np.array([2]), None)  # whatever its actions


def make_treeplex(
    start: int, blocks: Ints, parents: Ints, ties: Ints, groups: Ints | None = None
) -> Treeplex:
    """A treeplex, with the one set of array types that the kernels are compiled for.

    `groups` may give the first blocks of runs that one thread should take together. A block's
    parents then lie all inside its group, or all outside.
    """
    blocks = np.ascontiguousarray(blocks, np.int64)
    parents, ties = np.ascontiguousarray(parents, np.uint32), np.ascontiguousarray(ties, np.uint32)
    stop = start + int(blocks[:, 2] @ blocks[:, 3]) + 1
    return Treeplex(start, stop, blocks, parents, ties, schedule_of(blocks, parents, groups))


def arrange(
    start: int, parents: Ints, widths: Ints, leaders: Ints | None = None
) -> tuple[Treeplex, Ints]:
    """Lays out one player's sets. Returns the treeplex, and each sequence's place in it.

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
    return make_treeplex(start, blocks.reshape(-1, 4).copy(), parents, ties), places


def simplexes(*sizes: int) -> Treeplexes:
    """One information set per player, with the strategies in their given order."""
    treeplexes: Treeplexes = ()
    for size in sizes:
        treeplexes += (_simplex(treeplexes[-1].stop if treeplexes else 0, size),)
    return treeplexes


def _simplex(start: int, size: int) -> Treeplex:
    if size == 1:  # A single strategy is no decision: the empty sequence stands for it.
        return make_treeplex(start, np.zeros((0, 4), int), np.zeros(0, int), _NO_TIES)
    blocks, parents = np.array([[start, 0, 1, size]], np.int64), np.array([start + size], np.uint32)
    return Treeplex(start, start + size + 1, blocks, parents, _NO_TIES, _ONE_SET)


def make_problem(treeplexes: Treeplexes, sides: tuple[Operator, Operator]) -> Problem:
    """The problem of two players whose payoffs are a matrix."""
    operator = Bilinear(sides)
    return problem_of(treeplexes, operator, operator.work)


def problem_of(treeplexes: Treeplexes, operator: Any, work: int) -> Problem:
    return Problem(
        treeplexes,
        operator,
        int(work),
        np.zeros(treeplexes[-1].stop),
        np.zeros(treeplexes[-1].stop),
    )


def blocks_of(treeplex: Treeplex) -> Iterator[tuple[Ints, Ints]]:
    """Yields each block's sequences as (actions, sets) and its parents, children first."""
    for first, first_set, count, actions in treeplex.blocks.tolist():
        sequences = np.arange(first, first + actions * count).reshape(actions, count)
        yield sequences, treeplex.parents[first_set : first_set + count]


def parent_of(treeplex: Treeplex, sequence: int) -> int:
    first, first_set, count, _ = treeplex.blocks[
        treeplex.blocks[:, 0].searchsorted(sequence, "right") - 1
    ]
    return int(treeplex.parents[first_set + (sequence - first) % count])


def plan_of(treeplexes: Treeplexes, behaviour: Floats) -> Floats:
    plan = np.empty_like(behaviour)
    for treeplex in treeplexes:
        realise(treeplex, behaviour, plan)
    return plan


def behaviour_of(treeplexes: Treeplexes, weights: Floats) -> Floats:
    """Plays in proportion to `weights`, a plan for instance; uniformly where they vanish."""
    behaviour = np.empty_like(weights)
    for treeplex in treeplexes:
        normalise(treeplex, weights, behaviour)
    return behaviour


def uniform_behaviour(treeplexes: Treeplexes) -> Floats:
    return behaviour_of(treeplexes, np.zeros(treeplexes[-1].stop))


def copy_ties(treeplexes: Treeplexes, behaviour: Floats) -> None:
    """Plays the parts of each set that forgets like the first of them."""
    for treeplex in treeplexes:
        if len(treeplex.ties):
            behaviour[treeplex.ties[:, 0]] = behaviour[treeplex.ties[:, 1]]


def pool_ties(treeplexes: Treeplexes, vector: Floats) -> None:
    """Gives each group of tied sequences its sum."""
    for treeplex in treeplexes:
        np.add.at(vector, treeplex.ties[:, 1], vector[treeplex.ties[:, 0]])
    copy_ties(treeplexes, vector)
