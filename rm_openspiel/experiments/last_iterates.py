"""Every last-iterate method against products with the payoff matrix, on five games."""

import dataclasses
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from rm_openspiel.conversion import to_sequence_form
from rm_openspiel.drawing import style
from rm_openspiel.experiments.sweeps import Record
from rm_openspiel.solving.catalogue import SOLVERS, make_solver

GAMES: dict[str, Any] = {
    "10×15 matrix": np.random.default_rng(0).normal(size=(10, 15)),
    "Goofspiel 5": "goofspiel(num_cards=5,imp_info=True,points_order=descending)",
    "Liar's dice 4": "liars_dice(dice_sides=4)",
    "Leduc": "leduc_poker",
    "River": "universal_poker(betting=nolimit,numPlayers=2,numRounds=4,blind=250 250,"
    "firstPlayer=2 1 1 1,numSuits=4,numRanks=13,numHoleCards=2,numBoardCards=0 3 1 1,"
    "stack=20000 20000,bettingAbstraction=fcpa,boardCards=4s8hTc9h2s)",
}
METHODS = (
    *("exrm+", "rs-exrm+", "sprm+", "rs-sprm+", "eg", "og"),
    *("ada-exrm+", "rtcfr+", "ireg-prm+", "mmd", "pcfr+"),
)
FULL, QUICK = 20_000, 200  # products
SOLVED, FLOOR = 1e-9, 1e-12


@dataclasses.dataclass(frozen=True)
class Run:
    """A sweep's task. One player's utilities are one product, and so is a rule's own measuring."""

    game: str
    algorithm: str
    products: int

    def settings(self) -> Record:
        return {"task": "last iterate", **dataclasses.asdict(self)}

    def __call__(self) -> Record:
        solver = make_solver(self.algorithm, to_sequence_form(GAMES[self.game]))
        points: list[tuple[int, float]] = []
        while not points or (points[-1][0] < self.products and points[-1][1] > FLOOR):
            stride = solver.iteration // 50
            if points:  # No further than the budget, at the cost of an iteration so far.
                spent = points[-1][0]
                stride = min(stride, (self.products - spent) * solver.iteration // spent)
            solver.run(max(1, stride))
            last, _ = solver.engine.measure()
            points.append((int(solver.engine.state.counters["products"][0]), last.exploitability))
        return {"curve": points}


def plan(products: int) -> list[Run]:
    return [
        Run(game, algorithm, products)
        for game, source in GAMES.items()
        for algorithm in METHODS
        if SOLVERS[algorithm].only_form != "normal" or isinstance(source, np.ndarray)
    ]


def table(runs: Sequence[Run], records: Sequence[Record]) -> list[list[str]]:
    """A row for each method: the products it took to be solved, or else its last exploitability."""
    cells = {}
    for run, record in zip(runs, records, strict=True):
        solved = next((spent for spent, figure in record["curve"] if figure <= SOLVED), None)
        last = f"{record['curve'][-1][1]:.1e}".replace("-0", "-").replace("+0", "")
        cells[run.algorithm, run.game] = f"{solved:,}" if solved else f"({last})"
    return [[name, *(cells.get((name, game), "–") for game in GAMES)] for name in METHODS]


def draw(runs: Sequence[Run], records: Sequence[Record], stem: Path) -> None:
    figure, panels = style.new_figure(2, 3, (12, 7))
    for panel, game in zip(panels, GAMES, strict=False):
        for run, record in zip(runs, records, strict=True):
            if run.game == game:
                products, figures = np.transpose(record["curve"])
                label = run.algorithm + " (to a QRE, not to Nash)" * (run.algorithm == "mmd")
                line = style.line_of(run.algorithm)
                panel.loglog(products, np.maximum(figures, FLOOR), label=label, **line)
        panel.set(title=game, xlabel="Products with the payoff matrix")
    for panel in panels[::3]:
        panel.set_ylabel("Exploitability of the last iterate")
    panels[-1].axis("off")
    lines = panels[0].get_legend_handles_labels()
    panels[-1].legend(*lines, loc="center", frameon=False, handlelength=4)
    style.save_for_screen_and_print(figure, stem)
