"""Separates a table's labels from the cells that hold its payoffs."""

import dataclasses

from rm_openspiel.errors import GameError
from rm_openspiel.files.labelled import Note
from rm_openspiel.files.tables import label_words as words
from rm_openspiel.files.tables.amounts import is_payoff
from rm_openspiel.files.tables.grid import Grid, Row, quoted
from rm_openspiel.files.tables.split_cells import groups_thousands, rejoined
from rm_openspiel.files.tables.table_options import AmbiguousTable, TableOptions, advice
from rm_openspiel.files.tables.titles import skipped


@dataclasses.dataclass
class Body:
    rows: list[Row]
    first: int  # the first column of payoffs
    stop: int  # one past the last
    row_labels: list[str] | None
    column_labels: list[str] | None
    notes: list[Note]

    def cells(self, row: Row) -> list[str]:
        return row.cells[self.first : self.stop]


def find_body(grid: Grid, labels: str, options: TableOptions) -> Body:
    header, rows, notes = grid.header, grid.rows, list(grid.notes)
    first, has_header = int(labels in ("rows", "both")), labels in ("columns", "both")
    if header and (not has_header or (not first and len(header.filled) == 1 < grid.width)):
        note = skipped(header, "a title", grid.separator)
        notes.append(Note(note.text) if options.labels else note)
        header = None
    if has_header and header is None:
        header, *rows = rows
    if not rows or (stop := max(row.width for row in rows)) <= first:
        raise GameError(f"With labels on {labels}, the table has no payoffs.")

    names = _column_labels(header, rows, first, grid.separator) if header else None
    count = stop - first if names is None else len(names)
    if options.pairs and count == stop - first and not grid.has_pairs:
        # Each player's payoff has a column, and perhaps a label, of its own.
        names, count = names and names[::2], (count + 1) // 2
    if count < stop - first:
        if names is not None:
            names = list(filter(None, names))  # A label may span the parts of a cell.
            count = len(names)
        rows, stop = rejoined(rows, first, count, header, grid.separator, options), first + count
    return Body(rows, first, stop, [row.first for row in rows] if first else None, names, notes)


def _column_labels(header: Row, rows: list[Row], first: int, separator: str) -> list[str]:
    """The header without its corner. R writes none, and neither do some people."""
    names, columns = header.cells[: header.width], max(row.width for row in rows) - first
    if first and _has_corner(names, columns, rows, separator):
        names = names[1:]
    if len(names) > columns:
        raise GameError(f"{rows[0].place(first + columns)} has a label but no payoff.")
    if header.filled == [row.first for row in rows] and len(rows) > len(names) > 0:
        raise GameError(
            f"Row {header.line} names {len(rows)} strategies, but the rows have a payoff fewer. "
            "If the diagonal is blank, fill it in: 0.5 among win rates, or 0 among margins. "
            "Otherwise, empty the corner."
        )
    return names


def _has_corner(header: list[str], columns: int, rows: list[Row], separator: str) -> bool:
    corner, *names = header or [""]
    if not corner or words.names_a_side(corner):
        return True
    if words.follow_a_pattern(names) and not words.follow_a_pattern(header) and len(corner) > 2:
        return True
    if columns == len(header) and separator == "," and not words.are_related(header):
        return groups_thousands(rows, len(names))  # Such commas would explain the extra cell.
    return columns not in (len(header), 2 * len(header))


def check_row_labels(body: Body, doubts: list[str]) -> None:
    """Questions row labels that were found without being asked for."""
    labels = body.row_labels or []
    if len(labels) < 2:
        return
    remedy = advice("labels", {"the labels as they are": "both" if body.column_labels else "rows"})
    if len(set(labels)) == 1 and words.Series([row.cell(1) for row in body.rows]).counts():
        raise AmbiguousTable(
            f"{body.rows[0].place(1)} may be a payoff or part of a label such as "
            f"'{labels[0]} 1'. Put labels that have spaces in quotes. {remedy}"
        )
    doubts += [
        f"Row {row.line} has no label, and was read as payoffs. If it is a second header or a "
        "summary, delete it; if not, label it."
        for row in (body.rows[0], body.rows[-1])
        if not row.first and any(labels)
    ]
    parts = [label.rpartition(" ") for label in labels]
    distinct = len({stem for stem, _, _ in parts}) == len(labels)  # unlike Bid 10 and Bid 20
    no_header = len(body.column_labels or ()) < 2  # A header vouches for the count of columns.
    if no_header and distinct and all(stem and is_payoff(end) for stem, _, end in parts):
        doubts.append(
            f"Every row's label ends in a number, as {quoted(labels[0])} does. If those are "
            f"payoffs, separate all cells with commas. {remedy}"
        )
