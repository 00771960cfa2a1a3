"""Writes a table that reads back the same."""

import csv
from typing import IO

from rm_openspiel.formats.cells import as_text, from_text
from rm_openspiel.formats.matrix import LabelledMatrix
from rm_openspiel.formats.tables.vocabulary.amounts import is_amount
from rm_openspiel.formats.tables.vocabulary.summaries import names_a_summary


def write_table(matrix: LabelledMatrix, file: IO[str]) -> None:
    """Writes CSV, with labels marked as text and payoffs to the last bit."""
    assert matrix.row_labels and matrix.column_labels

    def one_line(label: str) -> str:
        return _as_label(" ".join(label.replace("\0", " ").split()))

    table = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    table.writerow(["", *map(one_line, matrix.column_labels)])
    for label, payoffs in zip(matrix.row_labels, matrix.payoffs, strict=True):
        table.writerow([one_line(label), *payoffs.tolist()])


def _as_label(label: str) -> str:
    return f"'{label}" if names_a_summary(label) or is_amount(label) else as_text(label)


def from_label(cell: str) -> str:
    """Takes off the apostrophe that marks a cell as a strategy's name."""
    return (
        cell[1:] if cell.startswith("'") and _as_label(cell[1:]) == cell else from_text(str(cell))
    )
