"""Tables with a separator between cells: CSV, TSV, Markdown, and tables drawn in boxes."""

import re

from rm_openspiel.errors import GameError
from rm_openspiel.files.labelled import Note
from rm_openspiel.files.tables import separators
from rm_openspiel.files.tables.aligned import aligned_rows
from rm_openspiel.files.tables.amounts import is_payoff
from rm_openspiel.files.tables.grid import SPACES, Grid, Row, quoted

_COMMENT = re.compile(r"\s*#(\s|#|$)")
_NUMBERED = re.compile(r"# *\d*")
_RULE = re.compile(r"\s*```|(?=[-=\s|:+]*+$).*?(?:---|===|-:?\s*\||\|\s*:?-)")
_BOXES = str.maketrans("│┃║─━═┌┬┐├┼┤└┴┘╒╤╕╞╪╡╘╧╛┏┳┓┡╇┩╭╮╰╯", "|||---" + "+" * 28)
_DECLARED = re.compile(r'"?sep=(.)"?\n')
# Decoration that is removed if every line has it: `( 3 -1 )`, `3, -1;` and `Up: 3, -1`.
_DECORATIONS = {
    re.compile(r"(?!.{400})\s*[|(⎡⎢⎣⎛⎜⎝]([-+−\d./\s]*\d\s+[-+−\d./\s]+)[|)⎤⎥⎦⎞⎟⎠]\s*"): r"\1",
    re.compile(r"(?!.{400})([^;]*, [^;]*);\s*"): r"\1",
    re.compile(r'\s*([^:,;|\t"]{1,80}): +(\S+, .*)'): r"\1,\2",
}


def delimited_grid(text: str) -> Grid:
    lines = _undecorated(text.translate(_BOXES) if "│" in text or "║" in text else text)
    if declared := _DECLARED.match(text):
        if declared[1] not in (*separators.SEPARATORS, ":"):
            raise GameError(f"Row 1 declares the separator {declared[1]!r}. Use , or ; or a tab.")
        lines[0], separator = "", declared[1]
    else:
        data = [s for s in lines if s.strip() and not _RULE.match(s) and not _COMMENT.match(s)]
        has_numbers = any(re.search(r"\d", line) for line in data)
        separator = separators.likeliest_separator(data if has_numbers else lines)

    grid, comments = Grid([], separator), []
    rules = set()  # how many rows lie above each
    numbered = enumerate(lines, 1)
    for number, line in numbered:
        if _RULE.match(line):
            rules.add(len(grid.rows))
        elif _COMMENT.match(line):
            comments.append((number, line))
        else:
            parsed = separators.number_row(number, line, separator, len(grid.rows))
            row = parsed or separators.split_row(number, line, separator, (s for _, s in numbered))
            if row.width:
                grid.rows.append(row)
    _add_comments(grid, comments)

    inner = [grid.rows[above - 1].line for above in rules if 0 < above < len(grid.rows)]
    every_row_boxed = len(grid.rows) == 2 and rules >= {0, 2}
    grid.underlined = inner[0] if len(inner) == 1 and not every_row_boxed else 0
    if separator == SPACES:
        grid.rows = aligned_rows(grid.rows, lines) or grid.rows
    return grid


def _undecorated(text: str) -> list[str]:
    lines = text.split("\n")
    for decoration, content in _DECORATIONS.items():
        if all(decoration.fullmatch(line) for line in lines if line.strip()):
            return [decoration.sub(content, line) for line in lines]
    return lines


def _add_comments(grid: Grid, comments: list[tuple[int, str]]) -> None:
    """Makes a row of each line whose # stands for "number", and a note of the others."""
    kept, rows = [], grid.rows
    for number, line in comments:
        row = Row(number, separators.split_line(line, grid.separator) or [])
        full = rows and grid.separator != SPACES and row.width == rows[-1].width > 1
        payoffs = full and all(map(is_payoff, row.filled[1:]))
        counted = row.first.lower().startswith("# of ")
        # Among rows labelled 1 and 3, "# 2" is commented out.
        numbered = payoffs and _NUMBERED.fullmatch(row.first) and not is_payoff(rows[-1].first)
        if numbered or (full and counted and (payoffs or number < rows[0].line)):
            kept.append(row)
        elif payoffs and not (is_payoff(rows[0].first) and is_payoff(rows[-1].first)):
            remedy = "If it is a strategy, put an apostrophe before it; if not, delete it."
            grid.notes.append(Note(f"Skipped row {number}, which starts with #. {remedy}", True))
        else:
            grid.notes.append(Note(f"Skipped row {number}, a comment: {quoted(line.strip())}."))
    grid.rows = sorted(rows + kept, key=lambda row: row.line)
