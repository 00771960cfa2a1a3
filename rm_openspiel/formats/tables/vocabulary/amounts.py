"""Payoffs as cells spell them: with a currency, in brackets, or two to a cell."""

import re

from rm_openspiel.formats.cells import number

CURRENCY = r"(?:(?:US|[ACR])?\$|[€£¥₹₩₽₺₪¢]|USD|EUR|GBP|CHF|JPY)"
_SIGN = "[-+−–]?"
_MONEY = re.compile(rf"({_SIGN})\s?{CURRENCY}\s?(.+)|(.+?)\s?{CURRENCY}")
_BRACKETED = re.compile(rf"({CURRENCY}?)\s?\(\s*([^-+−–()]+?)\s*\)\s?({CURRENCY}?)")
_PAIR_SEPARATORS = (";", "|", "\\", ", ", "/", ",")
_LONGEST = 1000  # No number needs more characters, and a long label is not worth searching.


class Stored(str):
    """The text of a number that a workbook stores as one, so that no decimal mark applies."""


def amount(cell: str, mark: str = ".") -> float | None:
    """The value of a number, a sum of money, or an accountant's (negative)."""
    if isinstance(cell, Stored):
        return number(cell)
    if (value := number(cell, mark)) is not None or len(cell) > _LONGEST:
        return value
    if bracketed := _BRACKETED.fullmatch(cell):
        value = amount("".join(bracketed.groups()), mark)
        return None if value is None else 0.0 - value
    if money := _MONEY.fullmatch(cell):
        return number("".join(money.groups("")), mark)
    return None


def is_amount(cell: str) -> bool:
    return amount(cell, ".") is not None or amount(cell, ",") is not None


def either_amount(cell: str) -> float | None:
    value = amount(cell, ".")
    return amount(cell, ",") if value is None else value


def is_bracketed(cell: str) -> bool:
    return cell[:1] + cell[-1:] in ("()", "[]", "{}")


def halves(cell: str) -> tuple[str, str] | None:
    """The two payoffs in a cell such as `(3, -3)` or `60/40`."""
    inside = cell[1:-1] if is_bracketed(cell) else cell
    for separator in _PAIR_SEPARATORS:
        if inside.count(separator) == 1:
            first, second = (half.strip().strip("*") for half in inside.split(separator))
            if is_amount(first) and is_amount(second):
                return first, second
    return None


def is_payoff(cell: str) -> bool:
    """Whether any reading makes a payoff of the cell."""
    return is_amount(cell) or halves(cell) is not None
