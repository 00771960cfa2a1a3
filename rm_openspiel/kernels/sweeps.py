"""The order of a pass over one player's information sets, on any number of threads."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from rm_openspiel.arrays import Flags, Floats, Ints
from rm_openspiel.kernels.jit import brief, helper, inlined, named
from rm_openspiel.kernels.parallel.lanes import WIDTH, read, splat, write
from rm_openspiel.kernels.parallel.threads import Job, job_of, share
from rm_openspiel.kernels.strips import strip_at

Visit = Callable[..., Any]


class Sweep(NamedTuple):
    """A *task* is a run of blocks. Those of a *wave* are independent: none has a set below
    another's. A sum gets its terms in the order of the blocks, whoever does the tasks."""

    waves: Ints  # (waves + 1,) each wave's first task
    tasks: Ints  # (tasks + 1,) each task's first block
    late: Flags  # (blocks,) whether a block's values wait in `held` for the end of its wave
    held: Floats  # (sets,), if any block is late
    lanes: Floats  # (threads, ·) room for one number per set of a block


def upward(visit: Visit) -> Callable[[Any, Floats, Any], None]:
    """A pass from the leaves. `visit(strip, more)` returns values to add to the parents."""
    on_strip = brief(visit)

    def task(number: int, thread: int, arguments: Any) -> None:
        blocks, parents, sweep, utility, more = arguments
        for b in range(sweep.tasks[number], sweep.tasks[number + 1]):
            first, count, actions, above = _block(blocks, parents, b)
            values = sweep.held[blocks[b, 1] :] if sweep.late[b] else sweep.lanes[thread]
            for i in range(0, count, WIDTH):
                write(values, i, count - i, on_strip(strip_at(first, count, actions, i), more))
            if not sweep.late[b]:
                _hand_up(above, values, utility)

    job = job_of(named(task, visit))
    return inlined(
        lambda tree, utility, more: _rise(
            tree, utility, job((tree.blocks, tree.parents, tree.sweep, utility, more))
        )
    )


def downward(visit: Visit) -> Callable[[Any, Floats, Any], None]:
    """A pass from the root. `visit(strip, reach, more)` is given the parents' plans."""
    on_strip = brief(visit)

    def task(number: int, thread: int, arguments: Any) -> None:
        blocks, parents, sweep, plan, more = arguments
        room = sweep.lanes[thread]
        for b in range(sweep.tasks[number + 1] - 1, sweep.tasks[number] - 1, -1):
            first, count, actions, above = _block(blocks, parents, b)
            _hand_down(above, plan, room)
            for i in range(0, count, WIDTH):
                reach = splat(room[0]) if count == 1 else read(room, i, count - i)
                on_strip(strip_at(first, count, actions, i), reach, more)

    job = job_of(named(task, visit))
    return inlined(
        lambda tree, plan, more: _descend(
            tree.sweep.waves, job((tree.blocks, tree.parents, tree.sweep, plan, more))
        )
    )


def everywhere(visit: Visit) -> Callable[[Any, Any], None]:
    """A pass that calls `visit(strip, more)` in no order."""
    on_strip = brief(visit)

    def task(number: int, _: int, arguments: Any) -> None:
        blocks, tasks, more = arguments
        for b in range(tasks[number], tasks[number + 1]):
            for i in range(0, blocks[b, 2], WIDTH):
                on_strip(strip_at(blocks[b, 0], blocks[b, 2], blocks[b, 3], i), more)

    job = job_of(named(task, visit))
    return inlined(
        lambda tree, more: share(
            np.int64(0), len(tree.sweep.tasks) - 1, job((tree.blocks, tree.sweep.tasks, more))
        )
    )


@helper
def _rise(tree: Any, utility: Floats, job: Job) -> None:
    waves, tasks, late, held, _ = tree.sweep
    for wave in range(len(waves) - 1):
        share(waves[wave], waves[wave + 1], job)
        for b in range(tasks[waves[wave]], tasks[waves[wave + 1]]):
            if late[b]:
                above = _block(tree.blocks, tree.parents, b)[3]
                _hand_up(above, held[tree.blocks[b, 1] :], utility)


@helper
def _descend(waves: Ints, job: Job) -> None:
    for wave in range(len(waves) - 1, 0, -1):
        share(waves[wave - 1], waves[wave], job)


@inlined
def _block(blocks: Ints, parents: Ints, b: int) -> tuple[int, int, int, Ints]:
    sets = slice(np.uint64(blocks[b, 1]), np.uint64(blocks[b, 1] + blocks[b, 2]))
    return blocks[b, 0], blocks[b, 2], blocks[b, 3], parents[sets]


@brief
def _hand_up(parents: Ints, values: Floats, utility: Floats) -> None:
    for i in range(len(parents)):
        utility[parents[i]] += values[i]


@brief
def _hand_down(parents: Ints, plan: Floats, reach: Floats) -> None:
    for i in range(len(parents)):
        reach[i] = plan[parents[i]]
