"""Whether each cell holds both players' payoffs."""

import re

import numpy as np

from rm_openspiel.errors import GameError
from rm_openspiel.files.cells import is_missing
from rm_openspiel.files.tables.vocabulary.amounts import (
    amount,
    either_amount,
    halves,
    is_bracketed,
)
from rm_openspiel.files.tables.vocabulary.grid import place, quoted
from rm_openspiel.files.tables.vocabulary.options import TableOptions, option
from rm_openspiel.files.tables.weighing.layout import Layout

_NO_PAIR = re.compile(r"[-−]0,.*|.*,0\d.*|.*,\d{7}.*")  # Nobody writes a payoff as -0 or 05.


def holds_pairs(layout: Layout, separator: str, options: TableOptions, doubts: list[str]) -> bool:
    """Pairs if no cell is anything else. `3,3` and `60/40` are also single numbers."""
    if options.pairs is not None:
        return options.pairs
    cells, pairs, places = [], [], []
    for row in layout.body:
        for column, cell in enumerate(layout.cells(row.in_full()), layout.first):
            if is_missing(cell):
                continue
            if (pair := halves(cell)) is None or _NO_PAIR.fullmatch(cell):
                return False
            cells.append(cell)
            places.append(place(row, column))
            pairs.append(pair)
    if len(cells) < 2:
        return any(is_bracketed(cell) and amount(cell) is None for cell in cells)
    marks = [m for m in options.decimal or ".," if all(amount(c, m) is not None for c in cells)]
    if not marks or ("." not in marks and all(map(is_bracketed, cells)) and not options.decimal):
        return True
    slashed = all("/" in cell for cell in cells)
    if options.decimal and not slashed:
        return False

    first, second = np.array([[either_amount(half) for half in pair] for pair in pairs], float).T
    single = "fractions" if slashed else "numbers with a comma"
    subject = f"{places[0]} has {quoted(cells[0])}. Cells like it may be pairs of payoffs or"
    remedy = f"For pairs, pass {option('pairs', True)}; for {single}, {option('pairs', False)}."
    if np.ptp(first) and _look_like_a_game(first, second, len(layout.body)):
        raise GameError(f"{subject} {single}. {remedy}")
    if _could_be_pairs(pairs, slashed, separator):
        doubts.append(f"{subject} {single}, and were read as {single}. {remedy}")
    return False


def _look_like_a_game(first: np.ndarray, second: np.ndarray, rows: int) -> bool:
    """Constant-sum or symmetric, which digits after a comma are not by chance."""
    if np.ptp(first + second) <= 1e-9 * np.ptp(first):
        return True
    return len(first) == rows**2 and bool((first.reshape(rows, -1).T.ravel() == second).all())


def _could_be_pairs(pairs: list[tuple[str, str]], slashed: bool, separator: str) -> bool:
    firsts, seconds = zip(*pairs, strict=True)
    if len(set(firsts)) == 1 or len(set(seconds)) == 1:
        return False
    if slashed:  # Nobody writes a fraction as 3/1 or 2/2.
        return any(b in ("1", a) for a, b in pairs)
    if not all(map(str.isdigit, firsts)):
        return False  # Only the first half has signs, as in a decimal.
    digits = max(len(first) for first in firsts)
    lengths = set(map(len, seconds))
    ragged_zeros = len(lengths) > 1 and any(len(b) > 1 and b.endswith("0") for b in seconds)
    alike = 0 <= digits - max(lengths) <= (separator != ";")  # Two players' payoffs are of a size.
    return all(map(str.isdigit, seconds)) and (alike or ragged_zeros)
