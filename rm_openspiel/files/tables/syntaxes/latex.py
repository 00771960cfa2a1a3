"""LaTeX tables and matrices."""

import re

from rm_openspiel.errors import GameError
from rm_openspiel.files.labelled import Note
from rm_openspiel.files.tables.vocabulary.grid import Grid, Row, quoted

_GROUP = r"\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}"
_OPTION = r"(?:\[[^\]\n]*\])?"
_BEGIN = re.compile(
    rf"\\begin\{{(?:(?:tabular[x*y]\}}{_GROUP}|(?:tabular|array|longtable)\}})\s*{_OPTION}{_GROUP}"
    rf"|game\}}{_GROUP}{_GROUP}(?:{_OPTION}){{3}}|(?:[pbBvV]|small)?matrix\*?\}}{_OPTION})"
)
_END = re.compile(r"\\end\{(?:tabular|array|longtable|game|\w*matrix)[^}]*\}")
_BORDERED = re.compile(rf"\\k?bordermatrix\s*{_GROUP}")
_FACTOR = re.compile(r"(?:[-\d]|\\[dt]?frac\{\w+\}\{\w+\}|\\cdot|\\times) *(?:\\left.)? *$")
_POWER = re.compile(r" *(?:\\right.)? *['^]")
_COMMENT = re.compile(r"(?<!\\)%.*")
_ROW_END = re.compile(r"\\\\\*?(?:\[[-\d.]+\s*[a-z]{2}\])?|\\tabularnewline|\\cr\b")
_RULE = re.compile(
    rf"\\(?:hline|toprule|midrule|bottomrule|addlinespace){_OPTION}"
    rf"|\\(?:cline|cmidrule|hhline)(?:\(\w*\))?{_GROUP}"
)
_SPAN = re.compile(rf"\\multicolumn\s*\{{(\d{{1,3}})\}}\s*{_GROUP}")
_FONTS = "text[a-z]*|math[a-z]*|bm|boldsymbol|emph|underline|overline|f?box|boxed|mbox|num|bf|it|rm"
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (rf"\\multirow{_OPTION}{_GROUP}(?:{_GROUP}|\*)", ""),
        (rf"\\(?:[hv]?phantom|cellcolor|rowcolor|textcolor|color){_OPTION}{_GROUP}", ""),
        (rf"\\(?:diagbox|backslashbox){_OPTION}{_GROUP}{_GROUP}", r"\1 / \2"),
        (r"(?<=\d)(?=\\[dt]?frac)", " "),  # 1½ must not become 11/2.
        (rf"\\(?:[dts]|nice)?frac\s*{_GROUP}\s*{_GROUP}", r"\1/\2"),
        (r"\\[dt]?frac\s*(\d)(\d)", r"\1/\2"),
        (r"\\(min|max)(?![a-z])", r"\1"),
        (r"\^\{?(?:\*|\\ast|\\star)\}?", "*"),
        (r"\\pounds\b", "£"),
        (r"\\euro\b", "€"),
        (rf"\\(?:{_FONTS}|left|right|displaystyle|bfseries)\b|\\[()!]|(?<!\\)[${{}}]", ""),
        (r"\\[,;: ]|\\q?quad\b|~", " "),
        (r"\\([$%&#_{}])", r"\1"),
        (r"^\s*(?:--?|−)\s*(?=[\d.$])", "-"),
    )
]


def latex_grid(text: str) -> Grid | None:
    """The table, if the text is LaTeX: an environment, or just its rows."""
    if "\\" not in text:
        return None
    bare = _BORDERED.sub(r"\\begin{matrix}\1\\end{matrix}", _COMMENT.sub("", text))
    starts = list(_BEGIN.finditer(bare))
    if not starts and not re.search(r"(?m)^[^&\n]*&.*\\\\\s*(\\hline\s*)?$", bare):
        return None
    if len(starts) > 1:
        raise GameError(f"The file has {len(starts)} LaTeX tables. Keep only the payoffs' table.")
    start = starts[0].end() if starts else 0
    end = _END.search(bare, start)
    if starts and not end:
        raise GameError("The LaTeX table has no \\end. Is the file cut short?")
    if (
        starts
        and end
        and (_FACTOR.search(bare[: starts[0].start()][-80:]) or _POWER.match(bare, end.end()))
    ):
        raise GameError("The matrix is multiplied or transposed. Write out the payoffs themselves.")

    rows: list[Row] = []
    rules, line = set(), bare.count("\n", 0, start) + 1
    for source in _ROW_END.split(bare[start : end and end.start()]):
        if rows and _RULE.search(source):
            rules.add(rows[-1].line)
        content = _RULE.sub("", source)
        lead = content[: len(content) - len(content.lstrip())].count("\n")
        if (row := Row(line + lead, _cells(content))).stop:
            rows.append(row)
        line += source.count("\n")
    rules -= {row.line for row in rows[-1:]}
    around = bare[: starts[0].start()] + bare[end.end() :] if starts and end else ""
    around = " ".join(around.split())
    notes = (Note(f"Skipped the text around the table: {quoted(around)}."),) if around else ()
    return Grid(rows, "&", notes, ruled=rules.pop() if len(rules) == 1 else 0, printed=True)


def _cells(source: str) -> list[str]:
    cells = []
    for cell in re.split(r"(?<!\\)&", source):
        span = _SPAN.search(cell)
        cells += [plain_text(_SPAN.sub("", cell))] + [""] * (int(span[1]) - 1 if span else 0)
    return cells


def plain_text(cell: str) -> str:
    """What a piece of LaTeX prints."""
    for pattern, replacement in _REWRITES:
        cell = pattern.sub(replacement, cell)
    return " ".join(cell.split())
