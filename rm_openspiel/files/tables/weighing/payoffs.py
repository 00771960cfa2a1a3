"""The numbers in a table's cells, and the places where there are none."""

import math
import re

import numpy as np

from rm_openspiel.arrays import Floats
from rm_openspiel.errors import GameError
from rm_openspiel.files.cells import is_label, is_missing
from rm_openspiel.files.labelled import Note
from rm_openspiel.files.tables.vocabulary.amounts import CURRENCY, amount, halves, is_amount
from rm_openspiel.files.tables.vocabulary.grid import Row, place, quoted
from rm_openspiel.files.tables.vocabulary.options import option
from rm_openspiel.files.tables.weighing.layout import Layout

_MARK_NAMES = {".": "a decimal point", ",": "a decimal comma"}
_CURRENCY = re.compile(CURRENCY)
_WITHOUT_NUMBERS = str.maketrans("", "", "0123456789-.,")
_CROSSED_OUT = ("x", "X", "×", "—", "---", "*", "·")


def read_payoffs(layout: Layout, mark: str, half: int | None = None) -> Floats:
    """Each cell's payoff, or that `half` of its pair."""
    payoffs = np.empty((len(layout.body), layout.width - layout.first))
    if not (diagonal := _has_blank_diagonal(layout)):
        _require_rectangle(layout)
    for index, (values, row) in enumerate(zip(payoffs, layout.body, strict=True)):
        if row.bulk is not None and (half is not None or row.bulk.mark not in ("", mark)):
            row = row.in_full()
        blank = layout.first + index if diagonal else -1
        stop = layout.width if row.bulk is None else len(row.cells)
        columns = range(layout.first, stop)
        values[: len(columns)] = [
            0.0 if column == blank else _payoff(row, column, mark, half) for column in columns
        ]
        if row.bulk is not None:
            values[len(columns) :] = row.bulk.values[: len(values) - len(columns)]
    _require_one_currency(layout)
    if diagonal:
        _fill_diagonal(payoffs, layout)
    return payoffs


def _require_rectangle(layout: Layout) -> None:
    for row in layout.body:
        if row.width < layout.width:
            hint = " Remove notes and totals." if is_label(row.cells[-1]) else ""
            raise GameError(
                f"{place(row, row.width)} is missing: that row has {row.width} cell(s), and "
                f"another has {layout.width}.{hint}"
            )


def _require_one_currency(layout: Layout) -> None:
    text = " ".join(" ".join(layout.cells(row)) for row in layout.body)
    signs = set(_CURRENCY.findall(" ".join(set(text.translate(_WITHOUT_NUMBERS).split()))))
    if len(signs) > 1:
        raise GameError(f"The payoffs mix currencies: {', '.join(sorted(signs))}. Convert to one.")


def _payoff(row: Row, column: int, mark: str, half: int | None) -> float:
    cell = text = row.cell(column)
    if half is not None and cell:
        if (pair := halves(cell)) is None:
            raise GameError(f"{place(row, column)} has {quoted(cell)}, not a pair of payoffs.")
        text = pair[half]
    if (value := amount(text, mark)) is not None:
        return value
    if not cell:
        raise GameError(
            f"{place(row, column)} is empty. Every payoff needs a value; write 0 for none."
        )
    found = f"{place(row, column)} has {quoted(cell)}"
    if is_amount(text):
        raise GameError(f"{found}, but the table uses {_MARK_NAMES[mark]}.")
    if half is None and halves(cell):
        raise GameError(
            f"{found}, which is not one number. If every cell holds both players' payoffs, pass "
            f"{option('pairs', True)}."
        )
    hint = " If it is part of a note or of another table, delete that." if is_label(cell) else ""
    raise GameError(f"{found}, which is not a finite number.{hint}")


def _has_blank_diagonal(layout: Layout) -> bool:
    if not 1 < len(layout.body) == layout.width - layout.first:
        return False
    cells = (row.cell(column) for column, row in enumerate(layout.body, layout.first))
    return all((is_missing(cell) and "inf" not in cell) or cell in _CROSSED_OUT for cell in cells)


def _fill_diagonal(payoffs: Floats, layout: Layout) -> None:
    """In a table of results between equals, a strategy draws against itself."""
    sums = (payoffs + payoffs.T)[np.triu_indices(len(payoffs), 1)]
    total = float(f"{sums[0]:.12g}")
    usual = len(sums) > 1 or any(math.isclose(total, whole) for whole in (0, 1, 100))
    sides = layout.row_labels, layout.column_labels
    same_sides = None in sides or sides[0] == sides[1]
    if not (usual and same_sides and np.ptp(sums) <= 1e-9 * np.abs(payoffs).max()):
        raise GameError(
            f"{place(layout.body[0], layout.first)} is empty, like the whole diagonal. Fill in "
            "what a strategy earns against itself: 0.5 among win rates, or 0 among margins."
        )
    np.fill_diagonal(payoffs, total / 2)
    layout.notes.append(
        Note(
            f"The diagonal is blank and opposite cells sum to {total:g}, so it was read as "
            f"{total / 2:g}. Fill it in to confirm that, or to give other payoffs.",
            serious=True,
        )
    )
