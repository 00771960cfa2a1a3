"""The look that all figures share."""

import os
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes

from rm_openspiel.errors import GameError
from rm_openspiel.figures import Figure
from rm_openspiel.files.writing_safely import PathLike, replacing, require_writable
from rm_openspiel.plain_text import printable

# Okabe and Ito's colour-blind-safe palette, less its yellow, which is faint on white.
_ORANGE, _SKY, _GREEN, _BLUE = "#E69F00", "#56B4E9", "#009E73", "#0072B2"
_RED, _PINK, _BLACK, _GREY = "#D55E00", "#CC79A7", "#000000", "#777777"

# A colour is a family of algorithms, and the line style tells its members apart.
LINES: dict[str, tuple[str, Any]] = {
    "rm+": (_ORANGE, "-"),
    "alt-rm+": (_ORANGE, "--"),
    "cfr+": (_ORANGE, "-."),
    "cfr": (_ORANGE, ":"),
    "prm+": (_SKY, "-"),
    "alt-prm+": (_SKY, "--"),
    "pcfr+": (_SKY, "-."),
    "dcfr": (_SKY, ":"),
    "lcfr": (_PINK, ":"),
    "dcfr+": (_BLUE, ":"),
    "pdcfr+": (_BLUE, "-."),
    "sapcfr+": (_GREEN, "-."),
    "exrm+": (_BLUE, "-"),
    "rs-exrm+": (_BLUE, "--"),
    "sprm+": (_GREEN, "-"),
    "rs-sprm+": (_GREEN, "--"),
    "eg": (_PINK, "-"),
    "og": (_PINK, "--"),
    "ada-exrm+": (_BLACK, "-."),
    "rtcfr+": (_RED, ":"),
    "ireg-prm+": (_ORANGE, (0, (8, 1))),
    "mmd": (_GREY, ":"),
    "auto": (_RED, "-"),
    "rs-rm+": (_RED, "--"),
    "rs-cfr+": (_RED, "-."),
    "openspiel-cfr": (_BLACK, "-"),
    "openspiel-cfr+": (_BLACK, "--"),
    "openspiel-python-cfr": (_GREY, "-"),
    "openspiel-python-dcfr": (_GREY, "--"),
}
_OTHER_COLOURS = (_ORANGE, _SKY, _GREEN, _BLUE, _RED, _PINK)
# The extragradient pair would often vanish under the optimistic pair.
_WIDE = ("auto", "exrm+", "rs-exrm+")
GUIDE: dict[str, Any] = {"color": _BLACK, "linestyle": ":", "linewidth": 1.4}

_SUFFIXES = (".png", ".pdf", ".svg")


def literal(label: str) -> str:
    """A user's text for a legend, which would parse dollars and hide a leading underscore."""
    return " " * label.startswith("_") + printable(label).replace("$", r"\$")


def line_of(algorithm: str) -> dict[str, Any]:
    # An algorithm that is not listed gets a line of its own, and always the same.
    number = zlib.crc32(algorithm.encode())
    other = _OTHER_COLOURS[number % len(_OTHER_COLOURS)], (0, (3 + number % 5, 1, 1, 1, 1, 1))
    colour, dashes = LINES.get(algorithm, other)
    width = 2.4 if algorithm in _WIDE else 1.3
    return {"color": colour, "linestyle": dashes, "linewidth": width}


def new_figure(
    rows: int, columns: int, size: tuple[float, float], **sharing: Any
) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=size, layout="constrained")
    panels = list(figure.subplots(rows, columns, squeeze=False, **sharing).flat)
    for panel in panels:
        panel.grid(color="#E6E6E6", linewidth=0.6)
        panel.set_axisbelow(True)
        panel.spines[["top", "right"]].set_visible(False)
    return figure, panels


def add_legend(figure: Figure) -> None:
    """One legend for all panels, beside them so that it hides nothing."""
    lines: dict[str, Any] = {}
    for panel in figure.axes:
        handles, labels = panel.get_legend_handles_labels()
        lines.update(zip(labels, handles, strict=True))
    figure.legend(
        lines.values(),
        lines.keys(),
        loc="outside right center",  # type: ignore[call-overload]
        frameon=False,
        handlelength=3,
        ncols=1 + len(lines) // 18,
    )


def require_figure_path(path: PathLike) -> None:
    if Path(path).suffix.lower() not in _SUFFIXES:
        raise GameError(f"Cannot draw to {os.fspath(path)}. Use {', '.join(_SUFFIXES)}.")
    require_writable(path)


def save(figure: Figure, paths: Iterable[PathLike]) -> None:
    for path in paths:
        with replacing(path, binary=True) as file:
            figure.savefig(file, format=Path(path).suffix[1:].lower(), dpi=150)


def save_for_screen_and_print(figure: Figure, stem: Path) -> None:
    save(figure, [stem.with_suffix(".png"), stem.with_suffix(".pdf")])
