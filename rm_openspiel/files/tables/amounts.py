"""Payoffs as cells spell them: with a currency, in brackets, or two to a cell."""

import re
import unicodedata

from rm_openspiel.files.cells import number

CURRENCY = r"(?:(?:US|[ACR])?\$|[€£¥₹₩₽₺₪¢]|USD|EUR|GBP|CHF|JPY|Rs\.?|zł|kr|Kč)"
_SIGN = "[-+−–]?"
_MONEY = re.compile(rf"({_SIGN})\s?{CURRENCY}\s?(.+)|(.+?)\s?{CURRENCY}")
_BRACKETED = re.compile(rf"({CURRENCY}?)\s?\(\s*([^-+−–()]+?)\s*\)\s?({CURRENCY}?)")
_NO_MONEY = re.compile(rf"{CURRENCY}\s*-+|-+\s+{CURRENCY}")  # an accountant's zero
_MULTIPLE = re.compile(r"(.*\d) ?(k|K|m|M|bn)")
_MULTIPLES = {"k": "e3", "m": "e6", "bn": "e9"}
_LOOSE_SIGN = re.compile(r"([-+−–]) (\d[\d.,]*)")
_ONE_SIGN_FRACTION = re.compile(rf"({_SIGN})([¼-¾⅐-⅞])")
_PAIR_SEPARATORS = (";", "|", "\\", ", ", ":", "/", ",")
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
        digits = "".join(money.groups(""))
        if multiple := _MULTIPLE.fullmatch(digits):
            digits = multiple[1] + _MULTIPLES[multiple[2].lower()]
        return 0.0 if _NO_MONEY.fullmatch(cell) else number(digits, mark)
    if signed := _LOOSE_SIGN.fullmatch(cell):
        return number(signed[1] + signed[2], mark)
    if fraction := _ONE_SIGN_FRACTION.fullmatch(cell):
        return number(fraction[1] + unicodedata.normalize("NFKC", fraction[2]).replace("⁄", "/"))
    if cell.endswith("*") and len(cell) > 1:  # Books star a saddle point.
        return amount(cell.rstrip("*"), mark)
    return None


def is_amount(cell: str) -> bool:
    return amount(cell, ".") is not None or amount(cell, ",") is not None


def either_amount(cell: str) -> float | None:
    value = amount(cell, ".")
    return amount(cell, ",") if value is None else value


def is_bracketed(cell: str) -> bool:
    return cell[:1] + cell[-1:] in ("()", "[]", "{}", "<>")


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
