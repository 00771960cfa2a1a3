"""What one cell of a table holds: a number, a label, or nothing."""

import math
import re

_MINUS_SIGNS = str.maketrans(dict.fromkeys("−–‐‑‒﹣－", "-"))
_MISSING = {"", "-", "--", "?", "na", "n/a", "nan", "null", "inf", "-inf", "+inf", "infinity"}
_MISSING |= {"-infinity", "∞", "-∞", "<na>", "#n/a", "#div/0!", "#value!", "#ref!", "#num!"}
# A spreadsheet acts on these first characters; the apostrophe is the escape itself.
_ACTIVE = re.compile(r"['=+\-@\t\r]|\s+[=+\-@]")


def _pattern(mark: str, grouping: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{grouping}'’ \xa0\u202f\u2009]\d{{3}})+"
    digits = rf"(?:(?:{grouped}|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?"
    return re.compile(rf"([+-]?{digits})(?: ?/ ?(\d+)|[ \xa0]?(%))?", re.ASCII)


_NUMBERS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_PLAIN = {mark: re.compile(rf"-?[0-9]{{1,99}}(?:[{mark}][0-9]+)?") for mark in ".,"}
_TO_PYTHON = {
    mark: str.maketrans(mark, ".", other + "'’ \xa0\u202f\u2009") for mark, other in (".,", ",.")
}


def number(cell: str, mark: str = ".") -> float | None:
    """The finite value of a decimal, fraction or percentage, given the decimal `mark`."""
    if _PLAIN[mark].fullmatch(cell):  # Most cells are, and need no more.
        return float(cell.replace(",", "."))
    match = _NUMBERS[mark].fullmatch(cell if cell.isascii() else cell.translate(_MINUS_SIGNS))
    if not match:
        return None
    digits, denominator, percent = match.groups()
    divisor = 100.0 if percent else float(denominator or 1)
    value = float(digits.translate(_TO_PYTHON[mark])) / divisor if divisor else math.inf
    return value if math.isfinite(value) and math.isfinite(divisor) else None


def is_missing(cell: str) -> bool:
    return cell.lower().translate(_MINUS_SIGNS) in _MISSING


def is_label(cell: str) -> bool:
    """Whether a cell can only be text. A damaged or missing number is not a label."""
    if is_missing(cell):
        return False
    if cell.startswith(("'", "(", "[")) and any(c in cell for c in "', "):
        return True  # Marked as text, or a tuple such as (2, 1, 0).
    letters = any(c.isalpha() for c in re.sub(r"(?<=[\d.])[eE]", "", cell))
    return letters or not any(c.isnumeric() for c in cell)


def is_total(cell: str) -> bool:
    return cell.lower().rstrip(":") in ("total", "totals", "grand total", "sum")


def as_text(cell: str) -> str:
    """Puts an apostrophe, a spreadsheet's mark for text, before what could be taken otherwise."""
    return f"'{cell}" if _ACTIVE.match(cell) or is_total(cell) or not is_label(cell) else cell


def from_text(cell: str) -> str:
    """Undoes `as_text`."""
    return cell[1:] if cell.startswith("'") and as_text(cell[1:]) == cell else cell
