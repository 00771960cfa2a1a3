"""Where the labels and the payoffs lie, once it is known which sides have labels."""

from typing import NamedTuple

from rm_openspiel.errors import GameError
from rm_openspiel.files.labelled import Note
from rm_openspiel.files.tables.vocabulary.grid import Row, place
from rm_openspiel.files.tables.vocabulary.names import (
    Series,
    are_kin,
    follow_a_pattern,
    names_both_sides,
)
from rm_openspiel.files.tables.vocabulary.options import TableOptions, option
from rm_openspiel.files.tables.weighing.outline import Outline, skipped
from rm_openspiel.files.tables.weighing.split_cells import may_group_thousands, rejoined


class Layout(NamedTuple):
    body: list[Row]
    first: int  # the first column of payoffs
    width: int  # one past the last
    row_labels: list[str] | None
    column_labels: list[str] | None
    notes: list[Note]

    def cells(self, row: Row) -> list[str]:
        """The row's payoffs, but for those in bulk."""
        return row.cells[self.first : self.width]


def lay_out(outline: Outline, labels: str, options: TableOptions) -> Layout:
    header, body, margin, width = outline.header, outline.body, outline.margin, outline.width
    notes, labelled = list(outline.notes), labels in ("rows", "both")
    first = margin + labelled
    title = header is not None and not labelled and len(header.filled) == 1 < width - margin
    if header is not None and (title or labels in ("none", "rows")):
        note = skipped(header, "a title", outline.grid.separator)
        notes.append(note if options.labels is None else Note(note.text.partition(" If it")[0]))
        header = None
    if header is None and labels in ("columns", "both"):
        header, body = body[0].in_full(), body[1:]
    if not body or first >= width:
        raise GameError(f"With labels on {labels}, the table has no payoffs.")

    names = None
    if header is not None:
        width = max(row.stop for row in body)
        names = _column_labels(header, margin, width - first, labelled)
        cornerless = labelled and len(names) == header.stop - margin == width - first
        if (
            cornerless
            and outline.grid.separator == ","
            and not are_kin(names)
            and may_group_thousands(body, first, len(names) - 1)
        ):
            names = names[1:]
        if len(names) > width - first and header.stop > width:
            raise GameError(f"{place(body[0], width)} has a label but no payoff.")
        if header.filled == [row.cell(margin) for row in body] and len(body) > len(names) > 0:
            raise GameError(
                f"Row {header.line} names {len(body)} strategies, but the rows have a payoff "
                "fewer. If the diagonal is blank, fill it in: 0.5 among win rates, or 0 among "
                "margins. Otherwise, empty the corner."
            )
    split_pairs = options.pairs and not outline.notation.pairs
    if split_pairs and names and len(names) == width - first:
        names = names[::2]  # Each player's payoff has a column, and a label, of its own.
    if header and names is not None and len(names) < width - first:
        names = [name for name in names if name]
        body = rejoined(header, len(names), body, first, outline, options)
        width = first + len(names)
    elif split_pairs and names is None and (width - first) % 2 == 0:
        count = (width - first) // 2
        body, width = rejoined(None, count, body, first, outline, options), first + count
    rows = [row.cell(margin) for row in body] if labelled else None
    if rows and options.labels is None:
        notes += _question_row_labels(rows, body, first)
    return Layout(body, first, width, rows, names, notes)


def _column_labels(header: Row, margin: int, columns: int, labelled: bool) -> list[str]:
    """The header without its corner. R writes none, and neither do some people."""
    cells = header.cells[margin : header.stop]
    if not labelled or not cells:
        return cells
    corner, *names = cells
    if not corner or names_both_sides(corner):
        return names
    if follow_a_pattern(names) and not follow_a_pattern(cells) and len(corner) > 2:
        return names
    return cells if columns in (len(cells), 2 * len(cells)) else names


def _question_row_labels(labels: list[str], body: list[Row], first: int) -> list[Note]:
    if len(set(labels)) == 1 < len(labels) and Series([r.cell(first) for r in body]).counts():
        raise GameError(
            f"{place(body[0], first)} may be a payoff or part of a label such as "
            f"'{labels[0]} 1'. Put labels that have spaces in quotes, or for payoffs, pass "
            f"{option('labels', 'rows')}."
        )
    advice = "If it is a second header or a summary, delete it; if not, label it."
    return [
        Note(f"Row {body[end].line} has no label, and was read as payoffs. {advice}", True)
        for end in (0, -1)
        if not labels[end] and any(labels)
    ]
