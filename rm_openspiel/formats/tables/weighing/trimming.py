"""Takes summary rows and columns off a table."""

from rm_openspiel.arrays import Floats
from rm_openspiel.errors import GameError
from rm_openspiel.formats.matrix import Note
from rm_openspiel.formats.tables.vocabulary.summaries import (
    is_summary,
    names_a_summary,
    names_no_strategy,
)
from rm_openspiel.formats.tables.weighing.layout import Layout
from rm_openspiel.formats.tables.weighing.payoffs import read_payoffs


def without_summaries(layout: Layout, mark: str) -> Layout:
    """Leaves out last rows and columns that are named as summaries, and prove to be."""
    rows, columns = (_named_summaries(side) for side in (layout.row_labels, layout.column_labels))
    height, width = len(layout.body) - rows, layout.width - layout.first - columns
    if rows == columns == 0:
        return layout

    # Where two summaries cross, the cells are often blank, so each side is judged without them.
    left, top = _cropped(layout, len(layout.body), width), _cropped(layout, height, None)
    for_rows, for_columns = (read_payoffs(part._replace(notes=[]), mark) for part in (left, top))
    places = [f"Row {row.line}" for row in layout.body]
    height = _strategies(for_rows, layout.row_labels, rows, places, layout.notes)
    places = [f"Column {column + 1}" for column in range(layout.first, layout.width)]
    width = _strategies(for_columns.T, layout.column_labels, columns, places, layout.notes)
    return _cropped(layout, height, width)


def _named_summaries(labels: list[str] | None) -> int:
    """How many of the last labels may name summaries. One strategy always stays."""
    count = 0
    while labels and count < len(labels) - 1 and names_a_summary(labels[-1 - count]):
        count += 1
    return count


def _strategies(
    lines: Floats, labels: list[str] | None, named: int, places: list[str], notes: list[Note]
) -> int:
    """How many of the lines are strategies, given that the last `named` may not be."""
    if not labels:
        return len(lines)
    count = next(
        kept
        for kept in range(len(lines) - named, len(lines) + 1)
        if all(is_summary(labels[n], lines[n], lines[:kept]) for n in range(kept, len(lines)))
    )
    rename = "If it is a strategy, put an apostrophe before its name."
    for where, label in list(zip(places, labels, strict=True))[len(lines) - named : count]:
        if names_no_strategy(label):
            raise GameError(
                f"{where} looks like totals or a summary, {label!r}. Remove it. {rename}"
            )
    for where, label in zip(places[count:], labels[count:], strict=True):
        text = f"Skipped {where.lower()}, {label!r}, a summary of the others."
        notes.append(Note(f"{text} {rename} Otherwise delete it.", serious=True))
    return count


def _cropped(layout: Layout, height: int, width: int | None) -> Layout:
    return layout._replace(
        body=layout.body[:height],
        width=layout.width if width is None else layout.first + width,
        row_labels=layout.row_labels and layout.row_labels[:height],
        column_labels=layout.column_labels and layout.column_labels[:width],
    )
