"""Plots of one run and of a comparison."""

import collections
import textwrap
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from rm_openspiel.experiments import style
from rm_openspiel.experiments.race import FLOOR
from rm_openspiel.experiments.style import require_figure_path
from rm_openspiel.files.writing_safely import PathLike
from rm_openspiel.solving.driver import Measurement
from rm_openspiel.solving.results import Result

__all__ = ["plot_comparison", "plot_run", "require_figure_path"]

# An algorithm, its label, and its measurements.
Curve = tuple[str, str, Sequence[Measurement]]

_MARKERS = "os^vDPX*"  # They tell apart the step sizes of one algorithm.
_AXES = {"iteration": "Iterations", "seconds": "Seconds, without set-up and evaluation"}


def plot_comparison(title: str, curves: Sequence[Curve], floor: float, directory: Path) -> None:
    for axis, name in ("iteration", "iterations"), ("seconds", "seconds"):
        style.save_for_screen_and_print(draw(title, curves, axis, floor), directory / name)


def plot_run(result: Result, path: PathLike) -> None:
    floor = FLOOR * result.sequence_form.scale.spread
    floor = min(floor, result.target or floor)
    curve = result.algorithm.split()[0], result.algorithm, result.history[1:] or result.history
    figure = draw(result.sequence_form.title, [curve], "iteration", floor)
    if result.iterate not in ("last", "average"):
        point = result.iterations, max(result.exploitability, floor)
        figure.axes[0].plot(*point, "k*", markersize=9, label=result.iterate)
        figure.legends.clear()
        style.add_legend(figure)
    style.save(figure, [path])


def draw(title: str, curves: Sequence[Curve], axis: str, floor: float) -> Figure:
    """The last and the average iterate side by side, on log-log axes, cut off at `floor`."""
    figure, panels = style.new_figure(1, 2, (10, 4.2), sharex=True, sharey=True)
    runs = collections.Counter(algorithm for algorithm, _, _ in curves)
    for panel, kind in zip(panels, ("last", "average"), strict=True):
        drawn: collections.Counter[str] = collections.Counter()
        for algorithm, label, points in curves:
            marked = runs[algorithm] > 1 or len(points) == 1
            panel.loglog(
                [getattr(point, axis) or 1 for point in points],
                np.maximum([getattr(point, kind) for point in points], floor or FLOOR),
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
