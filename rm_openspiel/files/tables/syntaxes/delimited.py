"""Splits delimited text, Markdown included, into rows of cells."""

import csv
import functools
import html
import itertools
import re
from collections.abc import Iterator

import numpy as np

from rm_openspiel.errors import GameError
from rm_openspiel.files.cells import is_label, is_missing
from rm_openspiel.files.tables.syntaxes.aligned import aligned_rows
from rm_openspiel.files.tables.syntaxes.comments import COMMENT, sort_comments
from rm_openspiel.files.tables.syntaxes.latex import plain_text
from rm_openspiel.files.tables.vocabulary.amounts import is_payoff
from rm_openspiel.files.tables.vocabulary.grid import SPACES, Bulk, Grid, Row

_SEPARATORS = ("\t", ";", "|", ",", SPACES)  # On equal evidence, the earlier one is taken.
_RULE = re.compile(r"\s*```|(?=.*?(?:---|===|-:?\s*\||\|\s*:?-))[-=\s|:+]*$")
_RULE_START = re.compile(r"\s*(?:`|[-=|:+][-=\s|:+]*$)")
_BOXES = str.maketrans(
    dict.fromkeys("│┃║", "|")
    | dict.fromkeys("─━═", "-")
    | dict.fromkeys("┌┬┐├┼┤└┴┘╒╤╕╞╪╡╘╧╛┏┳┓┡╇┩╭╮╰╯", "+")
)
_DECLARED = re.compile(r'"?sep=(.)"?\n')
_WORD = re.compile(
    r'"((?:[^"]|"")*)"(?![^ \t])'
    r"|((?:[(\[][^A-Za-z()\[\]]{1,80}[)\]]"  # (3, -3)
    r"|[-+−]?[\d.]+, [-+−]?[\d.]+"  # 3, -3
    r"|-?[$€£] [-\d.,]+|[-+−]?[\d.,]+ [€%](?! ?\d+[^ \d.,]))(?![^ \t])"  # $ 3 and 3 €
    r"|[^ \t]+)"
)
_NUMBERS_IN_BRACKETS = {
    mark: re.compile(rf"(?<![^{mark}]) *([$€£]?[(\[][^A-Za-z()\[\]\"]{{1,80}}[)\]]) *(?![^{mark}])")
    for mark in ",;"
}
# Ways to set off every row that say nothing about its cells.
_FRAMES = (
    re.compile(r"\s*[|(⎡⎢⎣⎛⎜⎝]([-+−\d./\s]*\d\s+[-+−\d./\s]+)[|)⎤⎥⎦⎞⎟⎠]\s*"),
    re.compile(r"([^;]*, [^;]*);\s*"),
)
_COLON_AFTER_LABEL = re.compile(r"\s*([^:,;|\t\"]{1,80}): +(?=\S+, )")
_ENDS_IN_A_CELL = re.compile(r"[,;|\t](?:[-+−] ?)?[\d.]+$")
_UNSPLIT = re.compile(r"[,;|][A-Za-z]")
_EMPHASIS = re.compile(r"(\*\*?|__?|`)(.+)\1")
_MARKUP = re.compile(r"</?(?:b|i|u|em|strong)>|\\(?=[-+$*_#.()])")
_MATHS = re.compile(r"\$[^$]+\$")
_LONG_LABEL = re.compile(r'"(?:[^"]|""){400,}+"|[^,;\t|"]{400,}+(?=[,;\t|])')

_SAMPLE_LINES = 30
_SAMPLE_LONG_LINES = 8
_SAMPLE_CHARACTERS = 400
# Long lines after the first few are read by NumPy, which is far faster than cell by cell.
_CAREFUL_ROWS = 4
_LONG_LINE = 100


def split_rows(text: str) -> Grid:
    lines = (text.translate(_BOXES) if "│" in text or "║" in text else text).split("\n")
    lines = _unframed(lines)
    if declared := _DECLARED.match(text):
        if declared[1] not in (*_SEPARATORS, ":"):
            raise GameError(f"Row 1 declares the separator {declared[1]!r}. Use , or ; or a tab.")
        lines[0], separator = "", declared[1]
    else:
        separator = _likeliest_separator(lines)

    rows: list[Row] = []
    comments: list[tuple[Row, str]] = []
    rules = set()  # how many rows lie above each
    numbered = enumerate(lines, 1)
    for number, line in numbered:
        if _is_rule(line):
            rules.add(len(rows))
        elif COMMENT.match(line):
            comments.append((Row(number, _cells_if_sound(line, separator)), line.strip()))
        elif (row := next_row(number, line, separator, len(rows), numbered)).stop:
            rows.append(row)

    rows, notes = sort_comments(rows, comments, separator)
    if separator == SPACES:
        rows = aligned_rows(rows, lines) or rows
    if separator == "|":
        rows = [row._replace(cells=list(map(_unformatted, row.cells))) for row in rows]
    inner = [rows[above - 1].line for above in rules if 0 < above < len(rows)]
    if len(rows) == 2 and rules >= {0, 2}:
        inner = []  # Every row has a box of its own.
    return Grid(
        rows,
        separator,
        tuple(notes),
        ruled=inner[0] if len(inner) == 1 else 0,
        printed=separator == SPACES,
    )


