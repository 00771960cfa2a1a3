"""A table's cells, whatever kind of file they came from."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats
from rm_openspiel.files.labelled import Note

SPACES = " "
_QUOTED_WIDTH = 60


class Bulk(NamedTuple):
    """A long run of plain numbers, parsed at once."""

    values: Floats
    mark: str  # the decimal mark among them, if there is one
    cells: Callable[[], list[str]]  # the whole row, cell by cell


class Row(NamedTuple):
    """A line's cells. If all but the first are plain numbers, those may be in `bulk` instead."""

    line: int
    cells: list[str]
    bulk: Bulk | None = None

    @property
    def width(self) -> int:
        return len(self.cells) + (0 if self.bulk is None else len(self.bulk.values))

    @property
    def start(self) -> int:
        """The first column that is not empty."""
        return next((n for n, cell in enumerate(self.cells) if cell), 0)

    @property
    def stop(self) -> int:
        """One past the last column that is not empty."""
        if self.bulk is not None:
            return self.width
        return next((n for n in range(len(self.cells), 0, -1) if self.cells[n - 1]), 0)

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    def cell(self, column: int) -> str:
        if column < len(self.cells):
            return self.cells[column]
        if self.bulk is None or column >= self.width:
            return ""
        return np.format_float_positional(self.bulk.values[column - len(self.cells)], trim="-")

    def in_full(self) -> "Row":
        return self if self.bulk is None else Row(self.line, self.bulk.cells())


class Grid(NamedTuple):
    rows: list[Row]  # none of them empty
    separator: str = ""
    notes: tuple[Note, ...] = ()
    ruled: int = 0  # the line of the row that a rule sets apart, as it does a header
    printed: bool = False  # Laid out for the eye, so the rows' name may have a line of its own.
    array: bool = False  # Program text, where numbers are never labels and points are decimal.


def quoted(text: str) -> str:
    return repr(text if len(text) <= _QUOTED_WIDTH else f"{text[:_QUOTED_WIDTH]}…")


def place(row: Row, column: int) -> str:
    """Rows and columns count as the file does."""
    return f"Row {row.line}, column {column + 1}"
