"""Splits the text of a table into rows of cells."""

import csv
import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats
from rm_openspiel.errors import GameError
from rm_openspiel.formats.cells import is_label, is_number

SPACES = " "
_SEPARATORS = ("\t", ";", "|", ",", SPACES)  # On equal evidence, the earlier one is taken.
_NOT_DATA = re.compile(r"\s*(#(\s|#|$)|```)|[\s|:+]*---[-\s|:+]*$")  # comments, fences, rules
_DECLARED = re.compile(r'"?sep=(.)"?\n')
_WORD = re.compile(r'"((?:[^"]|"")*)"(?![^ \t])|([^ \t]+)')

_SAMPLE_LINES = 30
_SAMPLE_CHARACTERS = 400
# Long lines after the first few are read by NumPy, which is far faster than cell by cell.
_CAREFUL_ROWS = 4
_LONG_LINE = 100


class Row(NamedTuple):
    """A line's cells. If all but the first are plain numbers, those may be in `bulk` instead."""

    line: int
    cells: list[str]
    bulk: Floats | None = None
    mark: str = ""  # the decimal mark in `bulk`, if it has one

    @property
    def width(self) -> int:
        return len(self.cells) + (0 if self.bulk is None else len(self.bulk))


def split_rows(text: str) -> tuple[list[Row], str]:
    """The rows that are not empty, and the separator."""
    lines = text.split("\n")
    if declared := _DECLARED.match(text):
        if declared[1] not in (*_SEPARATORS, ":"):
            raise GameError(f"Row 1 declares the separator {declared[1]!r}. Use , or ; or a tab.")
        lines[0], separator = "", declared[1]
    else:
        separator = _likeliest_separator(lines)

    rows: list[Row] = []
    numbered = enumerate(lines, 1)
    for number, line in numbered:
        if not line or _NOT_DATA.match(line):
            continue
        hurry = len(rows) >= _CAREFUL_ROWS and len(line) > _LONG_LINE
        row = _bulk_row(number, line, separator) if hurry else None
        if row is None:
            try:  # A quoted cell may go on in the following lines.
                row = Row(number, _cells(line, separator, (more for _, more in numbered)))
            except csv.Error as error:
                raise GameError(f"Row {number} has a quote that does not close: {error}.") from None
        if row.bulk is not None or any(row.cells):
            rows.append(row)
    return rows, separator


def _cells(line: str, separator: str, following: Iterator[str]) -> list[str]:
    if separator == SPACES:
        cells = [word or quoted.replace('""', '"') for quoted, word in _WORD.findall(line)]
    elif '"' not in line:
        cells = line.split(separator)
    else:
        line = re.sub(f'" +(?={re.escape(separator)}|$)', '"', line)
        source = (f"{part}\n" for part in itertools.chain([line], following))
        cells = next(csv.reader(source, delimiter=separator, skipinitialspace=True, strict=True))
    return [cell.strip().strip("\u200b\ufeff") for cell in cells]


def _likeliest_separator(lines: list[str]) -> str:
    """The one that turns the most lines into a first cell followed by numbers."""
    data = (line for line in reversed(lines) if line.strip() and not _NOT_DATA.match(line))
    sample = list(itertools.islice(data, _SAMPLE_LINES))

    def evidence(separator: str) -> tuple[int, int, int]:
        numeric = sound_starts = numbers = 0
        for line in sample:
            try:
                first, *rest = _sample_cells(line, separator) or [""]
            except csv.Error:
                continue
            found = [is_number(cell) for cell in rest if cell]
            numbers += sum(found) + is_number(first)
            if found and all(found):
                numeric += 1
                sound_starts += not first or is_number(first) or is_label(first)
        return numeric, sound_starts, 0 if numeric else numbers

    return max(_SEPARATORS, key=evidence)


def _sample_cells(line: str, separator: str) -> list[str]:
    """The first cell, however long a label it is, and a few more."""
    end = line.rfind('"') + 1 + _SAMPLE_CHARACTERS if len(line) > _SAMPLE_CHARACTERS else len(line)
    cells = _cells(line[: min(end, 100_000)], separator, iter(()))
    return cells[:-1] if end < len(line) else cells


def _bulk_row(number: int, line: str, separator: str) -> Row | None:
    """The row, if everything after its first cell is plainly and unambiguously numeric."""
    line = line.strip() if separator == SPACES else line.rstrip(separator)
    start = line.find(separator, line.rfind('"') + 1)
    head, tail = line[:start], line[start + 1 :]
    marks = [mark for mark in ".," if mark != separator and mark in tail]
    if start < 0 or len(marks) > 1 or not tail.strip():
        return None
    # 1,234 could be either of two numbers, and so could 1.234 among semicolons.
    doubtful = marks == [","] or (marks and separator == ";")
    if doubtful and not re.search(rf"[{marks[0]}](?!\d{{3}}\b)", tail):
        return None
    try:
        first = _cells(head, separator, iter(()))
        tail = tail.replace(",", ".") if marks == [","] else tail
        bulk = np.loadtxt([tail], delimiter=separator.strip(" ") or None, comments=None, ndmin=1)
    except (ValueError, csv.Error):
        return None
    sound = len(first) == 1 and first[0] and np.isfinite(bulk).all()
    return Row(number, first, bulk, "".join(marks)) if sound else None
