"""Puts information sets of equal height and width together. The layout is a saved format."""

import numpy as np

from rm_openspiel.arrays import Ints
from rm_openspiel.kernels.building.sorting import counting, sorted_by
from rm_openspiel.kernels.jit import helper, kernel
from rm_openspiel.kernels.treeplexes import MAX_BLOCK


@kernel(allocates=True)
def form_blocks(start: int, parents: Ints, widths: Ints) -> tuple[Ints, Ints, Ints]:
    """Returns the blocks end to end, the sets' parents in their order, and each sequence's place.

    Sequences come numbered set by set from 1, with 0 the empty one, and parents come first.
    """
    sets = len(widths)
    firsts = np.zeros(sets + 1, np.int64)
    firsts[0] = 1
    for i in range(sets):
        firsts[i + 1] = firsts[i] + widths[i]
    heights = _heights(parents, firsts)
    # Siblings are kept apart: adding to one parent twice in a row stalls the processor.
    births, born = np.zeros(sets, np.int64), np.zeros(firsts[sets], np.int64)
    for i in range(sets):
        births[i] = born[parents[i]]
        born[parents[i]] += 1
    order = sorted_by(heights, sorted_by(widths, sorted_by(births, counting(sets))))

    blocks, places = np.zeros(4 * sets, np.int64), np.zeros(firsts[sets], np.int64)
    first, first_set, filled = start, 0, 0
    while first_set < sets:
        height, actions, count = heights[order[first_set]], widths[order[first_set]], 0
        for i in order[first_set : first_set + MAX_BLOCK]:
            if heights[i] != height or widths[i] != actions:
                break
            count += 1
        for lane in range(count):
            for a in range(actions):
                places[firsts[order[first_set + lane]] + a] = first + a * count + lane
        blocks[filled], blocks[filled + 1] = first, first_set
        blocks[filled + 2], blocks[filled + 3] = count, actions
        first, first_set, filled = first + count * actions, first_set + count, filled + 4
    places[0] = first
    for k in range(sets):
        order[k] = places[parents[order[k]]]
    return blocks[:filled], order, places


@helper(allocates=True)
def _heights(parents: Ints, firsts: Ints) -> Ints:
    """The longest chain of sets below each set."""
    heights, below = np.zeros(len(parents), np.int64), np.zeros(firsts[-1], np.int64)
    for i in range(len(parents) - 1, -1, -1):
        for sequence in range(firsts[i], firsts[i + 1]):
            heights[i] = max(heights[i], below[sequence])
        below[parents[i]] = max(below[parents[i]], heights[i] + 1)
    return heights
