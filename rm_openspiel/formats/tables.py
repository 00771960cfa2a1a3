"""Payoff tables in CSV, TSV or plain text."""

import csv
from typing import IO

import numpy as np

from rm_openspiel.errors import GameError
from rm_openspiel.formats.cells import as_text, from_text, is_label, number
from rm_openspiel.formats.matrix import LabelledMatrix
from rm_openspiel.formats.rows import Row, split_rows
from rm_openspiel.formats.table_layout import Layout, find_layout

_MARK_NAMES = {".": "a decimal point", ",": "a decimal comma"}


def parse_table(text: str) -> LabelledMatrix:
    """Reads the row player's payoffs. Errors count rows and columns as the file does."""
    rows, separator = split_rows(text)
    layout = find_layout(rows)
    _require_rectangle(layout)
    mark = _decimal_mark(layout, separator)
    payoffs = np.empty((len(layout.body), layout.width - layout.first))
    for values, row in zip(payoffs, layout.body, strict=True):
        cells = row.cells[layout.first : layout.width]
        values[: len(cells)] = [_payoff(row, layout.first + n, mark) for n in range(len(cells))]
        if row.bulk is not None:
            if row.mark not in ("", mark):
                raise GameError(
                    f"Row {row.line} uses {_MARK_NAMES[row.mark]}, but the table uses "
                    f"{_MARK_NAMES[mark]}."
                )
            values[len(cells) :] = row.bulk
    labels = layout.row_labels, layout.column_labels
    row_labels, column_labels = (cells and list(map(from_text, cells)) for cells in labels)
    return LabelledMatrix(payoffs, row_labels, column_labels)


def _require_rectangle(layout: Layout) -> None:
    for row in layout.body:
        if row.width < layout.width:
            hint = " Remove notes and totals." if is_label(row.cells[-1]) else ""
            raise GameError(
                f"Row {row.line}, column {row.width + 1} is missing: that row has {row.width} "
                f"cell(s), and another has {layout.width}.{hint}"
            )


def _decimal_mark(layout: Layout, separator: str) -> str:
    """The mark of the first number that only one mark can read. A table has just one."""
    doubt = None
    for row in layout.body:
        if row.mark:
            return row.mark
        for column, cell in enumerate(row.cells[layout.first : layout.width], layout.first):
            if "." not in cell and "," not in cell:
                continue
            point, comma = number(cell, "."), number(cell, ",")
            if (point is None) != (comma is None):
                return "," if point is None else "."
            # Semicolons are what spreadsheets write where 1.234 means 1234.
            if point != comma and ("," in cell or separator == ";"):
                doubt = doubt or (
                    f"Row {row.line}, column {column + 1} is ambiguous: {cell!r} may be {point:g} "
                    f"or {comma:g}. Remove thousands separators, or add a fourth decimal."
                )
    if doubt:
        raise GameError(doubt)
    return "."


def _payoff(row: Row, column: int, mark: str) -> float:
    cell = row.cells[column]
    if (value := number(cell, mark)) is not None:
        return value
    where = f"Row {row.line}, column {column + 1}"
    if not cell:
        raise GameError(f"{where} is empty. Every payoff needs a value; write 0 for none.")
    if number(cell, "." if mark == "," else ",") is not None:
        raise GameError(f"{where} has {cell!r}, but the table uses {_MARK_NAMES[mark]}.")
    raise GameError(f"{where} has {cell[:40]!r}, which is not a finite number.")


def write_table(matrix: LabelledMatrix, file: IO[str]) -> None:
    """Writes CSV, with labels marked as text and payoffs to the last bit."""
    assert matrix.row_labels and matrix.column_labels

    def one_line(label: str) -> str:
        return as_text(" ".join(label.replace("\0", " ").split()))

    table = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    table.writerow(["", *map(one_line, matrix.column_labels)])
    for label, payoffs in zip(matrix.row_labels, matrix.payoffs, strict=True):
        table.writerow([one_line(label), *payoffs.tolist()])
