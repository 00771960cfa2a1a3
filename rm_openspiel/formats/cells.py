"""Keeps text in a CSV file from being taken for a formula or a number."""

import re

# A spreadsheet acts on these first characters; the apostrophe is the escape itself.
_ACTIVE = re.compile(r"['=+\-@\t\r]|\s+[=+\-@]")


def as_text(cell: str) -> str:
    """Puts an apostrophe, a spreadsheet's mark for text, before what would be acted on."""
    return f"'{cell}" if _ACTIVE.match(cell) else cell


def from_text(cell: str) -> str:
    """Undoes `as_text`."""
    return cell[1:] if cell.startswith("'") and _ACTIVE.match(cell[1:]) else cell
