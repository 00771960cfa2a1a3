"""Curves of exploitability, of one run or of a comparison."""

import collections
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np

from rm_openspiel.drawing import style
from rm_openspiel.errors import unknown_name
from rm_openspiel.figures import Figure

# An algorithm, its label, and its `Measurement`s.
Curve = tuple[str, str, Sequence[Any]]

_LOWEST = 1e-17  # A logarithmic axis cannot show zero.
_MARKERS = "os^vDPX*"  # They tell apart the step sizes of one algorithm.
_AXES = {"iterations": "Iterations", "seconds": "Seconds, without set-up and evaluation"}


def mark_finish(figure: Figure, point: tuple[float, float], kind: str) -> None:
    figure.axes[0].plot(*point, "k*", markersize=9, label=kind)
    figure.legends.clear()
    style.add_legend(figure)


def draw(title: str, curves: Sequence[Curve], axis: str, floor: float) -> Figure:
    """The last and the average iterate side by side, on log-log axes, cut off at `floor`."""
    if axis not in _AXES:
        raise unknown_name("plot", axis, _AXES)
    figure, panels = style.new_figure(1, 2, (10, 4.2), sharex=True, sharey=True)
    runs = collections.Counter(algorithm for algorithm, _, _ in curves)
    for panel, kind in zip(panels, ("last", "average"), strict=True):
        drawn: collections.Counter[str] = collections.Counter()
        for algorithm, label, points in curves:
            marked = runs[algorithm] > 1 or len(points) == 1
            panel.loglog(
                [
                    (point.seconds if axis == "seconds" else point.iteration) or 1
                    for point in points
                ],
                np.maximum([getattr(point, kind) for point in points], floor or _LOWEST),
                label=style.literal(label),
                marker=_MARKERS[drawn[algorithm] % len(_MARKERS)] if marked else None,
                markevery=0.15 if len(points) > 1 else None,
                markersize=6,
                **style.line_of(algorithm),
            )
            drawn[algorithm] += 1
        panel.set(title=f"{kind.capitalize()} iterate", xlabel=_AXES[axis])
        panel.tick_params(axis="x", which="minor", labelbottom=False)  # They would overlap.
    low, high = panels[0].get_xlim()
    if low > 0 and high < 100 * low:  # Two decades, so that two ticks have labels.
        panels[0].set_xlim(high / 100, high)
    panels[0].set_ylabel("Exploitability (NashConv / players)")
    figure.suptitle(textwrap.fill(title, 100, max_lines=2), parse_math=False, fontsize=11)
    if curves:
        style.add_legend(figure)
    return figure
