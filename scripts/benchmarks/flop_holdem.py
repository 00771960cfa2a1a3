"""Flop Hold'em, and networks on large games."""

import json
import time
from typing import Any

import numpy as np

import rm_openspiel as rm
from benchmarks.timing import SOLVE, afresh, gigabytes, peak_bytes, process
from rm_openspiel.cli.printing.terminal import print_table
from rm_openspiel.digits import duration

FLOP_HOLDEM = (
    "universal_poker(betting=limit,numPlayers=2,numRounds=2,blind=50 100,raiseSize=100 100,"
    "firstPlayer=1 2,maxRaises=3 4,numSuits=4,numRanks=13,numHoleCards=2,numBoardCards=0 3)"
)
_NETWORKS = {
    "Flop Hold'em, symmetric": (FLOP_HOLDEM, True),
    "Flop Hold'em, 7 ranks": (FLOP_HOLDEM.replace("numRanks=13", "numRanks=7"), False),
    "phantom_ttt": ("phantom_ttt", False),
    "Liar's dice 2x5": ("liars_dice(numdice=2,dice_sides=5)", False),
}


def solving(repeats: int) -> None:
    """Whole processes, once each: scoring uniform play, and solving to 0.1 chips."""
    game, (python, solve) = f"--game={FLOP_HOLDEM}", SOLVE
    process([*SOLVE, game.replace("numRanks=13", "numRanks=6"), "--target=50"])  # It compiles.
    runs = {
        "evaluate": process([python, solve.with_name("evaluate.py"), game, "--json"]),
        "solve": process([*SOLVE, game, "--target=0.1", "--json"]),
    }
    rows = []
    for name, run in runs.items():
        report = json.loads(run.output)
        bounds = " to ".join(f"{bound:.4f}" for bound in report.get("value_bounds", ()))
        figures = f"{report['exploitability']:.12g}", str(report.get("iterations", "")), bounds
        rows.append([name, duration(run.seconds), gigabytes(run.peak_bytes), *figures])
    print_table(["Command", "Time", "Memory", "Exploitability", "Iterations", "Value"], rows)


def networks(repeats: int) -> None:
    """The first `evaluate` of a network that costs next to nothing, on a built form."""
    rows = []
    for name, (spec, symmetric) in _NETWORKS.items():
        rows.append([name, *afresh(_score, spec, symmetric)])
    print_table(["Game", "Tensors", "First call after", "Time", "A second", "Memory"], rows)


def _score(spec: str, symmetric: bool) -> list[str]:
    form, calls = rm.to_sequence_form(spec), []
    expected = rm.evaluate(form).exploitability

    def uniform(player: int, tensors: Any, legal_mask: Any) -> Any:
        calls.append((time.perf_counter(), len(tensors)))
        return legal_mask / (legal_mask @ np.ones(legal_mask.shape[1]))[:, None]

    started = time.perf_counter()
    scored = rm.evaluate(form, rm.batched_policy(uniform, symmetric=symmetric))
    took, asked = time.perf_counter() - started, sum(count for _, count in calls)
    np.testing.assert_allclose(scored.exploitability, expected, rtol=1e-10)
    times = duration(calls[0][0] - started), duration(took)
    return [f"{asked:,}", *times, f"{asked / took:,.0f}", gigabytes(peak_bytes())]
