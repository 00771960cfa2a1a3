"""The cost of an iteration of a rule that a user writes in NumPy."""

import importlib.util
from collections.abc import Callable

import numpy as np
import pyspiel

import rm_openspiel as rm
from benchmarks.iterations import liteefg_step
from benchmarks.timing import GAMES, TURN, medians, seconds
from rm_openspiel.cli.printing.terminal import print_table
from rm_openspiel.digits import duration, ratio

_LEDUC_ITERATIONS, _TURN_ITERATIONS = 100, 50
_OPENSPIELS_AVERAGE = 0.0134159950  # on Leduc, at iteration 100


class MyCFRPlus(rm.CustomSolver):
    average_power = 1

    def start(self) -> None:
        self.totals = [np.zeros(tree.size) for tree in self.treeplexes]

    def step(self) -> None:
        for player, tree in enumerate(self.treeplexes):
            values = tree.backward(self.utilities(player, self.play), self.play[player])
            regrets = values - tree.sum(values * self.play[player])
            self.totals[player] = np.maximum(self.totals[player] + regrets, 0)
            self.play[player] = tree.normalize(self.totals[player])


def against_compiled(repeats: int) -> None:
    """An iteration of CFR+ as a CustomSolver, against OpenSpiel's, LiteEFG's and our own."""
    leduc, turn = rm.to_sequence_form(GAMES["Leduc"]), rm.to_sequence_form(TURN)
    check = MyCFRPlus(leduc)
    check.run(100)
    average = rm.evaluate(leduc, check.average_policy()).exploitability
    np.testing.assert_allclose(average, _OPENSPIELS_AVERAGE, atol=1e-10, rtol=0)

    def stepping(step: Callable[[], object]) -> float:
        return seconds(lambda: [step() for _ in range(_LEDUC_ITERATIONS)]) / _LEDUC_ITERATIONS

    peers = {
        "OpenSpiel": lambda: stepping(pyspiel.CFRPlusSolver(leduc.game).evaluate_and_update_policy)
    }
    if importlib.util.find_spec("LiteEFG"):
        peers["LiteEFG"] = lambda: stepping(liteefg_step(leduc.game, "CFRplus"))
    else:
        print("LiteEFG is left out: it is not installed.")
    rows = _rows("Leduc", leduc, _LEDUC_ITERATIONS, peers, repeats)
    rows += _rows("Turn", turn, _TURN_ITERATIONS, {}, repeats)
    print_table(["Game", "Against", "Its iteration", "CustomSolver", "Speed-up"], rows, left=2)


def _rows(
    name: str,
    form: rm.SequenceForm,
    iterations: int,
    peers: dict[str, Callable[[], float]],
    repeats: int,
) -> list[list[str]]:
    def running(solver: rm.Solver) -> float:
        solver.run(1)  # It compiles.
        return seconds(lambda: solver.run(iterations)) / iterations

    ours = {
        "custom": lambda: running(MyCFRPlus(form)),
        "Our cfr+": lambda: running(rm.CFRPlusSolver(form)),
    }
    times = medians(peers | ours, repeats)
    own = times.pop("custom")
    return [[name, peer, duration(t), duration(own), ratio(t / own)] for peer, t in times.items()]
