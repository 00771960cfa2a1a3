"""Hold'em endgames, against postflop-solver."""

import dataclasses
import json
import shutil
import subprocess
from typing import Any, NamedTuple

import numpy as np
from absl import flags

import rm_openspiel as rm
from benchmarks.timing import RIVER, TURN, medians, seconds
from rm_openspiel.cli.printing.terminal import duration, print_table, ratio

PROGRAM = flags.DEFINE_string(
    "postflop", None, "A program that runs postflop-solver, as docs/performance.md describes."
)
_STACK, _SIZES = 20_000, "100%, a"  # OpenSpiel's "fcpa": the pot, or all-in


class _Endgame(NamedTuple):
    spec: str
    board: str
    pot: int


_ENDGAMES = {"River": _Endgame(RIVER, "4s8hTc9h2s", 500), "Turn": _Endgame(TURN, "Ts6hAh7c", 4780)}


def against_postflop(repeats: int) -> None:
    """The time to a share of the pot from a built game. The peer's clock counts only iterating."""
    if not (PROGRAM.value and shutil.which(PROGRAM.value)):
        print("Skipped: it needs --postflop to name a program.")
        return
    rows = []
    for name, endgame in _ENDGAMES.items():
        form = rm.to_sequence_form(endgame.spec)
        rows += [[name, f"{s:.2%}", *_race(form, endgame, s, repeats)] for s in (1e-3, 1e-4)]
    header = ["Game", "Of the pot", "Its iterations", "postflop-solver", "Our iterations"]
    print_table([*header, "Iterating", "Speed-up", "All of solve", "Speed-up"], rows)


def _race(form: rm.SequenceForm, endgame: _Endgame, share: float, repeats: int) -> list[str]:
    target = share * endgame.pot
    settings = endgame.board, endgame.pot, _STACK, _SIZES, _SIZES, target
    results: list[rm.Result] = []
    reports: list[dict[str, Any]] = []

    def theirs() -> float:
        command = [str(PROGRAM.value), *map(str, settings)]
        reports.append(json.loads(subprocess.check_output(command)))
        return reports[-1]["seconds"]

    def ours() -> None:
        results.append(rm.solve(dataclasses.replace(form), target=target))

    def iterating() -> float:
        solver = rm.make_solver("auto", form)
        return seconds(lambda: solver.run(results[0].iterations))

    ours()
    times = medians({"theirs": theirs, "run": iterating, "solve": lambda: seconds(ours)}, repeats)
    result, report = results[0], reports[0]
    if not (result.converged and report["exploitability"] <= target):
        raise RuntimeError("A contestant missed the target.")
    # Both must have solved the same game.
    np.testing.assert_allclose(report["uniform"], rm.evaluate(form).exploitability, rtol=1e-5)
    np.testing.assert_allclose(report["value"], result.value, atol=4 * target)
    row = [f"{report['iterations']:,}", duration(peer := times["theirs"]), f"{result.iterations:,}"]
    for time in times["run"], times["solve"]:
        row += duration(time), ratio(peer / time)
    return row
