"""Finds the separator between cells, and splits a line at it."""

import csv
import functools
import itertools
import re
from collections.abc import Iterable

import numpy as np

from rm_openspiel.errors import GameError
from rm_openspiel.files.cells import is_label, is_missing
from rm_openspiel.files.tables.amounts import is_payoff
from rm_openspiel.files.tables.grid import SPACES, NumberRow, Row
from rm_openspiel.files.tables.markup import without_markdown

SEPARATORS = ("\t", ";", "|", ",", SPACES)  # On equal evidence, the earlier one is taken.

_WORD = re.compile(
    r'"((?:[^"]|"")*)"(?![^ \t])'
    r"|((?:[(\[][^A-Za-z()\[\]]{1,80}[)\]]"  # (3, -3)
    r"|[-+−]?[\d.]+, [-+−]?[\d.]+"  # 3, -3
    r"|-?[$€£] [-\d.,]+|[-+−]?[\d.,]+ [€%](?! ?\d+[^ \d.,]))(?![^ \t])"  # $ 3 and 3 €
    r"|[^ \t]+)"
)
_NUMBERS_IN_BRACKETS = r'(?<![^S]) *([$€£]?[(\[][^A-Za-z()\[\]"]{1,80}[)\]]) *(?![^S])'
_ENDS_IN_A_CELL = re.compile(r"[,;|\t](?:[-+−] ?)?[\d.]+$")
_LONG_LABEL = re.compile(r'^(?:"(?:[^"]|""){400,}+"|[^,;\t|"]{400,}+(?=[,;\t|]))')
_SAMPLE_LINES = 30
_SAMPLE_CHARACTERS = 400


def split_line(line: str, separator: str, following: Iterable[str] = ()) -> list[str] | None:
    """The cells, or None if a quote stays open. It may close in the `following` lines."""
    if separator in ",;" and '"' not in line and ("(" in line or "[" in line):
        line = re.sub(_NUMBERS_IN_BRACKETS.replace("S", separator), r'"\1"', line)
    if separator == SPACES:
        cells = [word or quoted.replace('""', '"') for quoted, word in _WORD.findall(line)]
    elif '"' not in line:
        cells = line.split(separator)
    else:
        line = re.sub(f'" +(?={re.escape(separator)}|$)', '"', line)
        lines = (f"{part}\n" for part in itertools.chain([line], following))
        try:
            cells = next(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
        except csv.Error:
            return None
    cells = [cell.strip().strip("\u200b\ufeff") for cell in cells]
    return list(map(without_markdown, cells)) if separator == "|" else cells


def split_row(number: int, line: str, separator: str, following: Iterable[str] = ()) -> Row:
    if (cells := split_line(line, separator, following)) is None:
        raise GameError(f"Row {number} has a quote that does not close at the end of a cell.")
    return Row(number, cells)


def number_row(number: int, line: str, separator: str, rows_above: int) -> NumberRow | None:
    """The row, if it is long, too far down to be a header, and plain after its first cell."""
    if rows_above < 4 or len(line) <= 100:
        return None
    bare = line.strip() if separator == SPACES else line.rstrip(separator)
    start = bare.find(separator, bare.rfind('"') + 1)
    first, tail = split_line(bare[:start], separator), bare[start + 1 :]
    mark = "".join(mark for mark in ".," if mark != separator and mark in tail)
    pairs = mark == "," and separator == SPACES and ", " in bare
    if start < 0 or pairs or len(mark) > 1 or not tail.strip():
        return None
    try:
        tail = tail.replace(",", ".") if mark == "," else tail
        values = np.loadtxt([tail], delimiter=separator.strip(" ") or None, comments=None, ndmin=1)
    except ValueError:
        return None
    if not first or len(first) > 1 or not first[0] or not np.isfinite(values).all():
        return None
    return NumberRow(
        number, first[0], values, mark, lambda: split_row(number, line, separator).cells
    )


def likeliest_separator(lines: list[str]) -> str:
    """The one that turns the most lines into a first cell followed by payoffs."""
    sample = [_LONG_LABEL.sub("label", line) for line in lines[-_SAMPLE_LINES:]]
    if all(len(line) > _SAMPLE_CHARACTERS for line in sample):
        sample = sample[-8:]
    return max(SEPARATORS, key=functools.partial(_evidence, sample))


def _evidence(lines: list[str], separator: str) -> tuple[int, int, int]:
    """Rows of payoffs; those among them whose first cell is whole; and failing any, payoffs."""
    rows = whole_starts = payoffs = 0
    for line in lines:
        first, *rest = map(without_markdown, _first_cells(line, separator) or [""])
        while len(rest) > 2 and separator != SPACES and not is_payoff(first):
            if rest[0] and (is_payoff(rest[0]) or not is_label(rest[0])):
                break
            first, *rest = rest  # A margin or the player's name may precede the label.
        found = [is_payoff(cell) for cell in rest if not is_missing(cell)]
        payoffs += sum(found) + (is_payoff(first) and bool(rest))
        if found and all(found) and not (separator == SPACES and re.search("[,;|][A-Za-z]", first)):
            rows += 1
            whole_label = is_label(first) and not _ENDS_IN_A_CELL.search(first)
            whole_starts += not first or is_payoff(first) or whole_label
    return rows, whole_starts, 0 if rows else payoffs


def _first_cells(line: str, separator: str) -> list[str]:
    end = _SAMPLE_CHARACTERS
    if line.count('"', 0, end) % 2:
        end = line.find('"', end) + 1 or len(line)
    cells = split_line(line[:end], separator) or []
    return cells[:-1] if end < len(line) else cells
