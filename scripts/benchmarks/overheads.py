"""What surrounds the iterations: loading, walking, starting up and verifying."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from unittest import mock

import numpy as np
import pyspiel
from open_spiel.python.policy import TabularPolicy, python_policy_to_pyspiel_policy

import rm_openspiel as rm
from benchmarks.timing import GAMES, medians, seconds
from rm_openspiel.cli.printing.terminal import print_table
from rm_openspiel.digits import duration, ratio
from rm_openspiel.games.walked import form as walked_form

_SOLVE = [sys.executable, str(Path(__file__).parent.parent / "solve.py")]


def walk(repeats: int) -> None:
    """Walking Liar's dice 6, against constructing pyspiel.CFRPlusSolver."""
    game = pyspiel.load_game(GAMES["Liar's dice 6"])

    def on_one_core() -> None:
        with mock.patch.object(walked_form, "usable_cores", lambda: 1):
            rm.to_sequence_form(game)

    trials = {
        "pyspiel.CFRPlusSolver(game)": lambda: seconds(lambda: pyspiel.CFRPlusSolver(game)),
        "to_sequence_form(game)": lambda: seconds(lambda: rm.to_sequence_form(game)),
        "  on one core": lambda: seconds(on_one_core),
        "  its calls into pyspiel alone": lambda: seconds(lambda: _bare_walk(game)),
    }
    _print_against_first(medians(trials, 2 * repeats - 1))


def _bare_walk(game: pyspiel.Game) -> None:
    """Asks what any walk from Python must ask, and records nothing."""
    stack, terminal = [game.new_initial_state()], int(pyspiel.PlayerId.TERMINAL)
    while stack:
        state = stack.pop()
        if (player := state.current_player()) == terminal:
            state.returns()
            continue
        if player >= 0:
            state.information_state_string()
        *others, last = state.legal_actions()
        stack += map(state.child, others)
        state.apply_action(last)
        stack.append(state)


def evaluation(repeats: int) -> None:
    """Scoring a TabularPolicy on a built form of Liar's dice 6, against pyspiel.exploitability."""
    form = rm.to_sequence_form(GAMES["Liar's dice 6"])
    policy = TabularPolicy(form.game).copy_with_noise(1, 1, np.random.RandomState(0))
    native = python_policy_to_pyspiel_policy(policy)
    expected = pyspiel.exploitability(form.game, native)
    np.testing.assert_allclose(rm.evaluate(form, policy).exploitability, expected)
    trials = {
        "evaluate": lambda: seconds(lambda: rm.evaluate(form, policy)),
        "pyspiel.exploitability": lambda: seconds(
            lambda: pyspiel.exploitability(form.game, native)
        ),
    }
    _print_against_first(medians(trials, repeats))


def startup(repeats: int) -> None:
    """A whole process that solves Kuhn poker, against one that only imports."""
    kuhn = [*_SOLVE, "--game=kuhn_poker"]

    def first_run() -> float:
        with tempfile.TemporaryDirectory() as cache:
            return seconds(lambda: _run(kuhn, NUMBA_CACHE_DIR=cache))

    _run(kuhn)
    imports = [sys.executable, "-c", "import pyspiel, numpy, scipy.sparse, absl.app"]
    trials = {
        "imports": lambda: seconds(lambda: _run(imports)),
        "solve.py": lambda: seconds(lambda: _run(kuhn)),
    }
    _print_against_first(medians(trials, 3 * repeats) | medians({"first run": first_run}, repeats))


def end_to_end(repeats: int) -> None:
    """`solve.py --target=1e-9 --json` as a whole process: walk and verification included."""

    def row(name: str) -> list[str]:
        command, results = [*_SOLVE, f"--game={GAMES[name]}", "--target=1e-9", "--json"], []
        trial = {name: lambda: seconds(lambda: results.append(json.loads(_run(command))))}
        whole = medians(trial, repeats)[name]
        solving = float(np.median([result["seconds"] for result in results]))
        figure = f"{results[0]['exploitability']:.0e}"
        return [name, results[0]["evaluator"], figure, duration(solving), duration(whole)]

    header = ["Game", "Evaluator", "Exploitability", "Solving", "Whole process"]
    print_table(header, [row(name) for name in GAMES], left=2)


def table_loading(repeats: int) -> None:
    """Loading a 2,000×2,000 CSV file, against numpy.loadtxt."""
    with tempfile.TemporaryDirectory() as directory:
        path = Path(directory) / "payoffs.csv"
        np.savetxt(path, np.random.default_rng(0).normal(size=(2000, 2000)), "%.6f", ",")
        trials = {
            "numpy.loadtxt": lambda: seconds(lambda: np.loadtxt(path, delimiter=",")),
            "to_normal_form": lambda: seconds(lambda: rm.to_normal_form(path)),
            "load_game": lambda: seconds(lambda: rm.load_game(path)),
        }
        _print_against_first(medians(trials, repeats))


def _run(command: list[str], **environment: str) -> bytes:
    environment = os.environ | environment
    return subprocess.run(command, check=True, capture_output=True, env=environment).stdout


def _print_against_first(times: dict[str, float]) -> None:
    peer = next(iter(times.values()))
    rows = [[name, duration(time), ratio(time / peer)] for name, time in times.items()]
    print_table(["", "Time", "Relative"], rows)
