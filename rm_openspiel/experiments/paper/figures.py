"""The paper's figures, drawn from our runs."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.drawing import style
from rm_openspiel.experiments.paper.runs import (
    CYCLING,
    GAMES,
    GAP_FLOOR,
    RESTART_PAIRS,
    RESTART_STEP,
    STEP_FREE,
    STEPPED,
    Findings,
    Series,
)
from rm_openspiel.figures import Figure

_EQUILIBRIUM = (1 / 12, 1 / 12), (1 / 3, 5 / 12)
_REFERENCE_RATE = 0.002


def draw_all(findings: Findings, directory: Path) -> list[str]:
    """Saves every figure as PNG and PDF, and returns their names."""

    def at_restart_step(game: str, algorithm: str) -> Series:
        return findings.series(game, algorithm, RESTART_STEP)

    figures = {
        "non_convergence": _non_convergence(findings),
        "cycles": _cycles(findings),
        "last_iterate": _four_games(findings.tuned, STEP_FREE + STEPPED, "last"),
        "restarts": _four_games(at_restart_step, RESTART_PAIRS, "last"),
        "restarts_semilog": _semilog(at_restart_step),
        "best_iterate": _four_games(findings.tuned, STEP_FREE + STEPPED, "best"),
    }
    for name, figure in figures.items():
        style.add_legend(figure)
        style.save_for_screen_and_print(figure, directory / name)
    return list(figures)


def _gaps(panel: Axes, algorithm: str, iterations: Ints, gaps: Floats) -> None:
    """The mean over instances, with a bootstrapped 95% confidence band if there are several."""
    line = style.line_of(algorithm)
    panel.plot(iterations, gaps.mean(axis=0), label=algorithm, **line)
    if len(gaps) > 1:
        weights = np.random.default_rng(0).multinomial(len(gaps), [1 / len(gaps)] * len(gaps), 1000)
        low, high = np.percentile(weights @ gaps / len(gaps), [2.5, 97.5], axis=0)
        panel.fill_between(iterations, low, high, color=line["color"], alpha=0.15, linewidth=0)
    panel.set(yscale="log", ylim=(GAP_FLOOR / 3, 10))


def _non_convergence(findings: Findings) -> Figure:
    figure, (panel,) = style.new_figure(1, 1, (6.5, 3.8))
    for algorithm in STEP_FREE:
        series = findings.tuned("3x3", algorithm)
        _gaps(panel, algorithm, series.iterations, series.last)
    panel.set(xscale="log", title=GAMES["3x3"], xlabel="Iterations")
    panel.set_ylabel("Duality gap of the last iterate")
    return figure


def _cycles(findings: Findings) -> Figure:
    figure, panels = style.new_figure(2, len(CYCLING), (10, 5.6))
    for column, algorithm in enumerate(CYCLING):
        tail = findings.tuned("3x3", algorithm).tail
        for player, name in enumerate("xy"):
            panel = panels[player * len(CYCLING) + column]
            first, second = tail[:, 3 * player], tail[:, 3 * player + 1]
            colour = style.line_of(algorithm)["color"]
            panel.plot(first, second, ".-", color=colour, markersize=4, linewidth=0.3)
            panel.plot(*_EQUILIBRIUM[player], "k*", markersize=9, label="equilibrium")
            panel.locator_params(nbins=5)
            panel.set(xlabel=f"${name}_1$", ylabel=f"${name}_2$")
        panels[column].set_title(f"{algorithm}, last {len(tail):,} iterates")
    return figure


def _four_games(
    series_of: Callable[[str, str], Series], algorithms: Sequence[str], kind: str
) -> Figure:
    figure, panels = style.new_figure(2, 2, (10, 6.6), sharey=True)
    for panel, (game, title) in zip(panels, GAMES.items(), strict=True):
        for algorithm in algorithms:
            series = series_of(game, algorithm)
            _gaps(panel, algorithm, series.iterations, getattr(series, kind))
        if kind == "best":
            panel.plot(series.iterations, series.iterations**-0.5, label="1/√T", **style.GUIDE)
        instances = f", mean of {len(series.last)}" if len(series.last) > 1 else ""
        panel.set(xscale="log", title=title + instances, xlabel="Iterations")
    for panel in panels[::2]:
        panel.set_ylabel(f"Duality gap of the {kind} iterate")
    return figure


def _semilog(series_of: Callable[[str, str], Series]) -> Figure:
    figure, panels = style.new_figure(1, 2, (10, 3.8), sharey=True)
    for panel, game in zip(panels, ("3x3", "random"), strict=True):
        ends = []
        for algorithm in RESTART_PAIRS:
            series = series_of(game, algorithm)
            _gaps(panel, algorithm, series.iterations, series.last[:1])
            ends.append(series.floor_at[0] or series.iterations[-1])
        steps = np.linspace(0, 1.1 * max(ends))
        label = f"$(1 - {_REFERENCE_RATE})^t$"
        panel.plot(steps, (1 - _REFERENCE_RATE) ** steps, label=label, **style.GUIDE)
        panel.set(
            xlim=(0, steps[-1]), title=f"{GAMES[game]}, η = {RESTART_STEP}", xlabel="Iterations"
        )
    panels[0].set_ylabel("Duality gap of the last iterate")
    return figure
