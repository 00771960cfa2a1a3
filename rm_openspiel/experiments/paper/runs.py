"""The paper's experiments, as a sweep. Its figures are duality gaps: twice the exploitability."""

import dataclasses
import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.conversion import to_normal_form
from rm_openspiel.experiments.sweeps import Record
from rm_openspiel.games.normal_form import NormalForm
from rm_openspiel.solving.catalogue import make_solver
from rm_openspiel.spiel.registry import PAPER_GOOFSPIEL

# The paper's matrix holds losses.
HARD_3X3 = -np.array([[3.0, 0, -3], [0, 3, -4], [0, 0, 1]])

GAMES = {
    "3x3": "3×3 game",
    "kuhn": "Kuhn poker",
    "goofspiel": "Goofspiel",
    "random": "Random 10×15",
}
CYCLING = ("rm+", "alt-rm+", "prm+")
STEP_FREE = (*CYCLING, "alt-prm+")
STEPPED = ("exrm+", "sprm+", "eg", "og")
RESTART_PAIRS = ("exrm+", "rs-exrm+", "sprm+", "rs-sprm+")
STEP_SIZES = (1.0, 1e-1, 1e-2, 1e-3, 1e-4)
RESTART_STEP = 0.05
GAP_FLOOR = 1e-10
TAIL = 2000  # the last iterates kept of a cycling algorithm

_CHUNK = 500


class Size(NamedTuple):
    iterations: int
    goofspiel_iterations: int
    random_games: int


FULL = Size(100_000, 100_000, 25)
QUICK = Size(10_000, 300, 3)


@dataclasses.dataclass(frozen=True)
class Experiment:
    """A sweep's task: one run with the gap measured at every iteration."""

    game: str
    seed: int
    algorithm: str
    step_size: float | None
    iterations: int

    def settings(self) -> Record:
        return {"task": "experiment", **dataclasses.asdict(self)}

    def __call__(self) -> Record:
        form = game_form(self.game, self.seed)
        solver = make_solver(self.algorithm, form, step_size=self.step_size)
        gaps, tail = np.full(self.iterations, GAP_FLOOR), []
        keeps_tail = self.game == "3x3" and self.algorithm in CYCLING
        while (done := solver.iteration) < self.iterations:
            tail_start = self.iterations - (TAIL if keeps_tail else 0)
            chunk = 2 * solver.trace(max(1, min(_CHUNK, tail_start - done)))
            gaps[done : solver.iteration] = np.maximum(chunk, GAP_FLOOR)
            if done >= tail_start:
                tail.append(np.concatenate(solver.current_strategies()).tolist())
            elif len(chunk) == _CHUNK and chunk.max() < GAP_FLOOR:
                break  # It has settled below the floor.

        kept, floored = sample_points(self.iterations) - 1, gaps <= GAP_FLOOR
        return {
            "last": gaps[kept].tolist(),
            "best": np.minimum.accumulate(gaps)[kept].tolist(),
            "floor_at": int(floored.argmax()) + 1 if floored.any() else None,
            "tail": tail,
        }


@functools.cache
def game_form(game: str, seed: int = 0) -> NormalForm:
    if game == "random":
        return to_normal_form(np.random.default_rng(seed).normal(size=(10, 15)))
    return to_normal_form(
        {"3x3": HARD_3X3, "kuhn": "kuhn_poker", "goofspiel": PAPER_GOOFSPIEL}[game]
    )


def sample_points(iterations: int) -> Ints:
    """The iterations that are kept: enough for a logarithmic axis and for a linear one."""
    points = np.geomspace(1, iterations, 500)
    return np.unique(np.rint(points).astype(np.int64))


def plan(size: Size) -> list[Experiment]:
    """Every run, the slowest game first so that workers finish together."""
    methods: list[tuple[str, float | None]] = [(algorithm, None) for algorithm in STEP_FREE]
    methods += [(algorithm, step) for algorithm in STEPPED for step in STEP_SIZES]
    methods += [(algorithm, RESTART_STEP) for algorithm in RESTART_PAIRS]
    games = [("goofspiel", 0), ("kuhn", 0), ("3x3", 0)]
    games += [("random", seed) for seed in range(size.random_games)]
    lengths = dict.fromkeys(GAMES, size.iterations) | {"goofspiel": size.goofspiel_iterations}
    return [Experiment(*game, *method, lengths[game[0]]) for game in games for method in methods]


class Series(NamedTuple):
    """One algorithm at one step size, with a row for each instance of a game."""

    step_size: float | None
    iterations: Ints
    last: Floats
    best: Floats
    floor_at: list[int | None]
    tail: Floats  # of the first instance: (iterates, 6), both players' strategies


class Findings:
    """A finished sweep, by game, algorithm and step size."""

    def __init__(self, experiments: Sequence[Experiment], records: Sequence[Record]) -> None:
        self._runs = list(zip(experiments, records, strict=True))

    def series(self, game: str, algorithm: str, step_size: float | None) -> Series:
        wanted = game, algorithm, step_size
        runs = [(e, r) for e, r in self._runs if (e.game, e.algorithm, e.step_size) == wanted]
        return Series(
            step_size,
            sample_points(runs[0][0].iterations),
            np.array([record["last"] for _, record in runs]),
            np.array([record["best"] for _, record in runs]),
            [record["floor_at"] for _, record in runs],
            np.array(runs[0][1]["tail"]),
        )

    def tuned(self, game: str, algorithm: str) -> Series:
        """At the step size with the least final mean gap; on a tie, the one that fell sooner."""
        if algorithm in STEP_FREE:
            return self.series(game, algorithm, None)
        return min(
            (self.series(game, algorithm, step) for step in STEP_SIZES),
            key=lambda series: (series.last[:, -1].mean(), np.log(series.last.mean(axis=0)).sum()),
        )
