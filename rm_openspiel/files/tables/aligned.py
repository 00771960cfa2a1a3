"""Splits lines by the columns that they line up in, as a printed DataFrame's do.

Splitting at every space loses an empty corner or cell, and breaks up labels of several words.
"""

import re

import numpy as np

from rm_openspiel.files.cells import is_label, is_missing
from rm_openspiel.files.tables.amounts import is_payoff
from rm_openspiel.files.tables.grid import Row

_MOST_TITLES = 3
_MOST_CHARACTERS = 200_000
_TWO_NUMBERS = re.compile(r"\d +[-+−]?\.?\d")
_SPACE_IN_A_PAIR = re.compile(r"(?<=\d,) (?=[-+−]?\d)")
_SHAPE_LINE = re.compile(r"\[\d+ rows x \d+ columns\]")


def aligned_rows(rows: list[Row], lines: list[str]) -> list[Row] | None:
    """The same rows, split by position, if they line up and that shows more than their words."""
    rows = [row for row in rows if not _SHAPE_LINE.fullmatch(lines[row.line - 1].strip())]
    texts = [lines[row.line - 1].rstrip() for row in rows]
    if len(texts) * max(map(len, texts), default=0) > _MOST_CHARACTERS:
        return None
    for top in range(min(_MOST_TITLES + 1, len(rows) - 1)):
        words, block = rows[top:], texts[top:]
        padded = any("  " in text for text in block)  # Without padding, lines align by chance.
        if not padded or any('"' in text or "\t" in text for text in block):
            continue
        columns = _inked_columns(block)
        if not _has_blank_diagonal(_cells(block, columns)):
            if _words_suffice(words, block):
                return None
            _join_labels(block, columns)
            if not _is_table(block, columns, words):
                continue
        return rows[:top] + list(map(Row, (row.line for row in words), _cells(block, columns)))
    return None


def _inked_columns(block: list[str]) -> list[slice]:
    """What lies between the gaps that run through every line."""
    width = max(map(len, block))
    lines = (_SPACE_IN_A_PAIR.sub("_", text).ljust(width) for text in block)
    inked = np.any([[c != " " for c in text] for text in lines], axis=0)
    edges = np.flatnonzero(np.diff(inked, prepend=False, append=False)).tolist()
    return list(map(slice, edges[::2], edges[1::2]))


def _cells(block: list[str], columns: list[slice]) -> list[list[str]]:
    return [[text[column].strip() for column in columns] for text in block]


def _has_blank_diagonal(cells: list[list[str]]) -> bool:
    """With no header, such rows have equally many words, and only their positions tell."""
    labels = len(cells[0]) - len(cells)
    gaps = all(row.count("") == 1 and row.index("") == n for n, row in enumerate(cells, labels))
    return len(cells) > 2 and labels in (0, 1) and gaps


def _words_suffice(words: list[Row], block: list[str]) -> bool:
    last = words[-1]
    open_corner = block[0].startswith(" " * (block[-1].find(last.first) + 1))
    if is_label(last.cell(1)) or (open_corner and is_label(last.first)):
        return False
    return len({row.width for row in words}) == 1


def _join_labels(block: list[str], columns: list[slice]) -> None:
    """Joins columns that are one space apart and hold the words of one label."""

    def below(index: int) -> list[str]:
        return [cell for text in block[1:] if (cell := text[columns[index]].strip())]

    def gap_before(index: int) -> float:
        inside = 0 < index < len(columns)
        return columns[index].start - columns[index - 1].stop if inside else np.inf

    def join_to_previous(index: int) -> None:
        columns[index - 1 : index + 1] = [slice(columns[index - 1].start, columns[index].stop)]

    while len(columns) > 2 and gap_before(1) == 1 and all(map(is_label, below(0))):
        if block[0][: columns[1].stop].strip() and not (below(1) and all(map(is_label, below(1)))):
            break
        join_to_previous(1)
    while header_only := [n for n in range(len(columns)) if not below(n)]:
        index = min(header_only[0], header_only[0] + 1, key=gap_before)
        if gap_before(index) > 1:
            break
        join_to_previous(index)


def _is_table(block: list[str], columns: list[slice], words: list[Row]) -> bool:
    """Whether the columns give a label or a number to every row, and one payoff to every cell."""
    (corner, *header), *rows = cells = _cells(block, columns)
    inner = [cell for row in rows for cell in row[1:]]
    numbers = [*inner, *(row[0] for row in cells if is_payoff(row[0]))]
    if not header or not all(header) or not all(row[0] for row in rows):
        return False
    if not all(is_missing(cell) or is_payoff(cell) for cell in inner):
        return False
    if any(map(_TWO_NUMBERS.search, numbers)) or any(map(_TWO_NUMBERS.match, header)):
        return False
    if corner and not all(inner) and len({row.width for row in words[1:]}) == 1:
        return False  # Rows of equally many words are only staggered.
    if not is_payoff(rows[-1][0]):
        return True
    # Over a first column of numbers, a centred title must not pass for a header.
    names_index = len(rows) > 1 and not any(rows[0][1:])
    plausible = names_index if corner else (len(header) > 1 or header == ["0"])
    return plausible and all(_flush(block[0], block[-1], column) for column in columns[1:])


def _flush(first: str, second: str, column: slice) -> bool:
    a, b = (text.ljust(column.stop)[column] for text in (first, second))
    return len(a.rstrip()) == len(b.rstrip()) or len(a.lstrip()) == len(b.lstrip())
