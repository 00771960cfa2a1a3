"""Decides whether a table gives both players' payoffs."""

import re

import numpy as np

from rm_openspiel.arrays import Floats
from rm_openspiel.files.cells import is_missing
from rm_openspiel.files.tables.amounts import amount, either_amount, halves, is_bracketed
from rm_openspiel.files.tables.body import Body
from rm_openspiel.files.tables.grid import quoted
from rm_openspiel.files.tables.table_options import AmbiguousTable, advice

_NO_PAIR = re.compile(r"[-−]0,.*|.*,0\d.*|.*,\d{7}.*")  # Nobody writes a payoff as -0 or 05.


def holds_pairs(body: Body, separator: str, decimal: str | None, doubts: list[str]) -> bool:
    """Pairs if no cell is anything else. `3,3` and `60/40` are also single numbers."""
    cells, pairs = [], []
    for cell in (cell for row in body.rows for cell in body.cells(row) if not is_missing(cell)):
        if (pair := halves(cell)) is None or _NO_PAIR.fullmatch(cell):
            return False
        cells.append(cell)
        pairs.append(pair)
    if len(cells) < 2:
        return any(is_bracketed(cell) and amount(cell) is None for cell in cells)
    marks = [m for m in decimal or ".," if all(amount(cell, m) is not None for cell in cells)]
    if not marks or (marks == [","] and all(map(is_bracketed, cells)) and not decimal):
        return True
    slashed = all("/" in cell for cell in cells)
    if decimal and not slashed:
        return False

    single = "fractions" if slashed else "numbers with a comma"
    question = f"Cells such as {quoted(cells[0])} may be pairs of payoffs or {single}. "
    question += advice("pairs", {"pairs": True, single: False})
    # Digits after a comma do not make a constant-sum or symmetric game by chance.
    first, second = np.array([[either_amount(half) for half in pair] for pair in pairs], float).T
    size = len(body.rows)
    symmetric = len(first) == size**2 and (first.reshape(size, -1).T.ravel() == second).all()
    if _sum_to_a_constant(first, second) or (symmetric and np.ptp(first)):
        raise AmbiguousTable(question)
    if _could_be_pairs(pairs, slashed, separator):
        doubts.append(f"{question} They were read as {single}.")
    return False


def _could_be_pairs(pairs: list[tuple[str, str]], slashed: bool, separator: str) -> bool:
    firsts, seconds = zip(*pairs, strict=True)
    if len(set(firsts)) == 1 or len(set(seconds)) == 1:
        return False
    if slashed:  # Nobody writes a fraction as 3/1 or 2/2.
        return any(b in ("1", a) for a, b in pairs)
    lengths = set(map(len, seconds))
    ragged_zeros = len(lengths) > 1 and any(len(b) > 1 and b.endswith("0") for b in seconds)
    # Two players' payoffs are of a size.
    alike = 0 <= max(map(len, firsts)) - max(lengths) <= (separator != ";")
    return all(map(str.isdigit, firsts + seconds)) and (alike or ragged_zeros)


def check_for_second_player(body: Body, payoffs: Floats, doubts: list[str]) -> None:
    """Warns if every second column, or the lower half, seems to be the other player's."""
    (rows, columns), names = payoffs.shape, body.column_labels
    paired = len(set(names)) <= columns // 2 if names else body.row_labels is not None
    if paired and columns > 2 and _sum_to_a_constant(payoffs[:, ::2], payoffs[:, 1::2]):
        doubts.append(
            "The columns sum to a constant two by two, but each was read as a strategy. "
            + advice("pairs", {"both players' payoffs": True, "strategies": False})
        )
    half, lines = rows // 2, [row.line for row in body.rows]
    gaps = np.flatnonzero(np.diff(lines) > 1).tolist()
    if half > 1 and gaps == [half - 1] and _sum_to_a_constant(payoffs[:half], payoffs[half:]):
        doubts.append(
            f"Row {lines[half]} seems to start the other player's matrix, but was read as more "
            f"strategies. If it does, delete that matrix. {advice('pairs', {'strategies': False})}"
        )


def _sum_to_a_constant(first: Floats, second: Floats) -> bool:
    with np.errstate(over="ignore", invalid="ignore"):
        return first.shape == second.shape and bool(np.ptp(first + second) < 1e-9 * np.ptp(first))
