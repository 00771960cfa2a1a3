"""Files of every format version, as the releases that wrote them left them."""

import numpy as np
import pyspiel
import pytest

import rm_openspiel as rm
from tests.factored_oracles import factored
from tests.oracles import DATA, openspiel_exploitability

INPUTS, STORED = DATA / "inputs", DATA / "v3" / "stored_order"
GAMES = {
    "zero_probability": INPUTS / "zero_probability.efg",
    "forgetful": INPUTS / "forgetful.efg",
    "labelled": INPUTS / "labelled.csv",
    "goofspiel": "goofspiel(num_cards=3)",
    "outlier": INPUTS / "outlier.efg",
}


def name_of(path):
    return f"{path.parent.name}/{path.name}"


def game_of(path):
    return GAMES.get(path.stem.rpartition("_")[0], "kuhn_poker")


@pytest.mark.parametrize("named", [False, True])
@pytest.mark.parametrize("path", sorted(DATA.glob("v*/*_checkpoint.npz")), ids=name_of)
def test_checkpoints_continue(path, named):
    saved = rm.load_solver(path, game_of(path) if named else None)
    fresh = type(saved)(game_of(path))
    fresh.run(40)
    assert saved.iteration == 40 and saved.game.num_players() == fresh.game.num_players()
    np.testing.assert_allclose(saved.trace(30), fresh.trace(30), rtol=1e-6, atol=1e-12)


@pytest.mark.parametrize("path", sorted(DATA.glob("v*/*_policy.*")), ids=name_of)
def test_policies_open_with_and_without_their_game(path):
    alone, named = rm.load_policy(path), rm.load_policy(path, game_of(path))
    assert alone.state_lookup.keys() == named.state_lookup.keys()
    for key in alone.state_lookup:
        np.testing.assert_allclose(alone.policy_for_key(key), named.policy_for_key(key))
    if "forgetful" not in path.name:
        assert openspiel_exploitability(named.game, alone) < 1e-6


@pytest.mark.parametrize("path", sorted(DATA.glob("v*/*_form.npz")), ids=name_of)
def test_forms_are_their_games(path):
    saved, fresh = rm.solve(path), rm.solve(game_of(path))
    assert saved.evaluator == "openspiel" and saved.value == pytest.approx(fresh.value, abs=1e-6)


FACTORED = {
    "river": lambda: rm.holdem("Ks7h2h9c4d", 100, 150, ("KK,QhJh,JhTh,6h5h", "AdAc,99"), (1,), ()),
    "dice": lambda: factored("liars_dice(dice_sides=3)"),
}


@pytest.mark.parametrize(
    ("name", "algorithm", "make"),
    [
        ("river", "dcfr", FACTORED["river"]),
        ("dice", "cfr+", FACTORED["dice"]),
        ("reduced_river", "auto", FACTORED["river"]),
        ("reduced_walked", "auto", lambda: "universal_poker(numRanks=2,numSuits=2,stack=300 300)"),
    ],
)
def test_runs_in_the_stored_order_continue(name, algorithm, make):
    saved, fresh = rm.load_solver(STORED / f"{name}_run.npz"), rm.make_solver(algorithm, make())
    assert saved.iteration == 10 and (saved.engine.form is not saved.form) == ("reduced" in name)
    fresh.run(10)
    for solver in saved, fresh:
        solver.run(5)
    for found, expected in zip(saved.average_strategies(), fresh.average_strategies(), strict=True):
        np.testing.assert_allclose(found, expected, rtol=0, atol=1e-9)


@pytest.mark.parametrize("name", FACTORED)
def test_compact_policies_are_equilibria_of_their_games(name):
    policy = rm.load_policy(STORED / f"{name}_policy.npz")
    assert rm.evaluate(FACTORED[name](), policy).exploitability < 1e-6
    assert pyspiel.exploitability(policy.game, policy) < 1e-6


def test_a_long_game_string_is_written_once(tmp_path):
    form = rm.to_sequence_form("kuhn_poker")
    form.handle.spec = "kuhn_poker" + " " * 200_000
    rm.solve(form).save_policy(path := tmp_path / "policy.csv")
    assert path.stat().st_size < 210_000 and rm.load_policy(path).game.num_players() == 2
