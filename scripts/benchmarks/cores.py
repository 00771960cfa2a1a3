"""What the cores after the first add."""

import os
from unittest import mock

import rm_openspiel as rm
from benchmarks.timing import GAMES, RIVER, TURN, medians, seconds
from rm_openspiel.cli.printing.terminal import print_table
from rm_openspiel.digits import duration, ratio
from rm_openspiel.executors import usable_threads

_GAMES = {
    "River": RIVER,
    "Goofspiel 6": GAMES["Goofspiel 6"],
    "Leduc, three players": "leduc_poker(players=3)",
    "Turn": TURN,
    "Liar's dice 2x4": "liars_dice(numdice=2,dice_sides=4)",
    "phantom_ttt": "phantom_ttt",
}


def threading(repeats: int) -> None:
    """A cfr+ iteration on one thread, and on all."""
    threads = usable_threads()
    rows = [[name, *_row(spec, threads, repeats)] for name, spec in _GAMES.items()]
    print_table(["Game", "Sequences", "1 thread", f"{threads} threads", "Speed-up"], rows)


def _row(spec: str, threads: int, repeats: int) -> list[str]:
    solver = rm.CFRPlusSolver(spec)
    solver.run(0)  # It compiles.
    solver.run(iterations := 3 * solver.engine.batch_size)

    def on(count: int) -> float:
        with mock.patch.dict(os.environ, RM_OPENSPIEL_THREADS=str(count)):
            return seconds(lambda: solver.run(iterations)) / iterations

    one, many = medians({"one": lambda: on(1), "many": lambda: on(threads)}, 3 * repeats).values()
    return [f"{sum(solver.form.shape):,}", duration(one), duration(many), ratio(one / many)]
