"""Colour refinement, on the graph of sequences and information sets.

Its edges are the payoffs, and those from each set to its parent and its actions. A colour is a
hash. Each round hashes into it the colours of the neighbours, summed so that order is ignored.
"""

from typing import Any

import numpy as np

from rm_openspiel.arrays import Ints
from rm_openspiel.kernels.building.sparse import Rows
from rm_openspiel.kernels.jit import helper, kernel
from rm_openspiel.kernels.treeplexes import Treeplex, Treeplexes, block_at

_ROUNDED_BITS = 8  # Equal payoffs that were summed in two orders differ in their last bits.
_PAYOFF, _ACTION, _CHILD, _PARENT, _SET = (np.uint64(salt << 56) for salt in range(1, 6))


@kernel(allocates=True)
def refine(treeplexes: Treeplexes, payoffs: Rows, bits: Ints, colours: Ints, most: int) -> int:
    """Numbers the sequences so that interchangeable ones get one number, and returns how many.

    It gives up once there are more than `most`. `bits` are the payoffs, read as integers.
    """
    labels, hashes = np.zeros(len(bits), np.uint64), np.zeros(len(colours), np.uint64)
    for k in range(len(bits)):
        labels[k] = _mixed(np.uint64(bits[k] + (1 << _ROUNDED_BITS - 1) >> _ROUNDED_BITS), _PAYOFF)
    for player in range(2):
        hashes[treeplexes[player].stop - 1] = _mixed(np.uint64(player), _SET)
    count, before = 0, -1
    while before < count <= most:
        for player in range(2):
            _hash_tree(treeplexes[player], hashes)
        _hash_payoffs(payoffs, labels, hashes[: treeplexes[1].start], hashes[treeplexes[1].start :])
        before, count = count, _number(hashes, colours)
    return count


@helper
def _mixed(value: Any, salt: Any) -> Any:
    value = (value + salt) * np.uint64(0x9E3779B97F4A7C15)
    value = (value ^ value >> np.uint64(32)) * np.uint64(0xBF58476D1CE4E5B9)
    return value ^ value >> np.uint64(29)


@helper
def _hash_tree(treeplex: Treeplex, hashes: Ints) -> None:
    """Up and then down, so that one round carries news through the whole treeplex."""
    for b in range(len(treeplex.blocks)):
        first, count, actions, parents = block_at(treeplex, b)
        for i in range(count):
            whole = np.uint64(0)
            for a in range(actions):
                whole += _mixed(hashes[np.uint64(first + a * count + i)], _ACTION)
            for a in range(actions):
                hashes[np.uint64(first + a * count + i)] += _mixed(whole, _SET)
            hashes[parents[i]] += _mixed(whole, _CHILD)
    for b in range(len(treeplex.blocks) - 1, -1, -1):
        first, count, actions, parents = block_at(treeplex, b)
        for i in range(count):
            above = _mixed(hashes[parents[i]], _PARENT)
            for a in range(actions):
                at = np.uint64(first + a * count + i)
                hashes[at] = _mixed(hashes[at], above)


@helper
def _hash_payoffs(payoffs: Rows, labels: Ints, rows: Ints, columns: Ints) -> None:
    for row in range(len(rows)):
        total = np.uint64(0)
        for k in range(np.uint64(payoffs.indptr[row]), np.uint64(payoffs.indptr[row + 1])):
            total += _paired(labels[k], columns[np.uint64(payoffs.indices[k])])
        rows[row] = _mixed(rows[row], total)
    for row in range(len(rows)):
        for k in range(np.uint64(payoffs.indptr[row]), np.uint64(payoffs.indptr[row + 1])):
            columns[np.uint64(payoffs.indices[k])] += _paired(labels[k], rows[row])


@helper
def _paired(label: Any, colour: Any) -> Any:
    return (label | np.uint64(1)) * colour


@helper(allocates=True)
def _number(hashes: Ints, colours: Ints) -> int:
    """Numbers the distinct hashes, through an open-addressed table of where each was first."""
    size = 2
    while size < 2 * len(hashes):
        size *= 2
    firsts, count = np.zeros(size, np.uint32), 0
    for sequence in range(len(hashes)):
        slot = np.int64(hashes[sequence] >> np.uint64(24)) & size - 1
        while firsts[slot] and hashes[firsts[slot] - 1] != hashes[sequence]:
            slot = slot + 1 & size - 1
        if firsts[slot]:
            colours[sequence] = colours[firsts[slot] - 1]
        else:
            firsts[slot], colours[sequence] = sequence + 1, count
            count += 1
    return count
