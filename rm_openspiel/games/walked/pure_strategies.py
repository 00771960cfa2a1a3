"""Counts and lists a player's reduced pure strategies.

A reduced strategy picks an action only at the information sets that its own earlier
choices leave reachable.
"""

import math
from typing import Any

import numpy as np
import scipy.sparse

from rm_openspiel.arrays import Floats, starts_of
from rm_openspiel.forms.strategies import blocks_of
from rm_openspiel.kernels.treeplexes import Treeplex


def log_strategy_count(treeplex: Treeplex) -> float:
    """The natural logarithm of the number of strategies, which are not listed."""
    return float(_log_counts(treeplex)[-1])


def has_at_most(treeplex: Treeplex, limit: int) -> bool:
    return log_strategy_count(treeplex) < math.log(limit + 0.5)


def _log_counts(treeplex: Treeplex) -> Floats:
    """The logarithm of the number of ways to play on after each sequence."""
    counts = np.zeros(treeplex.stop)
    for sequences, parents in blocks_of(treeplex):
        np.add.at(counts, parents, np.logaddexp.reduce(counts[sequences], axis=0))
    return counts


def strategy_matrix(treeplex: Treeplex) -> Any:
    """A 0/1 matrix with a row per strategy and a column per sequence that it plays.

    A strategy's number is read from the root down as a mixed-radix numeral: each set takes
    one digit, which selects an action and numbers the way to play on after that action.
    """
    counts = np.rint(np.exp(_log_counts(treeplex))).astype(np.int64)
    everyone = np.arange(counts[-1])
    playing = {treeplex.stop - 1: everyone}  # by sequence: the strategies that play it
    numerals = {treeplex.stop - 1: everyone}  # and their unread digits
    for sequences, parents in reversed(list(blocks_of(treeplex))):
        for actions, parent in zip(sequences.T.tolist(), parents.tolist(), strict=True):
            starts = starts_of(counts[actions])
            numerals[parent], digits = np.divmod(numerals[parent], starts[-1])
            order = np.argsort(digits, kind="stable")
            groups = np.split(order, np.searchsorted(digits[order], starts[1:-1]))
            for sequence, start, group in zip(actions, starts[:-1], groups, strict=True):
                playing[sequence] = playing[parent][group]
                numerals[sequence] = digits[group] - start

    columns = [playing[sequence] for sequence in range(treeplex.start, treeplex.stop)]
    rows, pointers = np.concatenate(columns), starts_of([len(column) for column in columns])
    shape = len(everyone), len(columns)
    return scipy.sparse.csc_array((np.ones(len(rows)), rows, pointers), shape).tocsr()
