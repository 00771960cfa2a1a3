"""Splits lines by the columns that they line up in, as a printed DataFrame's do.

Splitting at every space loses an empty corner or cell, and breaks up labels of several words.
"""

import re

import numpy as np

from rm_openspiel.files.cells import is_label, is_missing
from rm_openspiel.files.tables.vocabulary.amounts import is_payoff
from rm_openspiel.files.tables.vocabulary.grid import Row

Span = tuple[int, int]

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
        if gapped := _around_a_blank_diagonal(words, block):
            return rows[:top] + gapped
        if _words_suffice(words, block):
            return None
        spans = _columns(block)
        cells = [[text[start:stop].strip() for start, stop in spans] for text in block]
        if _is_table(cells, words) and _header_is_over_columns(block, spans, cells):
            return rows[:top] + [Row(row.line, c) for row, c in zip(words, cells, strict=True)]
    return None


def _around_a_blank_diagonal(words: list[Row], block: list[str]) -> list[Row] | None:
    """With no header, such rows have equally many words, and only their positions tell."""
    size, spans = len(block), _stretches(block)
    labels = len(spans) - size
    if size < 3 or labels not in (0, 1) or any(row.width != len(spans) - 1 for row in words):
        return None
    cells = [[text[start:stop].strip() for start, stop in spans] for text in block]
    if any(row[labels + n] or row.count("") > 1 for n, row in enumerate(cells)):
        return None
    return [Row(row.line, found) for row, found in zip(words, cells, strict=True)]


def _words_suffice(words: list[Row], block: list[str]) -> bool:
    open_corner = block[0].startswith(" " * (block[-1].find(words[-1].cells[0]) + 1))
    if is_label(words[-1].cell(1)) or (open_corner and is_label(words[-1].cells[0])):
        return False
    return len({row.width for row in words}) == 1


def _stretches(block: list[str]) -> list[Span]:
    """What lies between the gutters that run through every line."""
    width = max(map(len, block))
    whole = (_SPACE_IN_A_PAIR.sub("_", text).ljust(width) for text in block)
    inked = np.any([[c != " " for c in text] for text in whole], axis=0)
    edges = np.flatnonzero(np.diff(inked, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def _columns(block: list[str]) -> list[Span]:
    """The stretches, with those that are parts of one label joined."""
    width, spans = max(map(len, block)), _stretches(block)

    def below(index: int) -> list[str]:
        return [cell for text in block[1:] if (cell := text[slice(*spans[index])].strip())]

    def gap_before(index: int) -> int:
        return spans[index][0] - spans[index - 1][1] if 0 < index < len(spans) else width + 1

    def join_to_previous(index: int) -> None:
        spans[index - 1 : index + 1] = [(spans[index - 1][0], spans[index][1])]

    while len(spans) > 2 and gap_before(1) == 1 and all(map(is_label, below(0))):
        headless = not block[0][: spans[1][1]].strip()
        if not headless and not (below(1) and all(map(is_label, below(1)))):
            break
        join_to_previous(1)
    while len(spans) > 1 and (bare := [n for n in range(len(spans)) if not below(n)]):
        index = bare[0] + (gap_before(bare[0] + 1) < gap_before(bare[0]))
        if gap_before(index) > 1:
            break
        join_to_previous(index)
    return spans


def _is_table(cells: list[list[str]], words: list[Row]) -> bool:
    if len(cells[0]) < 2 or not all(row[0] for row in cells[1:]):
        return False
    inner = [cell for row in cells[1:] for cell in row[1:]]
    if not all(is_missing(c) or (is_payoff(c) and not _TWO_NUMBERS.search(c)) for c in inner):
        return False
    if any(is_payoff(row[0]) and _TWO_NUMBERS.search(row[0]) for row in cells):
        return False
    # Rows of equally many words are only staggered, unless a header shows where the gaps are.
    has_header = not cells[0][0] and all(cells[0][1:])
    if not all(inner) and not has_header and len({row.width for row in words[1:]}) == 1:
        return False
    return all(cells[0][1:]) and not any(map(_TWO_NUMBERS.match, cells[0][1:]))


def _header_is_over_columns(block: list[str], spans: list[Span], cells: list[list[str]]) -> bool:
    """Over a first column of numbers, a centred title must not pass for a header."""
    if not is_payoff(cells[-1][0]):
        return True
    if not cells[0][0] and len(spans) < 3 and cells[0][1] != "0":
        return False
    for start, stop in spans[1:]:
        top, last = (text.ljust(stop)[start:stop] for text in (block[0], block[-1]))
        if len(top.rstrip()) != len(last.rstrip()) and len(top.lstrip()) != len(last.lstrip()):
            return False
    return bool(cells[0][0]) <= (len(block) > 2 and not any(cells[1][1:]))
