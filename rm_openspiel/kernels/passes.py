"""The order of a pass over one player's information sets, on any number of threads."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from rm_openspiel.arrays import Flags, Floats, Ints
from rm_openspiel.kernels.batches import batch_at
from rm_openspiel.kernels.jit import helper, inlined, named
from rm_openspiel.kernels.simd import WIDTH, load, splat, store
from rm_openspiel.kernels.threads import MAX_THREADS, parallel_for

Visit = Callable[..., Any]


class Schedule(NamedTuple):
    """A *task* is a run of blocks. Those of a *level* are independent: none has a set below
    another's. A sum gets its terms in the order of the blocks, whoever does the tasks.

    So a block whose parents other tasks may share is *deferred*: its values are added to them when
    the level ends. Deferred blocks whose parents may coincide form a *bucket*, for one thread.
    """

    levels: Ints  # (levels + 1,) each level's first task
    tasks: Ints  # (tasks + 1,) each task's first block
    deferred: Flags  # (blocks,) whose values wait in `scratch`
    buckets: Ints  # (levels + 1,) each level's first bucket
    bucket_starts: Ints  # (buckets + 1,) in `bucketed`
    bucketed: Ints  # the deferred blocks
    scratch: Floats  # a number for each set of a block, for each thread; then one for every set
    width: int  # of a thread's scratch


def upward(visit: Visit) -> Callable[[Any, Floats, Any], None]:
    """A pass from the leaves. `visit(batch, more)` returns values to add to the parents."""
    on_batch = helper(visit, forceinline=True)

    def task(number: int, thread: int, arguments: Any) -> None:
        blocks, parents, schedule, utility, more = arguments
        for b in range(schedule.tasks[number], schedule.tasks[number + 1]):
            first, count, actions = blocks[b, 0], blocks[b, 2], blocks[b, 3]
            deferred = schedule.deferred[b]
            at = (
                MAX_THREADS * schedule.width + blocks[b, 1] if deferred else thread * schedule.width
            )
            for i in range(0, count, WIDTH):
                values = on_batch(batch_at(first, count, actions, i), more)
                store(schedule.scratch, at + i, count - i, values)
            if not deferred:
                _hand_up(parents, blocks[b, 1], count, schedule.scratch, at, utility)

    run = parallel_for(named(task, visit))

    @inlined
    def pass_up(treeplex: Any, utility: Floats, more: Any) -> None:
        levels, buckets = treeplex.schedule.levels, treeplex.schedule.buckets
        arguments = treeplex.blocks, treeplex.parents, treeplex.schedule, utility, more
        for level in range(len(levels) - 1):
            run(levels[level], levels[level + 1], arguments)
            if buckets[level] < buckets[level + 1]:
                _hand_up_deferred(buckets[level], buckets[level + 1], arguments[:4])

    return pass_up


def downward(visit: Visit) -> Callable[[Any, Floats, Any], None]:
    """A pass from the root. `visit(batch, reach, more)` is given the parents' plans."""
    on_batch = helper(visit, forceinline=True)

    def task(number: int, thread: int, arguments: Any) -> None:
        blocks, parents, schedule, plan, more = arguments
        scratch, at = schedule.scratch, thread * schedule.width
        for b in range(schedule.tasks[number + 1] - 1, schedule.tasks[number] - 1, -1):
            first, count, actions = blocks[b, 0], blocks[b, 2], blocks[b, 3]
            _hand_down(parents, blocks[b, 1], count, plan, scratch, at)
            for i in range(0, count, WIDTH):
                reach = splat(scratch[at]) if count == 1 else load(scratch, at + i, count - i)
                on_batch(batch_at(first, count, actions, i), reach, more)

    run = parallel_for(named(task, visit))

    @inlined
    def pass_down(treeplex: Any, plan: Floats, more: Any) -> None:
        levels, arguments = (
            treeplex.schedule.levels,
            (treeplex.blocks, treeplex.parents, treeplex.schedule, plan, more),
        )
        for level in range(len(levels) - 1, 0, -1):
            run(levels[level - 1], levels[level], arguments)

    return pass_down


def everywhere(visit: Visit) -> Callable[[Any, Any], None]:
    """A pass that calls `visit(batch, more)` in no order."""
    on_batch = helper(visit, forceinline=True)

    def task(number: int, _: int, arguments: Any) -> None:
        blocks, tasks, more = arguments
        for b in range(tasks[number], tasks[number + 1]):
            for i in range(0, blocks[b, 2], WIDTH):
                on_batch(batch_at(blocks[b, 0], blocks[b, 2], blocks[b, 3], i), more)

    run = parallel_for(named(task, visit))

    @inlined
    def pass_over(treeplex: Any, more: Any) -> None:
        run(0, len(treeplex.schedule.tasks) - 1, (treeplex.blocks, treeplex.schedule.tasks, more))

    return pass_over


@parallel_for
def _hand_up_deferred(bucket: int, _: int, arguments: Any) -> None:
    blocks, parents, schedule, utility = arguments
    for k in range(schedule.bucket_starts[bucket], schedule.bucket_starts[bucket + 1]):
        first, count = blocks[schedule.bucketed[k], 1], blocks[schedule.bucketed[k], 2]
        _hand_up(
            parents, first, count, schedule.scratch, MAX_THREADS * schedule.width + first, utility
        )


@helper(forceinline=True)
def _hand_up(
    parents: Ints, first: int, count: int, scratch: Floats, at: int, utility: Floats
) -> None:
    # Unsigned indices spare Numba's check for negative ones.
    for i in range(count):
        utility[parents[np.uint64(first + i)]] += scratch[np.uint64(at + i)]


@helper(forceinline=True)
def _hand_down(
    parents: Ints, first: int, count: int, plan: Floats, scratch: Floats, at: int
) -> None:
    for i in range(count):
        scratch[np.uint64(at + i)] = plan[parents[np.uint64(first + i)]]
