"""HTML for notebooks, in which all text stays text."""

import html
from collections.abc import Iterable, Sequence

from rm_openspiel.plain_text import printable

# Notebooks typeset what looks like LaTeX, unless it is in one of these classes.
_VERBATIM = 'class="tex2jax_ignore mathjax_ignore"'


def table(header: Sequence[str], rows: Iterable[Sequence[str]], left: int = 1) -> str:
    """The first `left` columns align left."""

    def line(tag: str, cells: Sequence[str]) -> str:
        sides = ("left" if k < left else "right" for k in range(len(cells)))
        texts = map(_escaped, cells)
        pairs = zip(sides, texts, strict=True)
        return (
            "<tr>"
            + "".join(
                f'<{tag} style="text-align:{s};white-space:pre-wrap">{t}</{tag}>' for s, t in pairs
            )
            + "</tr>"
        )

    head = f"<thead>{line('th', header)}</thead>" if header else ""
    return f"<table {_VERBATIM}>{head}<tbody>{''.join(line('td', r) for r in rows)}</tbody></table>"


def facts(pairs: Iterable[Sequence[str]]) -> str:
    return table((), pairs, left=2)


def paragraphs(texts: Iterable[str]) -> str:
    return "".join(f"<p {_VERBATIM}>{_escaped(text)}</p>" for text in texts)


def preformatted(lines: Iterable[str]) -> str:
    text = "\n".join(map(_escaped, lines))
    return f'<pre style="font-family:monospace;white-space:pre">{text}</pre>'


def _escaped(text: str) -> str:
    """Each dollar stands in an element of its own, so that no two enclose anything."""
    return html.escape(printable(text)).replace("$", "<span>$</span>")
