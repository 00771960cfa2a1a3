"""Tells comments from rows whose label starts with #."""

import re

from rm_openspiel.files.labelled import Note
from rm_openspiel.files.tables.vocabulary.amounts import is_payoff
from rm_openspiel.files.tables.vocabulary.grid import SPACES, Row, quoted

COMMENT = re.compile(r"\s*#(\s|#|$)")


def sort_comments(
    rows: list[Row], comments: list[tuple[Row, str]], separator: str
) -> tuple[list[Row], list[Note]]:
    """The rows, joined by those where # stands for "number", and what to say of the others."""
    kept, notes = [], []
    labelled = bool(rows) and not (is_payoff(rows[0].cells[0]) and is_payoff(rows[-1].cells[0]))
    for row, text in comments:
        full = bool(rows) and separator != SPACES and row.stop == rows[-1].stop > 1
        if full and _means_number(row, rows):
            kept.append(row)
        elif full and labelled and all(map(is_payoff, row.filled[1:])):
            advice = "If it is a strategy, put an apostrophe before it; if not, delete it."
            notes.append(Note(f"Skipped row {row.line}, which starts with #. {advice}", True))
        else:
            notes.append(Note(f"Skipped row {row.line}, a comment: {quoted(text)}."))
    return sorted(rows + kept, key=lambda row: row.line) if kept else rows, notes


def _means_number(row: Row, rows: list[Row]) -> bool:
    """As in `# of troops`, or in `# 2` unless the other rows are labelled 1 and 3."""
    if row.cells[0].lower().startswith("# of "):
        return row.line < rows[0].line or all(map(is_payoff, row.filled[1:]))
    numbered = row.cells[0].lstrip("# ").isdigit() and not is_payoff(rows[-1].cells[0])
    return numbered and all(map(is_payoff, row.filled[1:]))
