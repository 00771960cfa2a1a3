"""Stores a sparse matrix as *tiles*: rows that share their columns, side by side in lanes.

Rows do so wherever chance deals private cards or dice: a line of play pays for every deal.
"""

import numpy as np

from rm_openspiel.arrays import Ints
from rm_openspiel.kernels.building.sorting import counting, sorted_by
from rm_openspiel.kernels.building.sparse import Rows
from rm_openspiel.kernels.jit import helper, kernel
from rm_openspiel.kernels.simd import WIDTH


@kernel(allocates=True)
def tiled(matrix: Rows, bits: Ints, width: int, most: int) -> tuple[Ints, Ints, Ints, Ints]:
    """Each tile's first entry; its rows; each entry's column and place in the palette; the palette.

    That has each distinct column of a tile once. `bits` are the payoffs, read as integers, and so
    is the palette. There are no tiles if they would need more than `most` entries.
    """
    height, keys = len(matrix.indptr) - 1, _kinship(matrix, width)
    order = sorted_by(keys, counting(height))
    starts, rows = np.zeros(height + 1, np.int64), np.empty(WIDTH * height, np.uint32)
    entries, palette = np.empty(2 * most, np.uint32), np.zeros(WIDTH * most, np.int64)
    stops = np.zeros(width, np.int64)  # one past each column's latest entry
    tile = lane = filled = 0
    for k in range(height):
        row = order[k]
        for spare in range(lane, WIDTH):  # A product writes spare lanes first.
            rows[WIDTH * tile + spare] = row
        for at in range(matrix.indptr[row], matrix.indptr[row + 1]):
            column = matrix.indices[at]
            if stops[column] <= starts[tile]:
                if filled == most:
                    return starts[:1], rows[:0], entries[:0], palette[:0]
                entries[2 * filled], stops[column] = column, filled + 1
                filled += 1
            palette[WIDTH * (stops[column] - 1) + lane] = bits[at]
        lane += 1
        if lane == WIDTH or k == height - 1 or keys[order[k + 1]] != keys[row]:
            tile, lane = tile + 1, 0
            starts[tile] = filled
    used = _without_repeats(entries[: 2 * filled], palette)
    return starts[: tile + 1], rows[: WIDTH * tile], entries[: 2 * filled], palette[:used]


@helper(allocates=True)
def _kinship(matrix: Rows, width: int) -> Ints:
    """For each row, the first that shares a column with it."""
    height = len(matrix.indptr) - 1
    keys, tops = np.zeros(height, np.int64), np.zeros(width, np.int64)
    for row in range(height):  # Counted from the end, so that 0 is none.
        for at in range(matrix.indptr[row], matrix.indptr[row + 1]):
            column = matrix.indices[at]
            tops[column] = max(tops[column], height - row)
            keys[row] = max(keys[row], tops[column])
    return keys


@helper(allocates=True)
def _without_repeats(entries: Ints, palette: Ints) -> int:
    """Moves the palette's distinct columns to its front. A hash's clash costs only a repeat."""
    size = 4096
    places, used = np.zeros(size, np.int64), 0
    for entry in range(len(entries) // 2):
        slot = 0
        for lane in range(WIDTH):
            palette[used + lane] = palette[WIDTH * entry + lane]
            slot = (slot + palette[used + lane] % 1_000_003) * 31 % 1_000_003
        slot %= size
        if used == 0 or not _same(palette, places[slot], used):
            places[slot] = used
            used += WIDTH
        entries[2 * entry + 1] = places[slot]
    return used


@helper
def _same(palette: Ints, first: int, second: int) -> bool:
    same = True
    for lane in range(WIDTH):
        same &= palette[first + lane] == palette[second + lane]
    return same
