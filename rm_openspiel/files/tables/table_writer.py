"""Writes a table that reads back the same."""

import csv
from typing import IO

from rm_openspiel.arrays import Floats
from rm_openspiel.files.cells import as_text, from_text
from rm_openspiel.files.labelled import LabelledMatrix
from rm_openspiel.files.tables.amounts import is_amount
from rm_openspiel.files.tables.summaries import likeness_of_last, names_a_summary


def write_table(matrix: LabelledMatrix, file: IO[str]) -> None:
    """Writes CSV, with labels marked as text and payoffs to the last bit."""
    assert matrix.row_labels and matrix.column_labels

    rows = _as_cells(matrix.row_labels, matrix.payoffs)
    table = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    table.writerow(["", *_as_cells(matrix.column_labels, matrix.payoffs.T)])
    for label, payoffs in zip(rows, matrix.payoffs, strict=True):
        table.writerow([label, *payoffs.tolist()])


def unmarked(cells: list[str] | None, lines: Floats) -> list[str] | None:
    """A side's labels, without the apostrophes that mark them as strategies' names."""
    if not cells:
        return cells
    labels = list(map(_unmarked, cells))
    marked = labels[-1] == cells[-1] and labels[-1].startswith("'")
    if marked and likeness_of_last([*labels[:-1], labels[-1][1:]], lines):
        labels[-1] = labels[-1][1:]
    return labels


def _as_cells(labels: list[str], lines: Floats) -> list[str]:
    labels = [" ".join(label.replace("\0", " ").split()) for label in labels]
    cells = list(map(_marked, labels))
    if cells[-1] == labels[-1] and likeness_of_last(labels, lines):
        cells[-1] = f"'{cells[-1]}"
    return cells


def _unmarked(cell: str) -> str:
    return cell[1:] if cell[:1] == "'" and _marked(cell[1:]) == cell else from_text(str(cell))


def _marked(label: str) -> str:
    mistakable = names_a_summary(label) or is_amount(label) or label.startswith("#")
    return f"'{label}" if mistakable else as_text(label)
