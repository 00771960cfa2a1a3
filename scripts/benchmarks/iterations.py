"""The cost of one iteration, against other implementations of the same rule."""

import collections
import contextlib
import importlib.util
import io
import itertools
import os
import statistics
import tempfile
from collections.abc import Callable
from typing import Any
from unittest import mock

import numpy as np
import pyspiel

import rm_openspiel as rm
from benchmarks import plain_numpy
from benchmarks.timing import GAMES, medians, seconds
from rm_openspiel.cli.printing.terminal import print_table
from rm_openspiel.digits import duration, ratio
from rm_openspiel.experiments.comparison import PAPER
from rm_openspiel.solving.catalogue import SOLVERS

_STEP = 0.1
# The iterations timed, from the start. OpenSpiel's get cheaper as it prunes unplayed branches.
_TREE_ITERATIONS = {"Leduc": 100, "Goofspiel 5": 50, "Liar's dice 6": 20}
_OUR_ITERATIONS = 2000


def against_numpy(repeats: int) -> None:
    """An iteration on Kuhn poker's 27×64 matrix, against a plain NumPy loop."""
    form = rm.to_normal_form("kuhn_poker")
    rows = [_numpy_row(SOLVERS[name], form, repeats) for name in PAPER]
    print_table(["Algorithm", "Ours", "NumPy", "Speed-up"], rows)


def _numpy_row(method: Any, form: rm.NormalForm, repeats: int) -> list[str]:
    def ours() -> Any:
        return method(form, step_size=_STEP if method.takes_step_size() else None)

    def theirs(iterations: int) -> Any:
        loop = plain_numpy.iterates(method.algorithm, form.matrix, _STEP)
        return collections.deque(itertools.islice(loop, iterations), maxlen=1)[0]

    check = ours()
    check.run(20)
    for mine, plain in zip(check.current_strategies(), theirs(20), strict=True):
        np.testing.assert_allclose(mine, plain, atol=1e-6)
    times = medians(
        {
            "ours": lambda: _per_iteration(ours()),
            "numpy": lambda: seconds(lambda: theirs(_OUR_ITERATIONS)) / _OUR_ITERATIONS,
        },
        repeats,
    )
    return [method.algorithm, *map(duration, times.values()), ratio(times["numpy"] / times["ours"])]


def against_openspiel(repeats: int) -> None:
    """A cfr+ iteration, against pyspiel.CFRPlusSolver."""
    _on_trees(
        "cfr+",
        "OpenSpiel",
        lambda game: pyspiel.CFRPlusSolver(game).evaluate_and_update_policy,
        repeats,
    )


def with_three_players(repeats: int) -> None:
    """A cfr+ iteration on three-player Leduc, against pyspiel.CFRPlusSolver."""
    form = rm.to_sequence_form("leduc_poker(players=3)")
    ours, theirs = rm.CFRPlusSolver(form), pyspiel.CFRPlusSolver(form.game)
    ours.run(0)  # It compiles.
    trials = {
        "ours": lambda: seconds(lambda: ours.run(100)) / 100,
        "theirs": lambda: seconds(theirs.evaluate_and_update_policy),
    }
    mine, peer = medians(trials, repeats).values()
    print_table(
        ["Ours", "OpenSpiel", "Speed-up"], [[*map(duration, (mine, peer)), ratio(peer / mine)]]
    )


def against_liteefg(repeats: int) -> None:
    """A pcfr+ iteration, against LiteEFG's."""
    if not importlib.util.find_spec("LiteEFG"):
        print("Skipped: LiteEFG is not installed.")
        return
    _on_trees("pcfr+", "LiteEFG", lambda game: liteefg_step(game, "PCFR"), repeats)


def liteefg_step(game: pyspiel.Game, baseline: str) -> Callable[[], None]:
    """What runs an iteration of one of LiteEFG's baselines."""
    library = importlib.import_module("LiteEFG")
    # LiteEFG writes each game to a file under the home directory, and prints as it goes.
    with (
        tempfile.TemporaryDirectory() as home,
        mock.patch.dict(os.environ, HOME=home),
        contextlib.redirect_stdout(io.StringIO()),
    ):
        environment = library.OpenSpielEnv(game, traverse_type="Enumerate")
        graph = importlib.import_module(f"LiteEFG.baselines.{baseline}").graph()
        environment.set_graph(graph)

    def step() -> None:
        graph.update_graph(environment)
        environment.update_strategy(graph.current_strategy())

    return step


def _on_trees(algorithm: str, peer: str, start_peer: Callable[[Any], Any], repeats: int) -> None:
    def race(name: str) -> tuple[float, float]:
        form, iterations = rm.to_sequence_form(GAMES[name]), _TREE_ITERATIONS[name]

        def theirs() -> float:
            step = start_peer(form.game)
            return seconds(lambda: [step() for _ in range(iterations)]) / iterations

        times = medians(
            {"ours": lambda: _per_iteration(rm.make_solver(algorithm, form)), peer: theirs}, repeats
        )
        return times["ours"], times[peer]

    results = {name: race(name) for name in _TREE_ITERATIONS}
    rows = [[name, duration(a), duration(b), ratio(b / a)] for name, (a, b) in results.items()]
    mean = statistics.geometric_mean(b / a for a, b in results.values())
    print_table(
        ["Game", "Ours", peer, "Speed-up"], [*rows, ["Geometric mean", "", "", ratio(mean)]]
    )


def _per_iteration(solver: Any) -> float:
    solver.run(0)  # It compiles.
    return seconds(lambda: solver.run(_OUR_ITERATIONS)) / _OUR_ITERATIONS
