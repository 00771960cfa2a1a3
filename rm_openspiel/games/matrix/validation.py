"""Checks that what a user passes as a payoff matrix is one."""

from typing import Any

import numpy as np
import scipy.sparse

from rm_openspiel.errors import GameError
from rm_openspiel.limits import MAX_PURE_STRATEGIES, require_dense_fits


def densified(payoffs: Any) -> Any:
    if not scipy.sparse.issparse(payoffs):
        return payoffs
    require_dense_fits("The payoff matrix", payoffs.shape, "Solving does not need it dense.")
    return payoffs.toarray()


def as_matrix(values: Any) -> Any:
    """Returns a float array, or a CSR one for sparse input, or says what is wrong with it."""
    sparse = scipy.sparse.issparse(values)
    matrix = values if sparse else _as_array(values)
    if 0 in matrix.shape:
        raise GameError("The payoff matrix is empty. Each player needs at least one strategy.")
    if matrix.ndim != 2:
        raise GameError(
            f"A payoff matrix has rows and columns; got an array of shape {matrix.shape}. "
            "Pass the row player's payoffs, or a tuple (A, B) of each player's."
        )
    if max(matrix.shape) > MAX_PURE_STRATEGIES:
        raise GameError(
            f"The payoff matrix has {max(matrix.shape):,} strategies for one player, and the "
            f"limit is {MAX_PURE_STRATEGIES:,}."
        )
    if matrix.dtype.kind not in "biuf":
        raise GameError(f"Payoffs must be real numbers; got {matrix.dtype.name} values.")

    if sparse:
        matrix = scipy.sparse.csr_array(matrix, dtype=np.float64, copy=True)
        matrix.sum_duplicates()
    else:
        matrix = np.ascontiguousarray(matrix, np.float64)
    if not np.isfinite(matrix.data if sparse else matrix).all():
        entries = scipy.sparse.coo_array(matrix)
        bad = np.argmin(np.isfinite(entries.data))
        value = "NaN" if np.isnan(entries.data[bad]) else "infinite"
        raise GameError(
            f"The payoff in row {entries.row[bad] + 1}, column {entries.col[bad] + 1} is {value}. "
            "All payoffs must be finite numbers."
        )
    return matrix


def _as_array(values: Any) -> Any:
    if type(values) is np.ndarray and values.dtype != object:
        return values
    if np.ma.is_masked(values):
        raise GameError("The payoff matrix has masked entries. Every payoff needs a value.")
    try:
        array = np.asarray(values)
    except ValueError:
        raise GameError(f"The payoff matrix is ragged: {_raggedness(values)}.") from None
    if array.dtype != object:
        return array
    try:  # Fractions and decimals are numbers too.
        if array.ndim > 0:
            return array.astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise GameError(f"Payoffs must be real numbers: {error}.") from None
    raise GameError(
        f"Cannot make a game of a {type(values).__name__}. Pass a pyspiel.Game, a game string, "
        "a file's path or a payoff matrix."
    )


def _raggedness(rows: Any) -> str:
    lengths = [len(row) if hasattr(row, "__len__") else 1 for row in rows]
    for number, length in enumerate(lengths, 1):
        if length != lengths[0]:
            return f"row 1 has {lengths[0]} entries but row {number} has {length}"
    return "some entries are lists, not numbers"
