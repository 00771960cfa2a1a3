import functools

import numpy as np
import pyspiel
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rm_openspiel.policies.tables import policy_of

from rm_openspiel.forms.strategies import problem_of
from rm_openspiel.games.dice import blueprint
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
    parts, walk = (
        checks.built(blueprint(pyspiel.load_game(name))),
        checks.walked_form(pyspiel.load_game(name)),
    )
    return parts, walk, checks.places_of(parts, walk)


@pytest.mark.parametrize("name", SMALL)
def test_information_sets_and_size_are_the_walks(name):
    parts, walk, places = both_ways(name)
    checks.assert_same_sets(parts, walk, places)
    assert blueprint(walk.game).size.histories == walk.histories
    checks.assert_same_payoffs(parts, walk, places, seed=0, share=1.0)


@given(st.sampled_from(SMALL), st.integers(0, 2**32), st.floats(0.05, 1.0))
def test_payoffs_and_exploitability_are_the_walks(name, seed, share):
    checks.assert_same_payoffs(*both_ways(name), seed, share)


def test_exploitability_is_openspiels():
    parts, walk, places = both_ways("liars_dice(numdice=2,dice_sides=2,bidding_rule=reset-face)")
    behaviour = checks.random_behaviour(parts.treeplexes, seed=1, share=0.7)
    policy = policy_of(walk, behaviour[places])
    exploitability, _ = evaluate(
        problem_of(parts.treeplexes, parts.operator, parts.work), behaviour
    )
    expected = openspiel_exploitability(walk.game, policy)
    assert exploitability * parts.scale.unit == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(
    "parameters", ["numdice=2,dice_sides=4", "numdice=3,dice_sides=2,bidding_rule=reset-quantity"]
)
def test_a_game_too_large_to_walk_is_worth_what_openspiel_pays(parameters):
    game = pyspiel.load_game(f"liars_dice({parameters})")
    parts = checks.built(blueprint(game))
    behaviour = checks.narrow_behaviour(parts.treeplexes, seed=2)
    _, value = evaluate(problem_of(parts.treeplexes, parts.operator, parts.work), behaviour)
    expected = checks.played_value(game.new_initial_state(), parts.index, behaviour)
    assert parts.scale.outward(value) == pytest.approx(expected, abs=1e-12)


def test_the_index_follows_play_with_two_dice_of_five_faces():
    game = pyspiel.load_game("liars_dice(numdice=2,dice_sides=5)")
    parts = checks.built(blueprint(game))
    assert sum(map(parts.index.count, range(2))) == 15_728_640
    checks.assert_index_follows_play(
        game, parts.treeplexes, parts.index, lambda state: state.information_state_string()
    )


@pytest.mark.parametrize("parameters", ["numdice=5", "numdice=100000", "dice_sides=1000000"])
def test_a_hopeless_game_is_sized_without_being_built(parameters):
    hopeless = blueprint(pyspiel.load_game(f"liars_dice({parameters})"))
    assert np.isfinite([float(count) for count in hopeless.size]).all()
    assert hopeless.size.sequences > 2**60
    assert "numdice" in hopeless.advice


@pytest.mark.parametrize(
    "name", ["liars_dice_ir", "liars_dice(numdice=0)", "misere(game=liars_dice())", "kuhn_poker"]
)
def test_other_games_are_left_to_the_walk(name):
    assert blueprint(pyspiel.load_game(name)) is None
