"""Decides whether the point or the comma is a table's decimal mark. It has just one."""

import re
from collections.abc import Iterator

from rm_openspiel.files.tables.amounts import Stored, amount, halves
from rm_openspiel.files.tables.body import Body
from rm_openspiel.files.tables.grid import SPACES, Row, quoted
from rm_openspiel.files.tables.table_options import AmbiguousTable, advice

_DOLLARS_OR_POUNDS = re.compile(r"(?<!R)\$|£|USD|GBP|¥|₹")
_ENOUGH = 2000  # A large table with three decimals is not worth searching to its end.


def decimal_mark(body: Body, separator: str, pairs: bool, doubts: list[str]) -> str:
    """The mark of the first number that only one mark can read, or else what custom says."""
    unclear: list[str] = []  # numbers such as 1.234 and 1,234
    whole, question = set(), ""
    for row, column, cell in _numbers(body, pairs):
        if "." not in cell and "," not in cell:
            whole.add(cell)
            continue
        point, comma = amount(cell, "."), amount(cell, ",")
        if (point is None) != (comma is None):
            return "," if point is None else "."
        if point != comma:
            unclear.append(cell)
            if not question:
                remedy = advice("decimal", {f"{point:g}": ".", f"{comma:g}": ","})
                question = f"{row.place(column)} is ambiguous: {quoted(cell)}. {remedy}"
        if len(unclear) > _ENOUGH and "," not in cell and separator != ";":
            break

    text = " ".join(unclear)
    if "," in text:
        in_english = _DOLLARS_OR_POUNDS.search(text) or (separator == "," and "(" in text)
        if not in_english or "." in text or "€" in text:
            raise AmbiguousTable(question)
    elif unclear:
        # Semicolons are what spreadsheets write where 1.234 means 1234. And 1.200 beside 500
        # comes from no format for decimals: a fixed one gives 500.000, and the shortest 1.2.
        padded = separator != "," and whole - {"0"} and all(c.endswith("0") for c in unclear)
        if separator == ";" or "€" in text or padded:
            raise AmbiguousTable(question)
        if _may_group_thousands(unclear, whole - {"0"}, separator, bool(body.row_labels)):
            doubts.append(f"{question} It was read as the first.")
    return "."


def _numbers(body: Body, pairs: bool) -> Iterator[tuple[Row, int, str]]:
    for row in body.rows:
        cells = row.cells if row.mark else row.unparsed
        for column, cell in enumerate(cells[body.first : body.stop], body.first):
            if cell and not isinstance(cell, Stored):
                for half in (halves(cell) or ()) if pairs else (cell,):
                    yield row, column, half


def _may_group_thousands(cells: list[str], whole: set[str], separator: str, labels: bool) -> bool:
    hundreds = any(abs(amount(cell) or 0) >= 100 for cell in whole)
    zeros = [cell.endswith("0") for cell in cells]
    if separator == ",":
        return hundreds and any(zeros)
    if separator == "\t" and labels:
        return True  # Cells copied from a spreadsheet come as its language shows them.
    return (hundreds or any(zeros)) if whole else (separator != SPACES and all(zeros))


def check_for_split_numbers(body: Body, doubts: list[str]) -> None:
    """Nobody writes a payoff as 000, so it is the end of one such as 2,000."""
    for row in body.rows:
        for column, cell in enumerate(row.unparsed[body.first + 1 : body.stop], body.first + 1):
            if len(cell) == 3 and cell.startswith("0") and cell.isdigit():
                doubts.append(
                    f"{row.place(column)} has {quoted(cell)}, which was read as a payoff of its "
                    "own. If it ends a larger number, write numbers without separators between "
                    "thousands. If not, drop the leading zero."
                )
                return
