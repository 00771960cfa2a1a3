"""A table's cells, whatever kind of file they came from."""

import dataclasses
import functools
import re
from collections.abc import Callable

import numpy as np

from rm_openspiel.arrays import Floats
from rm_openspiel.files.cells import is_label
from rm_openspiel.files.labelled import Note
from rm_openspiel.files.tables.amounts import amount, halves, is_amount, is_payoff

SPACES = " "
_RANGE_OR_DATE = re.compile(r"[<>≤≥]=? ?\d+|\d+\+|\d+(?: ?[-–:] ?\d+)+|\d+/\d+/\d+")


class Row:
    """The cells of one line of the file."""

    numbers: Floats = np.empty(0)  # what follows the `unparsed` cells
    mark = ""  # the decimal mark among those numbers, if they have one

    def __init__(self, line: int, cells: list[str], margin: int = 0) -> None:
        self.line, self.unparsed = line, cells
        self.margin = margin  # how many of the file's columns were cut off on the left
        self.first = cells[0] if cells else ""
        self.start = next((n for n, cell in enumerate(cells) if cell), 0)
        self.width = next((n for n in range(len(cells), 0, -1) if cells[n - 1]), 0)

    @functools.cached_property
    def cells(self) -> list[str]:
        return self.unparsed

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < self.width else ""

    def place(self, column: int) -> str:
        return f"Row {self.line}, column {self.margin + column + 1}"


class NumberRow(Row):
    """A long row that NumPy has parsed. Splitting it into cells is slow, so that waits."""

    def __init__(
        self, line: int, first: str, numbers: Floats, mark: str, split: Callable[[], list[str]]
    ) -> None:
        super().__init__(line, [first])
        self.numbers, self.mark, self.width, self._split = numbers, mark, 1 + len(numbers), split

    @functools.cached_property
    def cells(self) -> list[str]:
        return self._split()


@dataclasses.dataclass
class Grid:
    rows: list[Row]  # none of them empty
    separator: str = ""
    notes: list[Note] = dataclasses.field(default_factory=list)
    underlined: int = 0  # the line of the row that a rule sets apart, as it does a header
    is_code: bool = False  # In program text, numbers are never labels and points are decimal.
    header: Row | None = None  # a row of words above the `rows`, once `titles` has found it

    @property
    def width(self) -> int:
        return max(row.width for row in self.rows)

    def is_payoff(self, cell: str) -> bool:
        """`(2, 1)` is a payoff among pairs, and otherwise a label."""
        if self.has_pairs:
            return is_payoff(cell)
        if cell.startswith("(") and not self._has_decimal_commas:
            return amount(cell) is not None
        return is_amount(cell)

    def is_name(self, cell: str) -> bool:
        """Whether a cell can only be text. A damaged or missing number is not a name."""
        return (is_label(cell) or bool(_RANGE_OR_DATE.fullmatch(cell))) and not self.is_payoff(cell)

    @functools.cached_property
    def has_pairs(self) -> bool:
        cells = _sample(self.rows[1:][-2:] or self.rows)
        return 2 * sum(halves(cell) is not None for cell in cells) > len(cells)

    @functools.cached_property
    def _has_decimal_commas(self) -> bool:
        cells = _sample(self.rows[-20:])
        return any(amount(cell) is None and is_amount(cell) and cell[0] != "(" for cell in cells)


def _sample(rows: list[Row]) -> list[str]:
    return [cell for row in rows for cell in list(filter(None, row.unparsed))[1:20]]


def quoted(text: str) -> str:
    return repr(text if len(text) <= 60 else f"{text[:60]}…")
