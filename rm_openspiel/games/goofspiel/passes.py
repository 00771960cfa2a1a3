"""One player's pass over the pieces of a deal.

The opponent's plans go down round by round, and the player's values come back up. The last round
holds most sequences. Each of its pieces is begun, settled and finished while it is in the cache.

In the scratch, a piece has a row for each action, and then one for its sets' reach or values.
"""

from typing import Any, NamedTuple

import numpy as np

from rm_openspiel.arrays import Flags, Floats, Ints
from rm_openspiel.games.goofspiel.product import Bidding, settle
from rm_openspiel.kernels.jit import helper, kernel
from rm_openspiel.kernels.piece_rows import EXPECT, Job, match, respond, spread
from rm_openspiel.kernels.simd import cache_line
from rm_openspiel.kernels.threads import parallel_for
from rm_openspiel.kernels.treeplexes import run_of
from rm_openspiel.kernels.vectors import fill


class Tree(NamedTuple):
    """The scratch holds the earlier rounds, the empty sequence, and a region for each thread."""

    bidding: Bidding
    pieces: Ints  # (pieces, 6): first sequence, sets, actions, place, stride, first set
    is_open: Flags  # (pieces,) not decided. The others need no visit: any play is as good there.
    pays: Flags  # (pieces,) in the last round, or before a decided piece
    parents: Ints  # (sets,) in the scratch
    root: int
    region: int  # from one thread's place for the last round to the next one's


class Scratch(NamedTuple):
    plans: Floats
    values: Floats
    settling: Floats  # (threads, ·)


@kernel
def run_pass(tree: Tree, job: Job, deal: int, starts: tuple[int, int], scratch: Scratch) -> float:
    """Returns what the player earns. Each player's weights for the deal begin at their start."""
    scratch.plans[tree.root], scratch.values[tree.root] = 1.0, 0.0
    firsts, last = tree.bidding.rounds[:, 0], len(tree.bidding.rounds) - 2
    for step in range(2 * last + 1):
        round_ = min(step, 2 * last - step)
        tasks = (firsts[round_ + 1] - firsts[round_] + 2) // 3
        _visit(0, tasks, (tree, job, deal, starts, scratch, round_, step <= last, step >= last))
    return scratch.values[tree.root]


@parallel_for
def _visit(task: int, thread: int, arguments: Any) -> None:
    """A task has the three pieces that follow one, since they add to the same values."""
    tree, job, deal, starts, (plans, values, settling), round_, enters, leaves = arguments
    first, stop = tree.bidding.rounds[round_, 0], tree.bidding.rounds[round_ + 1, 0]
    shift = thread * tree.region if enters and leaves else 0
    for piece in range(3 * task, min(3 * task + 3, stop - first)):
        if not tree.is_open[first + piece]:
            continue
        mine, theirs = tree.pieces[first + piece], tree.pieces[stop - 1 - piece]
        _, _, actions, place, stride, _ = mine
        if enters:
            _enter(job, theirs, starts[1 - job.player], shift, tree.parents, plans)
            fill(run_of(values, place + shift, (actions + 1) * stride), 0.0)
        if enters and tree.pays[first + piece]:
            plan, out = plans[theirs[3] + shift :], values[place + shift :]
            settle(tree.bidding, (deal, round_, piece), plan, out, stride, settling[thread], thread)
        if leaves:
            _leave(job, mine, starts[job.player], shift, tree.parents, values)


@helper
def _enter(job: Job, piece: Ints, start: int, shift: int, parents: Ints, plans: Floats) -> None:
    first, sets, actions, place, stride, first_set = piece
    reach = place + shift + actions * stride
    for k in range(sets):
        plans[np.uint64(reach + k)] = plans[parents[np.uint64(first_set + k)]]
    state, rows = (start + first, sets, actions), (place + shift, stride, reach)
    spread(job, state, plans, rows, cache_line(plans))


@helper
def _leave(job: Job, piece: Ints, start: int, shift: int, parents: Ints, values: Floats) -> None:
    first, sets, actions, place, stride, first_set = piece
    earned = place + shift + actions * stride
    state, rows = (start + first, sets, actions), (place + shift, stride, earned)
    if job.mode <= EXPECT:
        match(job, state, values, rows, cache_line(values))
    else:
        respond(job, state, values, rows, cache_line(values))
    for k in range(sets):
        values[parents[np.uint64(first_set + k)]] += values[np.uint64(earned + k)]
