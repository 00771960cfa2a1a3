"""Which of the point and the comma is a table's decimal mark. It has just one."""

import re
from collections.abc import Iterable, Iterator

from rm_openspiel.errors import GameError
from rm_openspiel.files.tables.vocabulary.amounts import Stored, amount, halves
from rm_openspiel.files.tables.vocabulary.grid import SPACES, Row, place, quoted
from rm_openspiel.files.tables.vocabulary.options import option
from rm_openspiel.files.tables.weighing.layout import Layout

Found = tuple[Row, int, str]  # a number, and where it is

_DOLLARS_OR_POUNDS = re.compile(r"(?<!R)\$|£|USD|GBP|¥|₹")


def decimal_mark(layout: Layout, separator: str, pairs: bool, doubts: list[str]) -> str:
    """The mark of the first number that only one mark can read, or else what custom says."""
    unsettled: list[Found] = []
    bare: list[str] = []  # whole numbers, with no mark
    for row in layout.body:
        if row.bulk is not None and not row.bulk.mark and not re.search("[.,]", row.cells[0]):
            continue
        if row.bulk is not None and unsettled and _points_are_usual(unsettled, bare, separator):
            return "."  # A large table with three decimals is not worth searching to its end.
        for column, cell in _numbers(layout, row.in_full(), pairs):
            if "." not in cell and "," not in cell:
                bare.append(cell)
                continue
            point, comma = amount(cell, "."), amount(cell, ",")
            if (point is None) != (comma is None):
                return "," if point is None else "."
            if point != comma:
                unsettled.append((row, column, cell))
    # Cells copied from a spreadsheet come with tabs, and as its language shows them.
    copied = separator == "\t" and layout.row_labels and any("." in c for _, _, c in unsettled)
    if not unsettled or (_points_are_usual(unsettled, bare, separator) and not copied):
        return "."

    row, column, cell = unsettled[0]
    cells = [cell for _, _, cell in unsettled]
    question = (
        f"{place(row, column)} is ambiguous: {quoted(cell)} may be {amount(cell, '.'):g} or "
        f"{amount(cell, ','):g}. For the first, pass {option('decimal', '.')}; for the second, "
        f"{option('decimal', ',')}."
    )
    # Semicolons are what spreadsheets write where 1.234 means 1234. And 1.200 beside 500 comes
    # from no format for decimals: a fixed one gives 500.000, and the shortest gives 1.2.
    padded = separator != "," and bare and _all_end_in_zero(cells) and set(bare) != {"0"}
    if separator == ";" or padded or any("," in cell or "€" in cell for cell in cells):
        raise GameError(question)
    doubts.append(f"{question} It was read as the first.")
    return "."


def _numbers(layout: Layout, row: Row, pairs: bool) -> Iterator[tuple[int, str]]:
    for column, cell in enumerate(layout.cells(row), layout.first):
        if cell and not isinstance(cell, Stored):
            for half in (halves(cell) or ()) if pairs else (cell,):
                yield column, half


def _points_are_usual(unsettled: list[Found], bare: list[str], separator: str) -> bool:
    """Whether numbers such as 1.234 or 1,234 are written where a point is decimal."""
    cells = [cell for _, _, cell in unsettled]
    if any("," in cell for cell in cells):
        if any("." in cell or "€" in cell for cell in cells):
            return False
        accounts = separator == "," and any("(" in cell for cell in cells)
        return accounts or any(map(_DOLLARS_OR_POUNDS.search, cells))
    if separator == ";" or any("€" in cell for cell in cells):
        return False
    hundreds = any(abs(amount(cell) or 0) >= 100 for cell in bare)
    if separator == ",":
        return not (hundreds and any(cell.endswith("0") for cell in cells))
    if set(bare) - {"0"}:
        return not hundreds and not any(cell.endswith("0") for cell in cells)
    return separator == SPACES or not _all_end_in_zero(cells)


def _all_end_in_zero(cells: Iterable[str]) -> bool:
    return all(cell.endswith("0") for cell in cells)
