"""A *batch* is the information sets of a block that kernels work on at once, in SIMD vectors.

It has a lane for each of several sets, and a row for each action. A set that is alone in its
block, such as a matrix player's, is a batch by itself, with its actions wrapped into rows.
"""

from typing import Any, NamedTuple

from rm_openspiel.arrays import Floats
from rm_openspiel.kernels.jit import helper
from rm_openspiel.kernels.simd import WIDTH, horizontal_sum, load, splat


class Batch(NamedTuple):
    """Loops over rows count in sequences. Counting rows gets them unrolled, which is slower."""

    first: int  # sequence
    stop: int  # where the block ends
    step: int  # from one row to the next
    sets: int  # from this batch's first to the block's last
    actions: int
    single: bool  # one set, with its actions in the lanes


@helper(forceinline=True)
def batch_at(first: int, count: int, actions: int, i: int) -> Batch:
    """The batch that begins with a block's `i`-th set."""
    step = WIDTH if count == 1 else count
    return Batch(first + i, first + count * actions, step, count - i, actions, count == 1)


@helper(forceinline=True)
def used(batch: Batch, at: int) -> int:
    """How many lanes the row that begins at a sequence may use."""
    return batch.stop - at if batch.single else batch.sets


@helper(forceinline=True)
def by_set(batch: Batch, sums: Any) -> Any:
    """From sums over the rows to the sum of each lane's set."""
    return horizontal_sum(sums) if batch.single else sums


@helper(forceinline=True)
def total(batch: Batch, vector: Floats) -> Any:
    at, sums = batch.first, splat(0.0)
    while at < batch.stop:
        sums = sums + load(vector, at, used(batch, at))
        at += batch.step
    return by_set(batch, sums)


@helper(forceinline=True)
def expected(batch: Batch, behaviour: Floats, utility: Floats) -> Any:
    at, sums = batch.first, splat(0.0)
    while at < batch.stop:
        lanes = used(batch, at)
        sums = sums + load(behaviour, at, lanes) * load(utility, at, lanes)
        at += batch.step
    return by_set(batch, sums)
