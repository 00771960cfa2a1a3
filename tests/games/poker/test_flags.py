import json

import pyspiel
import pytest

import rm_openspiel as rm

RIVER = "Ks7h2h9c4d"
RANGES = ("KcKd,6s5s", "AdAc")
SPOT = [f"--board={RIVER}", "--pot=5.5", "--effective_stack=97.5"]
SPOT += [f"--range0={RANGES[0]}", f"--range1={RANGES[1]}"]


@pytest.fixture
def libratus(tmp_path):
    reach = ["0"] * 2652
    reach[0] = reach[-1] = "1"
    path = tmp_path / "endgame.txt"
    path.write_text(f"-round 4\n-board Ks7h3h9c4d\n-pot 500\n-reach {' '.join(reach)}\n")
    return path


def test_flags_give_the_game_of_the_same_arguments(cli):
    betting = "--bets=33%,3c", "--raises=2.5x", "--noall_in", "--whole_chips"
    status, output, _ = cli("evaluate", *SPOT, *betting, "--json")
    settings = {"effective_stack": 97.5, "all_in": False, "whole_chips": True}
    game = rm.holdem(RIVER, 5.5, None, RANGES, (0.33, "3c"), "2.5x", **settings)
    expected = pyspiel.exploitability(game, pyspiel.UniformRandomPolicy(game))
    assert (status, json.loads(output)["exploitability"]) == (0, pytest.approx(expected))


def test_a_policy_is_saved_and_scored(cli, tmp_path):
    game, path = [*SPOT, "--bets=100%", "--raises=none", "--noall_in"], tmp_path / "policy.json"
    assert cli("solve", *game, f"--output={path}")[0] == 0
    scores = json.loads(cli("evaluate", *game, f"--policy={path}", "--json")[1])
    assert scores["values"][0] == pytest.approx(5.5 / 4, abs=1e-3)


def test_a_libratus_file_takes_the_betting_flags(cli, libratus):
    betting = "--effective_stack=100", "--bets=none", "--raises=none"
    scores = json.loads(cli("evaluate", f"--game={libratus}", *betting, "--json")[1])
    game = rm.holdem("Ks7h3h9c4d", 500, 350, ("2s2h", "AdAc"), (), ())
    expected = pyspiel.exploitability(game, pyspiel.UniformRandomPolicy(game))
    assert scores["exploitability"] == pytest.approx(expected)
    assert "Leave out --pot" in cli("evaluate", f"--game={libratus}", "--pot=5")[2]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--board="], "before the flop is not covered"),
        (["--pot=5"], "needs --board"),
        ([*SPOT, "--pot=5,5"], "--pot must be a number"),
        ([*SPOT, "--stack=100"], "either effective_stack"),
        ([*SPOT, "--minimize"], "does not go with --minimize"),
        (["--game=kuhn_poker", "--noall_in"], "does not go with --game"),
    ],
)
@pytest.mark.parametrize("command", ["solve", "evaluate", "compare"])
def test_bad_flags_are_explained(cli, command, flags, message):
    status, _, errors = cli(command, *flags)
    assert status != 0
    assert message in errors
