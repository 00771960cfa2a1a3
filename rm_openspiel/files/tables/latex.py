"""LaTeX tables and matrices."""

import re

from rm_openspiel.errors import GameError
from rm_openspiel.files.labelled import Note
from rm_openspiel.files.tables.grid import Grid, Row, quoted
from rm_openspiel.files.tables.markup import GROUP, OPTION, without_latex

_BEGIN = re.compile(
    rf"\\begin\{{(?:(?:tabular[x*y]\}}{GROUP}|(?:tabular|array|longtable)\}})\s*{OPTION}{GROUP}"
    rf"|game\}}{GROUP}{GROUP}(?:{OPTION}){{3}}|(?:[pbBvV]|small)?matrix\*?\}}{OPTION})"
)
_END = re.compile(r"\\end\{(?:tabular|array|longtable|game|\w*matrix)[^}]*\}")
_BORDERED = re.compile(rf"\\k?bordermatrix\s*{GROUP}")
_FACTOR = re.compile(r"(?:[-\d]|\\[dt]?frac\{\w+\}\{\w+\}|\\cdot|\\times) *(?:\\left.)? *$")
_POWER = re.compile(r" *(?:\\right.)? *['^]")
_COMMENT = re.compile(r"(?<!\\)%.*")
_ROW_END = re.compile(r"\\\\\*?(?:\[[-\d.]+\s*[a-z]{2}\])?|\\tabularnewline|\\cr\b")
_RULE = re.compile(
    rf"\\(?:hline|toprule|midrule|bottomrule|addlinespace){OPTION}"
    rf"|\\(?:cline|cmidrule|hhline)(?:\(\w*\))?{GROUP}"
)
_SPAN = re.compile(rf"\\multicolumn\s*\{{(\d{{1,3}})\}}\s*{GROUP}")


def latex_grid(text: str) -> Grid | None:
    """The table, if the text is LaTeX: an environment, or just its rows."""
    if "\\" not in text:
        return None
    text = _BORDERED.sub(r"\\begin{matrix}\1\\end{matrix}", _COMMENT.sub("", text))
    if not (begins := list(_BEGIN.finditer(text))):
        has_rows = re.search(r"(?m)^[^&\n]*&.*\\\\\s*(\\hline\s*)?$", text)
        return _grid(_END.split(text)[0], 1) if has_rows else None
    if len(begins) > 1:
        raise GameError(f"The file has {len(begins)} LaTeX tables. Keep only the payoffs' table.")
    start = begins[0].end()
    if not (end := _END.search(text, start)):
        raise GameError("The LaTeX table has no \\end. Is the file cut short?")
    before, after = text[: begins[0].start()], text[end.end() :]
    if _FACTOR.search(before[-80:]) or _POWER.match(after):
        raise GameError("The matrix is multiplied or transposed. Write out the payoffs themselves.")
    grid = _grid(text[start : end.start()], text.count("\n", 0, start) + 1)
    if around := " ".join((before + after).split()):
        grid.notes.append(Note(f"Skipped the text around the table: {quoted(around)}."))
    return grid


def _grid(text: str, line: int) -> Grid:
    rows: list[Row] = []
    underlined = set()
    for source in _ROW_END.split(text):
        if rows and _RULE.search(source):
            underlined.add(rows[-1].line)
        content = _RULE.sub("", source)
        blank_lines = content.removesuffix(content.lstrip()).count("\n")
        if (row := Row(line + blank_lines, _cells(content))).width:
            rows.append(row)
        line += source.count("\n")
    underlined -= {row.line for row in rows[-1:]}
    return Grid(rows, "&", underlined=underlined.pop() if len(underlined) == 1 else 0)


def _cells(source: str) -> list[str]:
    cells = []
    for cell in re.split(r"(?<!\\)&", source):
        span = _SPAN.search(cell)
        cells += [without_latex(_SPAN.sub("", cell))] + [""] * (int(span[1]) - 1 if span else 0)
    return cells
