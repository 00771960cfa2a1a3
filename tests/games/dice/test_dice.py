import functools

import numpy as np
import pyspiel
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rm_openspiel.games.dice import LiarsDice
from rm_openspiel.kernels.problem import evaluate
from tests import factored_oracles as checks
from tests.oracles import openspiel_exploitability

# Twelve bids are the fewest whose lines overflow a sheet.
SMALL = [
    f"liars_dice(numdice={dice},dice_sides={sides},bidding_rule={rule})"
    for dice, sides in [(1, 1), (1, 2), (1, 3), (1, 4), (2, 1), (2, 2), (6, 1)]
    for rule in ["reset-face", "reset-quantity"]
]


@functools.cache
def both_ways(name):
    form, walk = (
        checks.factored(name),
        checks.by_walking(pyspiel.load_game(name)),
    )
    return form, walk, checks.places_of(form, walk)


@pytest.mark.parametrize("name", SMALL)
def test_information_sets_and_size_are_the_walks(name):
    form, walk, places = both_ways(name)
    checks.assert_same_sets(form, walk, places)
    checks.assert_same_payoffs(form, walk, places, seed=0, share=1.0)


@given(st.sampled_from(SMALL), st.integers(0, 2**32), st.floats(0.05, 1.0))
def test_payoffs_and_exploitability_are_the_walks(name, seed, share):
    checks.assert_same_payoffs(*both_ways(name), seed, share)


def test_exploitability_is_openspiels():
    form, walk, places = both_ways("liars_dice(numdice=2,dice_sides=2,bidding_rule=reset-face)")
    behaviour = checks.random_behaviour(form.treeplexes, seed=1, share=0.7)
    policy = walk.policy(behaviour[places])
    exploitability, _ = evaluate(form.problem, behaviour)
    expected = openspiel_exploitability(walk.game, policy)
    assert exploitability * form.scale.unit == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(
    "parameters", ["numdice=2,dice_sides=4", "numdice=3,dice_sides=2,bidding_rule=reset-quantity"]
)
def test_a_game_too_large_to_walk_is_worth_what_openspiel_pays(parameters):
    game = pyspiel.load_game(f"liars_dice({parameters})")
    form = checks.factored(game)
    assert form.family.size.sequences == sum(form.shape)
    behaviour = checks.narrow_behaviour(form.treeplexes, seed=2)
    _, value = evaluate(form.problem, behaviour)
    expected = checks.played_value(game.new_initial_state(), form.index, behaviour)
    assert form.scale.outward(value) == pytest.approx(expected, abs=1e-12)


def test_the_index_follows_play_with_two_dice_of_five_faces():
    game = pyspiel.load_game("liars_dice(numdice=2,dice_sides=5)")
    form = checks.factored(game)
    assert sum(map(form.index.count, range(2))) == 15_728_640
    assert form.family.size.sequences == sum(form.shape)
    checks.assert_index_follows_play(
        game, form.treeplexes, form.index, lambda state: state.information_state_string()
    )


@pytest.mark.parametrize("parameters", ["numdice=5", "numdice=100000", "dice_sides=1000000"])
def test_a_hopeless_game_is_sized_without_being_built(parameters):
    hopeless = LiarsDice.of(pyspiel.load_game(f"liars_dice({parameters})"))
    assert np.isfinite([float(count) for count in hopeless.size]).all()
    assert hopeless.size.sequences > 2**60
    assert "numdice" in hopeless.advice


@pytest.mark.parametrize(
    "name", ["liars_dice_ir", "liars_dice(numdice=0)", "misere(game=liars_dice())", "kuhn_poker"]
)
def test_other_games_are_left_to_the_walk(name):
    assert LiarsDice.of(pyspiel.load_game(name)) is None
