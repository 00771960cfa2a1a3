import csv
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from open_spiel.python.algorithms import exploitability

import rm_openspiel as rm
from tests.oracles import DATA, GAMES
from tests.toy_games import ToyGame, pennies

SUFFIXES = pytest.mark.parametrize("suffix", ["json", "csv"])


@SUFFIXES
@pytest.mark.parametrize(
    "spec", ["kuhn_poker", GAMES["Goofspiel 4"], DATA / "inputs" / "labelled.csv"]
)
@pytest.mark.filterwarnings("ignore:Stopped short")
def test_a_saved_policy_plays_the_same(tmp_path, walked, spec, suffix):
    result = rm.solve(walked(spec), max_iterations=7)
    result.save_policy(path := tmp_path / f"policy.{suffix}")
    policy = rm.load_policy(path)
    assert policy.to_dict() == result.policy.to_dict()
    for game in rm.load_game(spec), policy.game:
        assert exploitability.nash_conv(game, policy) / 2 == pytest.approx(result.exploitability)


@SUFFIXES
@given(st.lists(st.text() | st.text("\\r0\r\n'="), min_size=2, max_size=2))
@pytest.mark.filterwarnings("ignore:Stopped short")
def test_any_string_round_trips(tmp_path, suffix, keys):
    game = ToyGame(pennies(*keys))
    result = rm.solve(game, verify=False, max_iterations=3)
    result.save_policy(path := tmp_path / f"policy.{suffix}")
    assert rm.load_policy(path).to_dict() == result.policy.to_dict()
    assert rm.load_policy(path, game).game is game


@SUFFIXES
def test_a_game_without_moves(tmp_path, suffix):
    rm.solve(ToyGame(1.0)).save_policy(path := tmp_path / f"policy.{suffix}")
    assert rm.load_policy(path).to_dict() == {}


def test_labels_stay_text_in_csv(tmp_path):
    (tmp_path / "game.csv").write_text(",=1+1,@b\nup,1,2\n")
    rm.solve(tmp_path / "game.csv").save_policy(tmp_path / "policy.csv")
    with open(tmp_path / "policy.csv", newline="") as file:
        assert [row["action_name"] for row in csv.DictReader(file)] == ["up", "'=1+1", "'@b"]


@SUFFIXES
def test_version_1_policies_still_open(suffix):
    policy = rm.load_policy(DATA / "v1" / f"kuhn_policy.{suffix}")
    assert exploitability.exploitability(policy.game, policy) < 1e-7


def test_unusable_policies(tmp_path, walked):
    sample = DATA / "v1" / "kuhn_policy.json"
    document = json.loads(sample.read_text())
    cases = {"newer": json.dumps(document | {"version": 2}), "not an rm_openspiel policy": "{}"}
    document["states"][0]["actions"][0]["probability"] = 2
    cases["sum to 1"] = json.dumps(document)
    cases["truncated"] = "\n".join(sample.with_suffix(".csv").read_text().splitlines()[:-2])
    for message, text in cases.items():
        (tmp_path / "policy.json").write_text(text)
        with pytest.raises(rm.GameError, match=message):
            rm.load_policy(tmp_path / "policy.json")
    with pytest.raises(rm.GameError, match="Is it a policy for leduc_poker"):
        rm.load_policy(sample, walked("leduc_poker"))
