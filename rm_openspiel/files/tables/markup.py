"""What Markdown and LaTeX print."""

import html
import re

GROUP = r"\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}"
OPTION = r"(?:\[[^\]\n]*\])?"

_FONTS = "text[a-z]*|math[a-z]*|bm|boldsymbol|emph|underline|overline|f?box|boxed|mbox|num|bf|it|rm"
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (rf"\\multirow{OPTION}{GROUP}(?:{GROUP}|\*)", ""),
        (rf"\\(?:[hv]?phantom|cellcolor|rowcolor|textcolor|color){OPTION}{GROUP}", ""),
        (rf"\\(?:diagbox|backslashbox){OPTION}{GROUP}{GROUP}", r"\1 / \2"),
        (r"(?<=\d)(?=\\[dt]?frac)", " "),  # 1½ must not become 11/2.
        (rf"\\(?:[dts]|nice)?frac\s*{GROUP}\s*{GROUP}", r"\1/\2"),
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
_EMPHASIS = re.compile(r"(\*\*?|__?|`)(.+)\1")
_TAGS_AND_ESCAPES = re.compile(r"</?(?:b|i|u|em|strong)>|\\(?=[-+$*_#.()])")


def without_latex(cell: str) -> str:
    for pattern, replacement in _REWRITES:
        cell = pattern.sub(replacement, cell)
    return " ".join(cell.split())


def without_markdown(cell: str) -> str:
    cell = cell.replace("**", "")
    if emphasised := _EMPHASIS.fullmatch(cell):
        cell = emphasised[2]
    if re.fullmatch(r"\$[^$]+\$", cell):
        return without_latex(cell)
    return html.unescape(_TAGS_AND_ESCAPES.sub("", cell))
