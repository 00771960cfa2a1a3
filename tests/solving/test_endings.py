"""Default targets, limits, and what a run says about how it ended."""

import json

import numpy as np
import pytest

import rm_openspiel as rm
from rm_openspiel.algorithms.engine import Engine
from rm_openspiel.solving import driver
from tests.oracles import PAPER_3X3
from tests.toy_games import ToyGame, chance, move

RIVER, TURN = "4s8hTc9h2s", "Ts6hAh7c"


@pytest.mark.parametrize(
    ("pot", "stack", "ranges", "target"),
    [
        (500, 5000, ("any", "88+,ATs+,KQ"), 0.05),
        (500, 400, ("any", "any"), 0.05),
        (2, 20_000, ("22+,A2s+,KQ", "88+,ATs+,KQ"), 0.0002),
    ],
)
def test_a_river_reaches_its_default(pot, stack, ranges, target):
    result = rm.solve(rm.holdem(RIVER, pot, stack, ranges=ranges))
    assert result.converged and result.target == target and result.iterations < 5000


def test_a_tiny_river_keeps_nine_digits():
    game = rm.holdem("Ks7h2h9c4d", 100, 150, ranges=("KK,QhJh,JhTh,6h5h", "AdAc"), bets=())
    result = rm.solve(game)
    assert result.converged and result.target == 1e-8 * 300
    assert result.value == pytest.approx(25, abs=1e-5)


def test_only_a_default_run_settles_for_what_the_effort_allows(monkeypatch):
    monkeypatch.setattr(driver, "_EFFORT", 6e8)
    form = rm.to_sequence_form(rm.holdem(TURN, 100, 300, ranges=("AA,KK", "QQ,98s")))
    with pytest.warns(rm.GameWarning, match=r"would be 0\.01 \(0\.01% of the pot\)"):
        result = rm.solve(form, verify=False)
    assert result.converged and 0.01 < result.exploitability <= result.target < 0.2
    with pytest.warns(rm.GameWarning, match=r"short of the target 0\.01:"):
        limited = rm.solve(form, max_iterations=result.iterations, verify=False)
    assert not limited.converged and limited.exploitability <= result.target


@pytest.mark.parametrize(
    ("limit", "named"), [({"max_iterations": 7}, "iteration limit"), ({"max_seconds": 0}, "time")]
)
@pytest.mark.parametrize("target", [None, 1e-5])
def test_a_shortfall_is_said_once(limit, named, target):
    with pytest.warns(rm.GameWarning) as caught:
        result = rm.solve("kuhn_poker", "cfr", target=target, **limit)
    (note,) = result.notes
    assert [str(warning.message) for warning in caught] == [note] and not result.converged
    assert all(s in note for s in (named, f"{result.target:.3g}", f"{result.exploitability:.3g}"))


def test_a_time_limit_stops_the_run_within_a_batch(a_second_an_iteration, monkeypatch, cli):
    monkeypatch.setattr(Engine, "batch_size", 1)
    with pytest.warns(rm.GameWarning, match="time limit"):
        result = rm.solve(PAPER_3X3, "rm+", max_seconds=122.5)
    assert (result.iterations, result.seconds, result.converged) == (123, 123, False)
    output = cli("solve", "--game=kuhn_poker", "--algorithm=rm+", "--max_seconds=7", "--json")[1]
    assert json.loads(output)["iterations"] == 7


def test_the_command_says_it_once_too(cli):
    _, _, errors = cli("solve", "--game=kuhn_poker", "--algorithm=cfr", "--iterations=7")
    assert errors.count("warning") == 1 and "iteration limit" in errors


def test_an_explicit_limit_is_not_taken_for_the_default(cli, monkeypatch):
    monkeypatch.setattr(driver, "_EFFORT", 1e4)
    command = "solve", "--game=kuhn_poker(players=3)", "--noverify"
    assert "default effort" in cli(*command)[2]
    assert ", reached" in cli(*command, "--iterations=100000")[1]


@pytest.mark.filterwarnings("ignore:The payoffs span")
@pytest.mark.parametrize("step", [1e-8, 1e-9, 1e-12])
def test_a_near_tie_beside_a_pure_equilibrium(step):
    matrix = np.array([[1, 1 + step], [-1, -2]])
    tree = move(0, "x", *(move(1, "y", *row) for row in matrix.tolist()))
    wide = np.hstack([matrix, np.tile([[3], [0]], 5000)])
    for game in matrix, wide, np.vstack([matrix, matrix]), ToyGame(chance([0.3, 0.7], tree, tree)):
        result = rm.solve(game, verify=False)
        assert result.converged and result.value == pytest.approx(1, abs=step / 20, rel=0)
    with pytest.warns(rm.GameWarning, match="Stopped short"):
        wrong = {"x": [(0, 1.0), (1, 0.0)], "y": [(0, 0.0), (1, 1.0)]}
        assert not rm.solve(ToyGame(tree), initial_policy=wrong, max_iterations=0).converged
