"""Takes summary rows and columns off a table."""

import re

import numpy as np

from rm_openspiel.arrays import Floats
from rm_openspiel.errors import GameError
from rm_openspiel.files.labelled import Note
from rm_openspiel.files.tables.vocabulary.amounts import amount
from rm_openspiel.files.tables.vocabulary.summaries import (
    is_summary,
    names_a_summary,
    names_no_strategy,
)
from rm_openspiel.files.tables.weighing.layout import Layout

_MARKED_NUMBER = re.compile(r"[-−]?\d[\d.,]*")  # as in "[-1]" or "-1 ← maximin"


def without_summaries(layout: Layout, mark: str) -> Layout:
    """Leaves out last rows and columns that are named as summaries, and prove to be."""
    rows, columns = (_named_summaries(side) for side in (layout.row_labels, layout.column_labels))
    height, width = len(layout.body) - rows, layout.width - layout.first - columns
    if rows == columns == 0:
        return layout

    # Where two summaries cross, the cells are often blank, so each side is judged without them.
    cells = _numbers_or_nan(layout, mark)
    places = [f"Column {column + 1}" for column in range(layout.first, layout.width)]
    width = _strategies(cells[:height].T, layout.column_labels, columns, places, layout.notes)
    places = [f"Row {row.line}" for row in layout.body]
    height = _strategies(cells[:, :width], layout.row_labels, rows, places, layout.notes)
    return _cropped(layout, height, width)


def _numbers_or_nan(layout: Layout, mark: str) -> Floats:
    """What the cells hold, read leniently. The payoffs that stay are read strictly afterwards."""

    def value(cell: str) -> float:
        if (found := amount(cell, mark)) is None and (marked := _MARKED_NUMBER.search(cell)):
            found = amount(marked[0], mark)
        return np.nan if found is None else found

    cells = np.full((len(layout.body), layout.width - layout.first), np.nan)
    for line, row in zip(cells, layout.body, strict=True):
        if row.bulk is not None and row.bulk.mark not in ("", mark):
            row = row.in_full()
        values = np.r_[list(map(value, layout.cells(row))), row.bulk.values if row.bulk else []]
        line[: len(values)] = values[: len(line)]
    return cells


def _named_summaries(labels: list[str] | None) -> int:
    """How many of the last labels may name summaries. One strategy always stays."""
    count = 0
    while labels and count < len(labels) - 1 and _may_be_a_summary(labels[-1 - count]):
        count += 1
    return count


def _may_be_a_summary(label: str) -> bool:
    return not label or names_a_summary(label)


def _adds_nothing(label: str, line: Floats, others: Floats) -> bool:
    """Whether the line is a summary, or the gap that sets one apart."""
    return is_summary(label, line, others) if label else bool(np.isnan(line).all())


def _strategies(
    lines: Floats, labels: list[str] | None, named: int, places: list[str], notes: list[Note]
) -> int:
    """How many of the lines are strategies, given that the last `named` may not be."""
    if not labels:
        return len(lines)
    count = next(
        kept
        for kept in range(len(lines) - named, len(lines) + 1)
        if all(_adds_nothing(labels[n], lines[n], lines[:kept]) for n in range(kept, len(lines)))
    )
    rename = "If it is a strategy, put an apostrophe before its name."
    for where, label in list(zip(places, labels, strict=True))[len(lines) - named : count]:
        if names_no_strategy(label):
            raise GameError(
                f"{where} looks like totals or a summary, {label!r}. Remove it. {rename}"
            )
    for where, label in zip(places[count:], labels[count:], strict=True):
        if label:
            text = f"Skipped {where.lower()}, {label!r}, a summary of the others."
            notes.append(Note(f"{text} {rename} Otherwise delete it.", serious=True))
    return count


def _cropped(layout: Layout, height: int, width: int) -> Layout:
    return layout._replace(
        body=layout.body[:height],
        width=layout.first + width,
        row_labels=layout.row_labels and layout.row_labels[:height],
        column_labels=layout.column_labels and layout.column_labels[:width],
    )
