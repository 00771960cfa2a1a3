"""The order of a pass over one player's information sets, on any number of threads."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from rm_openspiel.arrays import Flags, Floats, Ints
from rm_openspiel.kernels.jit import brief, helper, inlined, named
from rm_openspiel.kernels.simd import WIDTH, load, splat, store
from rm_openspiel.kernels.strips import strip_at
from rm_openspiel.kernels.threads import MAX_THREADS, Job, job_of, share

Visit = Callable[..., Any]


class Sweep(NamedTuple):
    """A *task* is a run of blocks. Those of a *wave* are independent: none has a set below
    another's. A sum gets its terms in the order of the blocks, whoever does the tasks."""

    waves: Ints  # (waves + 1,) each wave's first task
    tasks: Ints  # (tasks + 1,) each task's first block
    late: Flags  # (blocks,) whether a block's values wait in the room for the end of its wave
    piles: Ints  # (waves + 1,) each wave's first *pile*: late blocks whose parents may coincide
    pile_starts: Ints  # (piles + 1,) in `piled`
    piled: Ints  # the late blocks
    room: Floats  # a number for each set of a block, for each thread; then one for every set
    width: int  # of a thread's room


def upward(visit: Visit) -> Callable[[Any, Floats, Any], None]:
    """A pass from the leaves. `visit(strip, more)` returns values to add to the parents."""
    on_strip = brief(visit)

    def task(number: int, thread: int, arguments: Any) -> None:
        blocks, parents, sweep, utility, more = arguments
        for b in range(sweep.tasks[number], sweep.tasks[number + 1]):
            first, count, actions = blocks[b, 0], blocks[b, 2], blocks[b, 3]
            at = MAX_THREADS * sweep.width + blocks[b, 1] if sweep.late[b] else thread * sweep.width
            for i in range(0, count, WIDTH):
                values = on_strip(strip_at(first, count, actions, i), more)
                store(sweep.room, at + i, count - i, values)
            if not sweep.late[b]:
                _hand_up(parents, blocks[b, 1], count, sweep.room, at, utility)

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
        room, at = sweep.room, thread * sweep.width
        for b in range(sweep.tasks[number + 1] - 1, sweep.tasks[number] - 1, -1):
            first, count, actions = blocks[b, 0], blocks[b, 2], blocks[b, 3]
            _hand_down(parents, blocks[b, 1], count, plan, room, at)
            for i in range(0, count, WIDTH):
                reach = splat(room[at]) if count == 1 else load(room, at + i, count - i)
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
    waves, piles = tree.sweep.waves, tree.sweep.piles
    handing_up = _pile_job((tree.blocks, tree.parents, tree.sweep, utility))
    for wave in range(len(waves) - 1):
        share(waves[wave], waves[wave + 1], job)
        share(piles[wave], piles[wave + 1], handing_up)


@job_of
def _pile_job(pile: int, _: int, arguments: Any) -> None:
    blocks, parents, sweep, utility = arguments
    for k in range(sweep.pile_starts[pile], sweep.pile_starts[pile + 1]):
        first, count = blocks[sweep.piled[k], 1], blocks[sweep.piled[k], 2]
        _hand_up(parents, first, count, sweep.room, MAX_THREADS * sweep.width + first, utility)


@helper
def _descend(waves: Ints, job: Job) -> None:
    for wave in range(len(waves) - 1, 0, -1):
        share(waves[wave - 1], waves[wave], job)


@brief
def _hand_up(parents: Ints, first: int, count: int, room: Floats, at: int, utility: Floats) -> None:
    # Unsigned indices spare Numba's check for negative ones.
    for i in range(count):
        utility[parents[np.uint64(first + i)]] += room[np.uint64(at + i)]


@brief
def _hand_down(parents: Ints, first: int, count: int, plan: Floats, room: Floats, at: int) -> None:
    for i in range(count):
        room[np.uint64(at + i)] = plan[parents[np.uint64(first + i)]]
