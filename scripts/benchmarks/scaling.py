"""Time and memory as games grow. Each game runs once, in a process of its own."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import rm_openspiel as rm
from benchmarks.timing import GAMES, medians, peak_bytes, seconds
from rm_openspiel.cli.printing.terminal import print_table
from rm_openspiel.digits import duration
from rm_openspiel.kernels.problem import all_utilities

_GAMES = {
    **{name: GAMES[name] for name in ("Goofspiel 5", "Liar's dice 6", "Goofspiel 6")},
    "Goofspiel 5, shuffled": "goofspiel(num_cards=5,imp_info=True)",
    "Battleship 4x2": GAMES["Battleship 3x2"].replace("width=3", "width=4"),
}
_ITERATIONS = 100


def growth(repeats: int) -> None:
    """The walk, a cfr+ iteration, the peak memory, and the rate at which a product moves bytes."""
    rows = []
    for name, spec in _GAMES.items():
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
            rows.append([name, *fresh.submit(_measure, spec, repeats).result()])
    header = ["Game", "Histories", "Sequences", "Walk", "Iteration", "Peak memory"]
    print_table([*header, "Product", "Plain copy"], rows)


def _measure(spec: str, repeats: int) -> list[str]:
    form = rm.to_sequence_form(spec)  # On one core, so that one process holds all the memory.
    solver = rm.CFRPlusSolver(form)
    solver.run(0)  # It compiles.
    iteration = seconds(lambda: solver.run(_ITERATIONS)) / _ITERATIONS
    peak = peak_bytes()
    sizes = [f"{form.histories:,}", f"{sum(form.shape):,}"]
    times = [duration(form.walk_seconds), duration(iteration)]
    return [*sizes, *times, f"{peak / 1e6:,.0f} MB", *_bandwidths(form, repeats)]


def _bandwidths(form: rm.SequenceForm, repeats: int) -> list[str]:
    """Both players' products with every sequence in play, and a copy that moves as many bytes."""
    plan, out = np.ones((2, sum(form.shape)))
    streamed = [
        a for o in form.problem.operator.sides for a in (o.slices, o.rows, o.columns, o.values)
    ]
    size = sum(array.nbytes for array in (*streamed, plan, out))
    source, target = np.ones((2, size // 16))
    trials = {
        "product": lambda: seconds(lambda: all_utilities(form.problem, plan, out)),
        "copy": lambda: seconds(lambda: np.copyto(target, source)),
    }
    return [f"{size / time / 1e9:.1f} GB/s" for time in medians(trials, 5 * repeats).values()]
