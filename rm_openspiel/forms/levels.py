"""Cuts a pass over a treeplex into tasks that threads can share."""

import numpy as np

from rm_openspiel.arrays import Flags, Ints, starts_of
from rm_openspiel.kernels.passes import Schedule
from rm_openspiel.kernels.threads import MAX_THREADS

_TASK = 8_192  # sequences: enough that handing a task out costs little
_APART = 16  # floats between two threads' scratch, so that they share no cache line


def schedule_of(blocks: Ints, parents: Ints, groups: Ints | None) -> Schedule:
    width = int(blocks[:, 2].max(initial=0)) + _APART
    if blocks[:, 2] @ blocks[:, 3] < 2 * _TASK:  # A single task is never shared.
        deferred, scratch = np.zeros(len(blocks), bool), np.zeros(width)
        tasks, none = np.array([0, len(blocks)]), np.zeros(2, np.int64)
        return Schedule(np.arange(2), tasks, deferred, none, none, none, scratch, width)

    groups = np.append(np.arange(len(blocks)) if groups is None else groups, len(blocks))
    bounds = (blocks[0, 0] + starts_of(blocks[:, 2] * blocks[:, 3]))[groups]
    lowest = np.minimum.reduceat(parents, blocks[:, 1]).astype(np.int64)
    leaves_group = lowest >= np.repeat(bounds[1:], np.diff(groups))
    needs = np.minimum.reduceat(np.where(leaves_group, lowest, bounds[-1]), groups[:-1])
    levels, tasks = _cut(bounds.tolist(), needs.tolist())
    tasks = groups[tasks]
    is_shared = np.repeat(np.diff(levels) > 1, np.diff(tasks[levels]))
    scratch = np.zeros(MAX_THREADS * width + len(parents))
    deferred, highest = leaves_group & is_shared, np.maximum.reduceat(parents, blocks[:, 1])
    level_of = np.repeat(np.arange(len(levels) - 1), np.diff(tasks[levels]))
    buckets = _buckets(deferred, level_of, lowest, highest)
    return Schedule(levels, tasks, deferred, *buckets, scratch, width)


def _buckets(
    deferred: Flags, level_of: Ints, lowest: Ints, highest: Ints
) -> tuple[Ints, Ints, Ints]:
    """Gathers a level's deferred blocks by overlapping ranges of parents. See `Schedule`."""
    apart = level_of * (int(highest.max()) + 1)  # so that no two levels overlap
    lowest, highest = lowest + apart, highest + apart
    blocks = np.flatnonzero(deferred)[np.argsort(lowest[deferred])]
    reached = np.append(-1, np.maximum.accumulate(highest[blocks]))[:-1]
    opens = lowest[blocks] > reached
    buckets = starts_of(np.bincount(level_of[blocks[opens]], minlength=level_of[-1] + 1))
    starts = np.append(np.flatnonzero(opens), len(blocks))
    return buckets, starts, blocks[np.lexsort((blocks, np.cumsum(opens)))]


def _cut(bounds: list[int], needs: list[int]) -> tuple[Ints, Ints]:
    """Each level's first task, and each task's first group.

    Group `g` holds the sequences from `bounds[g]` on, and its first outside parent is `needs[g]`.
    """
    levels, tasks, ceiling = [0], [0], bounds[-1]
    for group, need in enumerate(needs):
        if bounds[group + 1] > ceiling:
            levels.append(len(tasks))
            tasks.append(group)
            ceiling = bounds[-1]
        elif bounds[group] - bounds[tasks[-1]] >= _TASK:
            tasks.append(group)
        ceiling = min(ceiling, need)
    return np.array([*levels, len(tasks)]), np.array([*tasks, len(needs)])
