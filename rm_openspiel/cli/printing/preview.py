"""Shows the matrix that was read from a file, so that a misreading is seen at once."""

from collections.abc import Iterator

from rm_openspiel.files.labelled import LabelledMatrix
from rm_openspiel.games.matrix import densified
from rm_openspiel.plain_text import printable

_ROWS = 8
_COLUMNS = 6
_NOTES = 8
_LABEL_WIDTH = 16


class Preview:
    """Takes a matrix when it is read, and prints it when the report is due."""

    def __init__(self) -> None:
        self._lines: list[str] = []

    def take(self, table: LabelledMatrix) -> None:
        self._lines = [*_describe(table), ""]

    def show(self) -> None:
        for line in self._lines:
            print(printable(line))


def _describe(table: LabelledMatrix) -> Iterator[str]:
    rows, columns = table.payoffs.shape
    kind = "matrix" if table.column_payoffs is None else "matrix of pairs"
    part = ", which starts" if rows > _ROWS or columns > _COLUMNS else ""
    yield f"Read a {rows:,}×{columns:,} {kind}{part}:"

    cells = _corner(table)
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for label, *payoffs in cells:
        aligned = (cell.rjust(width) for cell, width in zip(payoffs, widths[1:], strict=True))
        start = f"  {label.ljust(widths[0])}" if widths[0] else ""
        yield "  ".join([start, *aligned]) + ("  …" if columns > _COLUMNS else "")
    if rows > _ROWS:
        yield "  …"
    yield from (note.text for note in table.notes[:_NOTES])
    if len(table.notes) > _NOTES:
        yield f"… and {len(table.notes) - _NOTES:,} more lines were skipped."


def _corner(table: LabelledMatrix) -> list[list[str]]:
    """The first cells as text, each row after its label, and below the header if there is one."""
    matrices = [m for m in (table.payoffs, table.column_payoffs) if m is not None]
    corners = [densified(matrix[:_ROWS, :_COLUMNS]) for matrix in matrices]
    cells = [
        [", ".join(f"{value + 0.0:.12g}" for value in cell) for cell in zip(*rows, strict=True)]
        for rows in zip(*corners, strict=True)
    ]
    labels = (table.row_labels or [""] * len(cells))[:_ROWS]
    cells = [[printable(name, _LABEL_WIDTH), *row] for name, row in zip(labels, cells, strict=True)]
    if table.column_labels:
        cells.insert(0, ["", *(printable(c, _LABEL_WIDTH) for c in table.column_labels[:_COLUMNS])])
    return cells
