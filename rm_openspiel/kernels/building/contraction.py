"""What is left of a game when sequences are merged or left out."""

from typing import NamedTuple

import numpy as np

from rm_openspiel.arrays import Flags, Floats, Ints
from rm_openspiel.kernels.building.sparse import Rows
from rm_openspiel.kernels.jit import kernel
from rm_openspiel.kernels.treeplexes import Treeplex, block_at

LEFT_OUT = -1


class Images(NamedTuple):
    """For each sequence, its part in the smaller game."""

    targets: Ints  # the sequence there whose plan gives its own, or LEFT_OUT
    weights: Floats  # its share of that plan
    shares: Floats  # its share of that sequence's probability, or if not `chosen`, its probability
    chosen: Flags  # whether its set is still a choice


@kernel(allocates=True)
def contract(
    treeplex: Treeplex, colours: Ints, kept: Flags, matters: Flags, images: Images
) -> tuple[Ints, Ints]:
    """Makes one set of each colour, with one action for each colour among those that are kept.

    A set is dropped if that leaves no choice, or if nothing in or below it `matters`. Returns the
    new sets' parents and widths. Their sequences are numbered from 1, as `targets` are.
    """
    targets, weights, shares, chosen = images
    parents, widths = (
        np.zeros(len(treeplex.parents), np.int64),
        np.zeros(len(treeplex.parents), np.int64),
    )
    alike, numbers = np.zeros(len(colours), np.uint32), np.zeros(len(colours), np.uint32)
    targets[treeplex.stop - 1], weights[treeplex.stop - 1], shares[treeplex.stop - 1] = 0, 1.0, 1.0
    for b in range(len(treeplex.blocks)):
        first, count, actions, above = block_at(treeplex, b)
        for a in range(actions):
            for i in range(count):
                matters[above[i]] |= matters[first + a * count + i]
    sets, sequences = 0, 0
    for b in range(len(treeplex.blocks) - 1, -1, -1):
        first, count, actions, above = block_at(treeplex, b)
        for i in range(count):
            kinds, options, live = 0, 0, False
            for a in range(actions):
                s = first + a * count + i
                if kept[s]:
                    kinds, options = kinds + (alike[colours[s]] == 0), options + 1
                    live |= matters[s]
                    alike[colours[s]] += 1
            parent, before = targets[above[i]], sequences
            live &= parent != LEFT_OUT
            for a in range(actions):
                s = first + a * count + i
                if not kept[s]:
                    continue
                chosen[s] = live and kinds > 1
                if chosen[s] and not numbers[colours[s]]:
                    sequences += 1
                    numbers[colours[s]] = sequences
                if live:
                    targets[s] = numbers[colours[s]] if chosen[s] else parent
                shares[s] = 1 / alike[colours[s]] if chosen[s] else 1 / options
                weights[s] = weights[above[i]] * shares[s]
            for a in range(actions):
                alike[colours[first + a * count + i]] = 0
            if sequences > before:
                parents[sets], widths[sets] = parent, sequences - before
                sets += 1
    return parents[:sets], widths[:sets]


@kernel
def mark_payoffs(payoffs: Rows, kept: Flags, matters: Flags) -> None:
    """Marks the sequences that have a payoff between two that are kept."""
    split = len(payoffs.indptr) - 1
    for row in range(split):
        if kept[row]:
            for k in range(payoffs.indptr[row], payoffs.indptr[row + 1]):
                if kept[split + payoffs.indices[k]]:
                    matters[row] = matters[split + payoffs.indices[k]] = True


@kernel(allocates=True)
def moved_entries(
    payoffs: Rows, images: Images, split: int, new_split: int
) -> tuple[Ints, Ints, Floats]:
    """The rows, columns and values that the payoffs have in the smaller game."""
    targets, weights, size = images.targets, images.weights, len(payoffs.data)
    rows, columns = np.empty(size, np.int64), np.empty(size, np.int64)
    values, filled = np.empty(size, np.float64), 0
    for row in range(split):
        if targets[row] == LEFT_OUT:
            continue
        for k in range(payoffs.indptr[row], payoffs.indptr[row + 1]):
            column = split + payoffs.indices[k]
            if targets[column] != LEFT_OUT:
                rows[filled], columns[filled] = targets[row], targets[column] - new_split
                values[filled] = payoffs.data[k] * weights[row] * weights[column]
                filled += 1
    return rows[:filled], columns[:filled], values[:filled]
