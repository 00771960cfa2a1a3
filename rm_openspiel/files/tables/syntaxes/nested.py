"""Matrices in brackets: JSON, Python's lists, printed arrays, and MATLAB's `[1 2; 3 4]`."""

import json
import re

from rm_openspiel.errors import GameError
from rm_openspiel.files.labelled import Note
from rm_openspiel.files.tables.syntaxes.delimited import next_row
from rm_openspiel.files.tables.vocabulary.grid import SPACES, Grid, Row, quoted
from rm_openspiel.files.tables.vocabulary.options import option

_OPENING = re.compile(r"\s*(?:[\w.]+\s*=\s*)?(?:[\w.]+\(\s*)*(?=[\[{])")
_CLOSING = re.compile(r"(?:\s*,\s*\w+=(?:[\w.'\"<:]+|\([\d, ]*\)))*[\s);]*")
_STRING = r""""(?:[^"\\]|\\.)*+"|'[^'\n]*+'"""
_TOKEN = re.compile(rf"""{_STRING}|[\[\]{{}}]|[^\[\]{{}}"']++|["']""")
_CELL = re.compile(rf"{_STRING}|[\w.]*\([^()]*\)|\[[^\[\]]*\]|[^\s,]+|(?<=,)\s*(?=,)")
_SCALAR = re.compile(r"np\.\w+\((.*)\)")
_OBJECT = re.compile(r'\s*(\[\s*)?\{\s*"')
_FENCE = re.compile(r"(?m)^```\w*$")
_REMARK = re.compile(r"(?m)(?<=[\],])[ \t]+#[^\"'\]\n]*$")
_TUPLES = re.compile(r"\s*(?:\w+\s*=\s*)?[(\[]\s*(?:\([-+\d.,/e\s]+\)[\s,]*){2,}[)\]]\s*")
_TO_LISTS = str.maketrans("()", "[]")
_MATRIX_START = re.compile(r"(?m)^[ \t]*(?:[\w.]+ *= *)?(?:[\w.]+\()*\[\s*\[")
_INTRODUCTION = re.compile(r"\s*(?:#|>>>|[A-Za-z]|$)")  # a comment, a prompt or a title
_MOST_INTRODUCTION = 2000
_NOT_PLAIN = "\"'(["


def nested_grid(text: str, pairs: bool | None) -> Grid | None:
    """The matrix, if the text is one in brackets. Rows count from its first list."""
    if _OBJECT.match(text):
        return _object_grid(text, pairs)
    text, notes = _code_in(text)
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


def _code_in(text: str) -> tuple[str, list[Note]]:
    """The text without what surrounds code that is pasted, and with tuples of rows as lists."""
    if "```" in text:
        text = _FENCE.sub("", text)
    if _TUPLES.fullmatch(text):
        return text.translate(_TO_LISTS), []
    start = _MATRIX_START.search(text, 0, _MOST_INTRODUCTION)
    above = text[: start.start()].split("\n") if start else []
    if not start or not all(map(_INTRODUCTION.match, above)):
        return text, []
    notes = [Note(f"Skipped a title: {quoted(line.strip())}.") for line in above if line.strip()]
    text = text[start.start() :]
    return _REMARK.sub("", text) if "#" in text else text, notes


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
    if cell.lower() in ("true", "false"):
        raise GameError(f"The lists hold {cell}, which is no payoff. Write a number.")
    return "null" if cell == "None" else cell.strip("'")


def _object_grid(text: str, pairs: bool | None) -> Grid | None:
    """An object with one list of rows, labelled if pandas wrote it with `orient="split"`."""
    try:
        fields = json.loads(text)
        ((key, matrix),) = (item for item in fields.items() if _is_list_of_lists(item[1]))
        used = {key}
        if fields.keys() >= {"index", "columns"}:
            rows = [[name, *row] for name, row in zip(fields["index"], matrix, strict=True)]
            matrix, used = [["", *fields["columns"]], *rows], {key, "index", "columns"}
    except (ValueError, TypeError, AttributeError, RecursionError):
        raise GameError(
            "A JSON object does not say which keys are the rows. Write a list of rows, such as "
            '[[3, -1], [-2, 4]], or use orient="split" in pandas.'
        ) from None
    notes = tuple(Note(f"Skipped the field {quoted(name)}.") for name in fields if name not in used)
    grid = nested_grid(json.dumps(matrix), pairs)
    return grid and grid._replace(notes=notes, ruled=int("index" in used))


def _is_list_of_lists(value: object) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, list) for v in value)
