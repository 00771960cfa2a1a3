"""The order of a pass over one player's information sets, on any number of threads."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from rm_openspiel.arrays import Flags, Floats, Ints
from rm_openspiel.kernels.jit import Function, helper, inlined
from rm_openspiel.kernels.parallel.threads import shared

# Works on a block, given its first sequence, its actions, a number for each of its sets, and more.
Visit = Callable[[int, int, Floats, Any], None]


class Sweep(NamedTuple):
    """A *task* is a run of blocks. Those of a *wave* are independent: none has a set below
    another's. A sum gets its terms in the order of the blocks, whoever does the tasks."""

    waves: Ints  # (waves + 1,) each wave's first task
    tasks: Ints  # (tasks + 1,) each task's first block
    late: Flags  # (blocks,) whether a block's values wait in `held` for the end of its wave
    held: Floats  # (sets,), if any block is late
    lanes: Floats  # (threads, ·) room for one number per set of a block


def upward(visit: Visit) -> Callable[[Any, Floats, Any], None]:
    """A pass from the leaves. `visit` finds each set's value, which is added to its parent's."""
    on_block = helper(visit)

    def task(number: int, thread: int, arguments: Any) -> None:
        blocks, parents, sweep, utility, more = arguments
        for b in range(sweep.tasks[number], sweep.tasks[number + 1]):
            sets = _sets_of(blocks, b)
            values = sweep.held[sets] if sweep.late[b] else sweep.lanes[thread, : blocks[b, 2]]
            on_block(blocks[b, 0], blocks[b, 3], values, more)
            if not sweep.late[b]:
                _hand_up(parents[sets], values, utility)

    tasks = shared(_named(task, visit))

    def whole(tree: Any, utility: Floats, more: Any) -> None:
        sweep = tree.sweep
        for wave in range(len(sweep.waves) - 1):
            first, stop = sweep.waves[wave], sweep.waves[wave + 1]
            tasks(first, stop, (tree.blocks, tree.parents, sweep, utility, more))
            if stop - first > 1:
                _hand_up_late(tree, sweep.tasks[first], sweep.tasks[stop], utility)

    return helper(_named(whole, visit))


def downward(visit: Visit) -> Callable[[Any, Floats, Any], None]:
    """A pass from the root. `visit` is given the plan of each set's parent."""
    on_block = helper(visit)

    def task(number: int, thread: int, arguments: Any) -> None:
        blocks, parents, sweep, plan, more = arguments
        for b in range(sweep.tasks[number + 1] - 1, sweep.tasks[number] - 1, -1):
            above, reach = parents[_sets_of(blocks, b)], sweep.lanes[thread, : blocks[b, 2]]
            for i in range(len(reach)):
                reach[i] = plan[above[i]]
            on_block(blocks[b, 0], blocks[b, 3], reach, more)

    tasks = shared(_named(task, visit))

    def whole(tree: Any, plan: Floats, more: Any) -> None:
        sweep = tree.sweep
        for wave in range(len(sweep.waves) - 1, 0, -1):
            arguments = tree.blocks, tree.parents, sweep, plan, more
            tasks(sweep.waves[wave - 1], sweep.waves[wave], arguments)

    return helper(_named(whole, visit))


def everywhere(visit: Visit) -> Callable[[Any, Any], None]:
    """A pass in no order. The numbers that `visit` is given are only room."""
    on_block = helper(visit)

    def task(number: int, thread: int, arguments: Any) -> None:
        blocks, sweep, more = arguments
        for b in range(sweep.tasks[number], sweep.tasks[number + 1]):
            on_block(blocks[b, 0], blocks[b, 3], sweep.lanes[thread, : blocks[b, 2]], more)

    tasks = shared(_named(task, visit))

    def whole(tree: Any, more: Any) -> None:
        tasks(0, len(tree.sweep.tasks) - 1, (tree.blocks, tree.sweep, more))

    return inlined(whole)


def _named(function: Function, visit: Visit) -> Function:
    function.__qualname__ += visit.__name__  # Cached machine code is linked by name.
    return function


@inlined
def _sets_of(blocks: Ints, b: int) -> slice:
    return slice(np.uint64(blocks[b, 1]), np.uint64(blocks[b, 1] + blocks[b, 2]))


@helper
def _hand_up(parents: Ints, values: Floats, utility: Floats) -> None:
    for i in range(len(values)):
        utility[parents[i]] += values[i]


@helper
def _hand_up_late(tree: Any, first: int, stop: int, utility: Floats) -> None:
    for b in range(first, stop):
        if tree.sweep.late[b]:
            sets = _sets_of(tree.blocks, b)
            _hand_up(tree.parents[sets], tree.sweep.held[sets], utility)
