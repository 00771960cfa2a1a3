"""Draws a poker decision as the familiar grid of starting hands."""

import math
import textwrap
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from rm_openspiel.figures import Figure
from rm_openspiel.games.poker.strategy import HandStrategy

# Lightened from Okabe and Ito's palette, so that black labels stay legible.
_PASSIVE = {"fold": "#8FCBF0", "check": "#5CC1A5", "call": "#5CC1A5"}
_EMPTY, _FAINT = "#F2F2F2", "#999999"
_CELL = 0.55  # inches
_THINNEST = 0.06  # of a cell, so that a rare hand can still be seen
_MAX_LEGEND = 24  # actions


def hand_grid(strategy: HandStrategy) -> Figure:
    """Splits each class's cell among the actions, and fills it as high as the class's reach."""
    rows, columns = len(strategy.grid), len(strategy.grid[0])
    cell = _CELL * (13 / max(columns, 4)) ** 0.5
    size = max(cell * columns, 4) + 2.2, max(cell * rows, 1) + 0.9
    figure = Figure(figsize=size, layout="constrained")
    panel = figure.subplots()
    colours = _colours(strategy.actions)
    _fill(panel, strategy, colours)
    for y, row in enumerate(strategy.grid):
        for x, name in enumerate(row):
            colour = "black" if name in strategy.classes else _FAINT
            panel.text(x + 0.07, y + 0.09, name, color=colour, fontsize=9, va="top")
            if (play := strategy.classes.get(name)) and not math.isnan(play.ev):
                ev = f"{play.ev:z.{max(0, 2 - int(math.log10(max(strategy.pot, 1))))}f}"
                panel.annotate(ev, (x + 0.93, y + 0.93), fontsize=7, ha="right", va="bottom")

    panel.hlines(range(rows + 1), 0, columns, color="white", linewidth=1.5)
    panel.vlines(range(columns + 1), 0, rows, color="white", linewidth=1.5)
    panel.set(xlim=(0, columns), ylim=(rows, 0), aspect="equal", facecolor=_EMPTY)
    panel.set(xticks=[], yticks=[])
    panel.spines[:].set_visible(False)
    panel.set_title(textwrap.fill(strategy.title, int(8 * size[0])), loc="left", fontsize=11)
    caption = (
        "Width: how often an action is taken. Height: how often the hand gets here. Number: EV."
    )
    caption = textwrap.fill(strategy.caveat or caption, int(12 * size[0]))
    panel.set_xlabel(caption, loc="left", fontsize=8, color="#555555")
    if strategy.overall:
        _add_legend(figure, strategy.actions, strategy.overall.probabilities, colours)
    return figure


def _colours(actions: list[str]) -> list[Any]:
    """Blue folds, green checks and calls, and bets that redden as they grow."""
    bets = [action for action in actions if action not in _PASSIVE]
    shades = colormaps["YlOrRd"](np.linspace(0.7, 0.25, max(len(bets), 2))[: len(bets)][::-1])
    bets.sort(key=lambda bet: float(bet.split()[1]))
    colours = _PASSIVE | dict(zip(bets, map(tuple, shades), strict=True))
    return [colours[action] for action in actions]


def _fill(panel: Axes, strategy: HandStrategy, colours: list[Any]) -> None:
    fullest = max(strategy.presence.values(), default=1.0)
    for y, row in enumerate(strategy.grid):
        for x, name in enumerate(row):
            if name in strategy.classes:
                widths = np.array(strategy.classes[name].probabilities)
                height = max(strategy.presence[name] / fullest, _THINNEST)
                lefts = x + np.cumsum(widths) - widths
                panel.bar(lefts, -height, widths, y + 1, align="edge", color=colours, linewidth=0)


def _add_legend(
    figure: Figure, actions: list[str], shares: list[float], colours: list[Any]
) -> None:
    likeliest = np.sort(np.argsort(shares)[-_MAX_LEGEND:])
    handles = [Patch(color=colours[k], label=f"{actions[k]}: {shares[k]:.1%}") for k in likeliest]
    figure.legend(handles=handles, loc="outside right center", frameon=False)  # type: ignore[call-overload]
