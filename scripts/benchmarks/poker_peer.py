"""Hold'em endgames, against postflop-solver."""

import dataclasses
import json
import shutil
import statistics
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from absl import flags

import rm_openspiel as rm
from benchmarks.timing import SOLVE, Process, gigabytes, medians, process, seconds
from rm_openspiel.cli.printing.terminal import print_table
from rm_openspiel.digits import duration, ratio

PROGRAM = flags.DEFINE_string(
    "postflop", None, "A program that runs postflop-solver, as docs/performance.md describes."
)
RANGES = flags.DEFINE_string("ranges", None, "A file with the sample flop's ranges, a line each.")


class _Spot(NamedTuple):
    """In the notation that both sides read."""

    board: str
    pot: int
    stack: int
    bets: str
    raises: str
    ranges: tuple[str, ...] = ("any", "any")

    @property
    def ours(self) -> dict[str, Any]:
        return self._asdict() | {"all_in": False, "whole_chips": True}

    def theirs(self, target: float) -> Process:
        return process([PROGRAM.value, *self[:3], *self.ranges, self.bets, self.raises, target])


_FULL = {
    "River": _Spot("4s8hTc9h2s", 500, 20_000, "100%,a", "100%,a"),
    "Turn": _Spot("Ts6hAh7c", 4780, 20_000, "100%,a", "100%,a"),
}
_NARROW_TURN = _Spot("Td9d6hQc", 200, 1000, "60%;80%,a", "100%;50%")
_FLOPS = {
    "Pot-sized bets": _Spot("QsJh2h", 180, 1000, "100%,a", "100%,a"),
    "PioSOLVER's sample": _Spot("QsJh2h", 180, 1000, "52%;55%;70%", "45%"),
}


def against_postflop(repeats: int) -> None:
    """The time to a share of the pot from a built game. The peer's clock counts only iterating."""
    if not _has_peer():
        return
    spots = _FULL | ({"Turn, ranges": _with_ranges(_NARROW_TURN)} if RANGES.value else {})
    rows = [
        [name, f"{share:.2%}", *_race(spot, share * spot.pot, repeats)]
        for name, spot in spots.items()
        for share in (1e-3, 1e-4)
    ]
    header = ["Game", "Of the pot", "Its iterations", "postflop-solver", "Our iterations"]
    print_table([*header, "Iterating", "Speed-up", "All of solve", "Speed-up"], rows)


def flops(repeats: int) -> None:
    """Whole processes, to 0.1% of the pot. Our memory leaves out that of solving Kuhn poker."""
    if not RANGES.value:
        print("Skipped: it needs --ranges.")
    elif _has_peer():
        libraries = process([*SOLVE, "--game=kuhn_poker"]).peak_bytes
        rows = [[name, *_flop(_with_ranges(s), libraries, repeats)] for name, s in _FLOPS.items()]
        theirs, ours = ["Its iterations", "Time", "Memory"], ["Our iterations", "Time", "Memory"]
        print_table(["Flop", *theirs, *ours, "Speed-up", "Of its memory", "Value"], rows)
        print(f"The libraries take {gigabytes(libraries)}.")


def _has_peer() -> bool:
    if not (found := bool(PROGRAM.value and shutil.which(PROGRAM.value))):
        print("Skipped: it needs --postflop to name a program.")
    return found


def _with_ranges(spot: _Spot) -> _Spot:
    return spot._replace(ranges=tuple(Path(str(RANGES.value)).read_text().splitlines()[:2]))


def _race(spot: _Spot, target: float, repeats: int) -> list[str]:
    form = rm.to_sequence_form(rm.holdem(**spot.ours))
    results: list[rm.Result] = []
    reports: list[dict[str, Any]] = []

    def theirs() -> float:
        reports.append(json.loads(spot.theirs(target).output))
        return reports[-1]["seconds"]

    def ours() -> None:
        results.append(rm.solve(dataclasses.replace(form), target=target))

    def iterating() -> float:
        solver = rm.make_solver("auto", form)
        return seconds(lambda: solver.run(results[0].iterations))

    ours()
    times = medians({"theirs": theirs, "run": iterating, "solve": lambda: seconds(ours)}, repeats)
    result, report = results[0], reports[0]
    _require_one_game(form, target, report, vars(result))
    row = [f"{report['iterations']:,}", duration(peer := times["theirs"]), f"{result.iterations:,}"]
    for time in times["run"], times["solve"]:
        row += duration(time), ratio(peer / time)
    return row


def _flop(spot: _Spot, libraries: int, repeats: int) -> list[str]:
    game, target = rm.holdem(**spot.ours), spot.pot / 1000
    command = [*SOLVE, f"--game={game}", f"--target={target}", "--json"]
    process([*command, "--iterations=1"], check=False)  # It compiles.
    rounds = [(spot.theirs(target), process(command)) for _ in range(repeats)]
    reports = [json.loads(run.output) for run in rounds[0]]
    _require_one_game(game, target, *reports)
    times = [statistics.median(runs[side].seconds for runs in rounds) for side in range(2)]
    peaks = rounds[0][0].peak_bytes, rounds[0][1].peak_bytes - libraries
    row: list[str] = []
    for report, time, peak in zip(reports, times, peaks, strict=True):
        row += f"{report['iterations']:,}", duration(time), gigabytes(peak)
    shares = ratio(times[0] / times[1]), f"{peaks[1] / peaks[0]:.0%}"
    return [*row, *shares, f"{reports[1]['value']:.2f}"]


def _require_one_game(game: Any, target: float, *reports: dict[str, Any]) -> None:
    theirs, ours = reports
    if not (ours["converged"] and theirs["exploitability"] <= target):
        raise RuntimeError("A contestant missed the target.")
    np.testing.assert_allclose(theirs["uniform"], rm.evaluate(game).exploitability, rtol=1e-5)
    np.testing.assert_allclose(theirs["value"], ours["value"], atol=4 * target)
