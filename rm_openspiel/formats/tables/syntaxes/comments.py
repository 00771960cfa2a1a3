"""Tells comments from rows whose label starts with #."""

import re

from rm_openspiel.formats.matrix import Note
from rm_openspiel.formats.tables.vocabulary.amounts import is_payoff
from rm_openspiel.formats.tables.vocabulary.grid import SPACES, Row, quoted
from rm_openspiel.formats.tables.vocabulary.names import are_kin

COMMENT = re.compile(r"\s*#(\s|#|$)")


def sort_comments(
    rows: list[Row], comments: list[tuple[Row, str]], separator: str
) -> tuple[list[Row], list[Note]]:
    """The rows, joined by the comments that are full rows, and what to say of each comment."""
    kept, notes = [], []
    for row, text in comments:
        if rows and separator != SPACES and _is_full_row(row, rows):
            kept.append(row)
            if are_kin([rows[-1].cells[0], row.cells[0].lstrip("# ")]):
                advice = "If it is commented out, delete it; if not, drop the #."
                notes.append(Note(f"Row {row.line} starts with # but was read. {advice}", True))
        else:
            notes.append(Note(f"Skipped row {row.line}, a comment: {quoted(text)}."))
    return sorted(rows + kept, key=lambda row: row.line) if kept else rows, notes


def _is_full_row(row: Row, rows: list[Row]) -> bool:
    last = rows[-1]
    if row.stop != last.stop or row.stop < 2:
        return False
    if row.line < rows[0].line and row.cells[0].lower().startswith("# of "):
        return True  # a header's corner
    has_labels = not is_payoff(last.cells[0]) or (not rows[0].cells[0] and row.line > rows[0].line)
    return has_labels and all(map(is_payoff, row.cells[1 : row.stop]))
