"""Matrices in brackets: JSON, Python's lists, printed arrays, and MATLAB's `[1 2; 3 4]`."""

import json
import re

from rm_openspiel.errors import GameError
from rm_openspiel.formats.matrix import Note
from rm_openspiel.formats.tables.syntaxes.comments import COMMENT
from rm_openspiel.formats.tables.syntaxes.delimited import next_row
from rm_openspiel.formats.tables.vocabulary.grid import SPACES, Grid, Row, quoted
from rm_openspiel.formats.tables.vocabulary.options import option

_OPENING = re.compile(r"\s*(?:[\w.]+\s*=\s*)?(?:[\w.]+\(\s*)*(?=[\[{])")
_CLOSING = re.compile(r"(?:\s*,\s*\w+=(?:[\w.'\"<:]+|\([\d, ]*\)))*[\s);]*")
_STRING = r""""(?:[^"\\]|\\.)*+"|'[^'\n]*+'"""
_TOKEN = re.compile(rf"""{_STRING}|[\[\]{{}}]|[^\[\]{{}}"']++|["']""")
_CELL = re.compile(rf"{_STRING}|[\w.]*\([^()]*\)|\[[^\[\]]*\]|[^\s,]+|(?<=,)\s*(?=,)")
_SCALAR = re.compile(r"np\.\w+\((.*)\)")
_OBJECT = re.compile(r'\s*(\[\s*)?\{\s*"')
_NOT_PLAIN = "\"'(["


def nested_grid(text: str, pairs: bool | None) -> Grid | None:
    """The matrix, if the text is one in brackets. Rows count from its first list."""
    if _OBJECT.match(text):
        return _split_object(text)
    notes = []
    while COMMENT.match(text):
        comment, _, text = text.lstrip().partition("\n")
        notes.append(Note(f"Skipped a comment: {quoted(comment)}."))
    if not (opening := _OPENING.match(text)):
        return None
    end = max(text.rfind("]"), text.rfind("}")) + 1
    found = _lists(text[opening.end() : end]) if _CLOSING.fullmatch(text, end) else None
    if not found:
        if re.match(r"\[\s*\[", text[opening.end() :]):
            raise GameError("The brackets do not make one list of rows. Is the file cut short?")
        return None
    sources, deep = found
    if deep and pairs is None:
        raise GameError(
            "The lists are nested three deep. If each innermost list holds both players' "
            f"payoffs, pass {option('pairs', True)}. If each player has a matrix, keep the first."
        )
    rows = [_row(number, source) for number, source in enumerate(sources, 1)]
    if empty := [row.line for row in rows if not row.stop]:
        raise GameError(f"Row {empty[0]} has no numbers.")
    return Grid(rows, notes=tuple(notes), array=True)


def _lists(text: str) -> tuple[list[str], bool] | None:
    """The text of each row, and whether rows hold lists themselves."""
    if text.count("[") == 1 and text[0] + text[-1] == "[]":
        return [row for row in re.split(r"[;\n]", text[1:-1]) if row.strip()], False
    row_depth = 2 if re.match(r"[\[{]\s*[\[{]", text) else 1  # or else a list on each line
    rows, depth, start, deep, closed = [], 0, 0, False, False
    for token in _TOKEN.finditer(text):
        if closed:
            return None
        if token[0] in ("[", "{"):
            depth += 1
            start = token.end() if depth == row_depth else start
            deep |= depth > row_depth
        elif token[0] in ("]", "}"):
            if depth == row_depth:
                rows.append(text[start : token.start()])
            depth -= 1
            closed = depth < row_depth - 1
        elif depth < row_depth:
            between = token[0].strip(", \t\n")
            if between == "...":
                rows.append(between)
            elif between or (row_depth == 1 and "\n" not in token[0]):
                return None
    return (rows, deep) if depth == 0 else None


def _row(number: int, source: str) -> Row:
    source = source.replace("\n", " ").strip().removesuffix(",")
    if not any(character in source for character in _NOT_PLAIN):
        row = next_row(number, source, "," if "," in source else SPACES, number - 1, iter(()))
        if row.bulk is not None:
            return row
    return Row(number, [_cell(cell.strip()) for cell in _CELL.findall(source)])


def _cell(cell: str) -> str:
    if scalar := _SCALAR.fullmatch(cell):
        return scalar[1]
    if cell.startswith("["):
        return f"({', '.join(cell[1:-1].replace(',', ' ').split())})"
    if cell.startswith('"'):
        try:
            return str(json.loads(cell))
        except ValueError:
            return cell
    return "" if cell in ("None", "null") else cell.strip("'")


def _split_object(text: str) -> Grid:
    """What pandas writes with `orient="split"`, the one layout that says which side is which."""
    try:
        frame = json.loads(text)
        table = [["", *frame["columns"]]]
        table += [[name, *row] for name, row in zip(frame["index"], frame["data"], strict=True)]
    except (ValueError, TypeError, KeyError, RecursionError):
        raise GameError(
            "A JSON object does not say which keys are the rows. Write a list of rows, such as "
            '[[3, -1], [-2, 4]], or use orient="split" in pandas.'
        ) from None
    cells = [["" if cell is None else str(cell) for cell in row] for row in table]
    return Grid([Row(number, row) for number, row in enumerate(cells, 1)], array=True, ruled=1)
