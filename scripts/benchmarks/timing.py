"""Times contestants side by side."""

import multiprocessing
import os
import resource
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple
from unittest import mock

from rm_openspiel.executors import usable_threads

GAMES = {
    "Leduc": "leduc_poker",
    "Goofspiel 5": "goofspiel(num_cards=5,imp_info=True,points_order=descending)",
    "Goofspiel 6": "goofspiel(num_cards=6,imp_info=True,points_order=descending)",
    "Liar's dice 4": "liars_dice(dice_sides=4)",
    "Liar's dice 6": "liars_dice",
    **{
        f"Battleship {width}x2": f"battleship(board_width={width},board_height=2,ship_sizes=[2],"
        "ship_values=[2],num_shots=3,allow_repeated_shots=False)"
        for width in (2, 3)
    },
    "universal_poker": "universal_poker",
}
RIVER = (
    "universal_poker(betting=nolimit,numPlayers=2,numRounds=4,blind=250 250,firstPlayer=2 1 1 1,"
    "numSuits=4,numRanks=13,numHoleCards=2,numBoardCards=0 3 1 1,stack=20000 20000,"
    "bettingAbstraction=fcpa,boardCards=4s8hTc9h2s)"
)
TURN = RIVER.replace("4s8hTc9h2s", "Ts6hAh7c").replace("250 250", "2390 2390")

SOLVE = sys.executable, Path(__file__).parent.parent / "solve.py"
_RUSAGE_UNIT = 1 if sys.platform == "darwin" else 1024
_WATCHER = """
import resource, subprocess, sys, time
started, status = time.perf_counter(), subprocess.call(sys.argv[1:])
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print("", time.perf_counter() - started, peak, sep="\\n")
sys.exit(status)
"""


def peak_bytes() -> int:
    """The most memory that this process has held."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * _RUSAGE_UNIT


def gigabytes(size: float) -> str:
    return f"{size / 1e9:.2f} GB"


class Process(NamedTuple):
    output: str
    seconds: float
    peak_bytes: int


def process(command: Sequence[object], check: bool = True) -> Process:
    """Runs a command from a small parent, since a child's peak counts what it was forked from."""
    watcher = [sys.executable, "-c", _WATCHER, *map(str, command)]
    done = subprocess.run(watcher, check=check, stdout=subprocess.PIPE, text=True)
    output, took, peak = done.stdout.rsplit("\n", 3)[:3]
    return Process(output, float(took), int(peak) * _RUSAGE_UNIT)


def afresh(function: Callable[..., Any], *arguments: Any) -> Any:
    """Calls it in a new process, with all cores: a child would otherwise keep to one."""
    threads = mock.patch.dict(os.environ, RM_OPENSPIEL_THREADS=str(usable_threads()))
    with threads, ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def medians(trials: Mapping[str, Callable[[], float]], repeats: int) -> dict[str, float]:
    """Each trial's median. They take turns, so that a slow spell of the machine hits all."""
    rounds = [{name: trial() for name, trial in trials.items()} for _ in range(repeats)]
    return {name: statistics.median(times[name] for times in rounds) for name in trials}
