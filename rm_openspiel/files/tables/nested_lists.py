"""Matrices in brackets: JSON, Python's lists, printed arrays, and MATLAB's `[1 2; 3 4]`."""

import json
import re

from rm_openspiel.errors import GameError
from rm_openspiel.files.labelled import Note
from rm_openspiel.files.tables.grid import SPACES, Grid, Row, quoted
from rm_openspiel.files.tables.separators import number_row
from rm_openspiel.files.tables.table_options import AmbiguousTable, advice

_OPENING = re.compile(r"\s*(?:[\w.]+\s*=\s*)?(?:[\w.]+\(\s*)*(?=[\[{])")  # A = np.array(
_CLOSING = re.compile(r"(?:\s*,\s*\w+=(?:[\w.'\"<:]+|\([\d, ]*\)))*[\s);]*")  # , dtype=int)
_STRING = r""""(?:[^"\\]|\\.)*+"|'[^'\n]*+'"""
_ITEM = rf"""[^\[\]{{}}"']++|{_STRING}|["']"""
_LIST = re.compile(rf"[\[{{]((?:{_ITEM}|[\[{{](?:{_ITEM})*+[\]}}])*+)[\]}}]|\.\.\.")
_CELL = re.compile(rf"{_STRING}|[\w.]*\([^()]*\)|\[[^\[\]]*\]|[^\s,]+|(?<=,)\s*(?=,)")
_TUPLES = re.compile(r"\s*(?:\w+\s*=\s*)?[(\[]\s*(?:\([-+\d.,/e\s]+\)[\s,]*){2,}[)\]]\s*")
# Titles, comments and prompts above a list of lists.
_TITLES = re.compile(
    r"((?:[ \t]*(?:(?:#|>>>|[A-Za-z]).*)?\n)*?)(?=[ \t]*(?:[\w.]+ *= *)?(?:[\w.]+\()*\[\s*\[)"
)
_REMARK = re.compile(r"(?m)(?<=[\],])[ \t]+#[^\"'\]\n]*$")


def nested_grid(text: str, pairs: bool | None) -> Grid | None:
    """The matrix, if the text is one in brackets. Rows count from its first list."""
    if re.match(r'\s*(\[\s*)?\{\s*"', text):
        return _object_grid(text, pairs)
    text, notes = _code_in(text)
    if not (opening := _OPENING.match(text)):
        return None
    end = max(text.rfind("]"), text.rfind("}")) + 1
    sources = _row_sources(text[opening.end() : end]) if _CLOSING.fullmatch(text, end) else None
    if sources is None:
        if re.compile(r"\[\s*\[").match(text, opening.end()):
            raise GameError("The brackets do not make one list of rows. Is the file cut short?")
        return None
    rows = [_row(number, source, pairs) for number, source in enumerate(sources, 1)]
    if empty := [row.line for row in rows if not row.width]:
        raise GameError(f"Row {empty[0]} has no numbers.")
    return Grid(rows, notes=notes, is_code=True)


def _code_in(text: str) -> tuple[str, list[Note]]:
    """The text without what surrounds code that is pasted, and with tuples of rows as lists."""
    if "```" in text:
        text = re.sub(r"(?m)^```\w*$", "", text)
    if _TUPLES.fullmatch(text):
        return text.replace("(", "[").replace(")", "]"), []
    if not (titles := _TITLES.match(text, 0, 2000)):
        return text, []
    lines = filter(None, map(str.strip, titles[1].split("\n")))
    text = text[titles.end() :]
    notes = [Note(f"Skipped a title: {quoted(line)}.") for line in lines]
    return _REMARK.sub("", text) if "#" in text else text, notes


def _row_sources(text: str) -> list[str] | None:
    """The text of each row: of a list of lists, of a list on each line, or of MATLAB's matrix."""
    if text.count("[") == 1 and text[0] + text[-1] == "[]":
        return [row for row in re.split(r"[;\n]", text[1:-1]) if row.strip()]
    nested = re.match(r"[\[{]\s*[\[{]", text)
    parts = _LIST.split(text[1:-1] if nested else text)
    gaps, rows = parts[::2], parts[1::2]
    if any(gap.strip(", \t\n") for gap in gaps):
        return None
    if not nested and any(gap and "\n" not in gap for gap in gaps):
        return None
    return ["..." if row is None else row for row in rows]


def _row(number: int, source: str, pairs: bool | None) -> Row:
    source = source.replace("\n", " ").strip().removesuffix(",")
    if not any(character in source for character in "\"'(["):
        separator = "," if "," in source else SPACES
        if row := number_row(number, source, separator, number - 1):
            return row
    return Row(number, [_cell(cell.strip(), pairs) for cell in _CELL.findall(source)])


def _cell(cell: str, pairs: bool | None) -> str:
    if scalar := re.fullmatch(r"np\.\w+\((.*)\)", cell):
        return scalar[1]
    if cell.startswith(("[", "{")) and pairs is None:
        raise AmbiguousTable(
            "The lists are nested three deep. If each player has a matrix, keep the first. "
            + advice("pairs", {"both players' payoffs in each innermost list": True})
        )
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
        (key,) = (key for key, value in fields.items() if _is_list_of_lists(value))
        matrix, labelled = fields.pop(key), fields.keys() >= {"index", "columns"}
        if labelled:
            rows = [[name, *row] for name, row in zip(fields.pop("index"), matrix, strict=True)]
            matrix = [["", *fields.pop("columns")], *rows]
    except (ValueError, TypeError, AttributeError, RecursionError):
        raise GameError(
            "A JSON object does not say which keys are the rows. Write a list of rows, such as "
            '[[3, -1], [-2, 4]], or use orient="split" in pandas.'
        ) from None
    if grid := nested_grid(json.dumps(matrix), pairs):
        grid.notes = [Note(f"Skipped the field {quoted(name)}.") for name in fields]
        grid.underlined = int(labelled)
    return grid


def _is_list_of_lists(value: object) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, list) for v in value)