def _unframed(lines: list[str]) -> list[str]:
    """The lines without a matrix's brackets, and with a comma for the colon in `Up: 3, -1`."""
    filled = [line for line in lines if line and not line.isspace()]
    for frame in _FRAMES:
        if all(len(line) < _SAMPLE_CHARACTERS and frame.fullmatch(line) for line in filled):
            return [frame.sub(r"\1", line) for line in lines]
    if len(filled) > 1 and all(map(_COLON_AFTER_LABEL.match, filled)):
        return [_COLON_AFTER_LABEL.sub(r"\1,", line, count=1) for line in lines]
    return lines


def next_row(
    number: int, line: str, separator: str, rows_above: int, following: Iterator[tuple[int, str]]
) -> Row:
    """The row that starts on `line`. A quoted cell may go on in the `following` lines."""
    hurry = rows_above >= _CAREFUL_ROWS and len(line) > _LONG_LINE
    if hurry and (row := _bulk_row(number, line, separator)):
        return row
    try:
        return Row(number, _cells(line, separator, (more for _, more in following)))
    except csv.Error as error:
        raise GameError(f"Row {number} has a quote that does not close: {error}.") from None


def _is_rule(line: str) -> bool:
    return bool(_RULE_START.match(line) and _RULE.match(line))


def _cells(line: str, separator: str, following: Iterator[str] | tuple[()] = ()) -> list[str]:
    if separator in ",;" and '"' not in line and ("(" in line or "[" in line):
        line = _NUMBERS_IN_BRACKETS[separator].sub(r'"\1"', line)
    if separator == SPACES:
        cells = [word or quoted.replace('""', '"') for quoted, word in _WORD.findall(line)]
    elif '"' not in line:
        cells = line.split(separator)
    else:
        line = re.sub(f'" +(?={re.escape(separator)}|$)', '"', line)
        source = (f"{part}\n" for part in itertools.chain([line], following))
        cells = next(csv.reader(source, delimiter=separator, skipinitialspace=True, strict=True))
    return [cell.strip().strip("\u200b\ufeff") for cell in cells]


def _cells_if_sound(line: str, separator: str) -> list[str]:
    try:
        return _cells(line, separator)
    except csv.Error:
        return []


def _unformatted(cell: str) -> str:
    """A Markdown cell without its emphasis or its dollars for mathematics."""
    cell = cell.replace("**", "")
    if emphasised := _EMPHASIS.fullmatch(cell):
        cell = emphasised[2]
    return plain_text(cell) if _MATHS.fullmatch(cell) else html.unescape(_MARKUP.sub("", cell))


def _likeliest_separator(lines: list[str]) -> str:
    """The one that turns the most lines into a first cell followed by payoffs."""
    data = [line for line in lines if line and not line.isspace() and not _is_rule(line)]
    data = [line for line in data if not COMMENT.match(line)]
    data = data if any(c.isdigit() for line in data for c in line) else lines
    sample = [_shortened(line) for line in data[-_SAMPLE_LINES:]]

    if all(cut for _, cut in sample):
        sample = sample[-_SAMPLE_LONG_LINES:]

    def evidence(separator: str) -> tuple[int, int, int]:
        numeric = sound_starts = numbers = 0
        for line, cut in sample:
            cells = _cells_if_sound(line, separator)[: -1 if cut else None][:_SAMPLE_CHARACTERS]
            first, *rest = map(_unformatted, cells or [""])
            while len(rest) > 2 and separator != SPACES and not is_payoff(first):
                if rest[0] and (is_payoff(rest[0]) or not is_label(rest[0])):
                    break
                first, *rest = rest  # A margin or the player's name may precede the label.
            found = [is_payoff(cell) for cell in rest if not is_missing(cell)]
            numbers += sum(found) + (is_payoff(first) and bool(rest))
            unsplit = separator == SPACES and _UNSPLIT.search(first)
            if found and all(found) and not unsplit:
                numeric += 1
                whole_label = is_label(first) and not _ENDS_IN_A_CELL.search(first)
                sound_starts += not first or is_payoff(first) or whole_label
        return numeric, sound_starts, 0 if numeric else numbers

    return max(_SEPARATORS, key=evidence)


def _shortened(line: str) -> tuple[str, bool]:
    """The line's first few cells, and whether the last of them is cut."""
    if label := _LONG_LABEL.match(line):
        line = "label" + line[label.end() :]
    end = _SAMPLE_CHARACTERS
    if line.count('"', 0, end) % 2:
        end = line.find('"', end) + 1 or len(line)
    return line[:end], end < len(line)


def _bulk_row(number: int, line: str, separator: str) -> Row | None:
    """The row, if everything after its first cell is a plain number."""
    bare = line.strip() if separator == SPACES else line.rstrip(separator)
    start = bare.find(separator, bare.rfind('"') + 1)
    head, tail = bare[:start], bare[start + 1 :]
    marks = [mark for mark in ".," if mark != separator and mark in tail]
    if start < 0 or len(marks) > 1 or not tail.strip():
        return None
    if marks == [","] and separator == SPACES and ", " in bare:  # These are pairs.
        return None
    try:
        first = _cells(head, separator)
        tail = tail.replace(",", ".") if marks == [","] else tail
        values = np.loadtxt([tail], delimiter=separator.strip(" ") or None, comments=None, ndmin=1)
    except (ValueError, csv.Error):
        return None
    if len(first) != 1 or not first[0] or not np.isfinite(values).all():
        return None
    in_full = functools.partial(_cells, line, separator)
    return Row(number, first, Bulk(values, "".join(marks), in_full))
