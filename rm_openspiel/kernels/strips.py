"""A *strip* is the part of a block that kernels work on at once, as rows of lanes.

It has a lane for each of several sets, and a row for each action. A set that is alone in its
block, such as a matrix player's, is a strip by itself, with its actions wrapped into rows.
"""

from typing import Any, NamedTuple

from rm_openspiel.arrays import Floats
from rm_openspiel.kernels.jit import brief
from rm_openspiel.kernels.simd import WIDTH, horizontal_sum, load, splat


class Strip(NamedTuple):
    """Loops over rows count in sequences. Counting rows gets them unrolled, which is slower."""

    first: int  # sequence
    stop: int  # where the block ends
    step: int  # from one row to the next
    sets: int  # from this strip's first to the block's last
    actions: int
    lone: bool


@brief
def strip_at(first: int, count: int, actions: int, i: int) -> Strip:
    """The strip that begins with a block's `i`-th set."""
    step = WIDTH if count == 1 else count
    return Strip(first + i, first + count * actions, step, count - i, actions, count == 1)


@brief
def used(strip: Strip, at: int) -> int:
    """How many lanes the row that begins at a sequence may use."""
    return strip.stop - at if strip.lone else strip.sets


@brief
def by_set(strip: Strip, sums: Any) -> Any:
    """From sums over the rows to the sum of each lane's set."""
    return horizontal_sum(sums) if strip.lone else sums


@brief
def total(strip: Strip, vector: Floats) -> Any:
    at, sums = strip.first, splat(0.0)
    while at < strip.stop:
        sums = sums + load(vector, at, used(strip, at))
        at += strip.step
    return by_set(strip, sums)


@brief
def expected(strip: Strip, behaviour: Floats, utility: Floats) -> Any:
    at, sums = strip.first, splat(0.0)
    while at < strip.stop:
        lanes = used(strip, at)
        sums = sums + load(behaviour, at, lanes) * load(utility, at, lanes)
        at += strip.step
    return by_set(strip, sums)
