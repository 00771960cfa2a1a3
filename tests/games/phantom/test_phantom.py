import functools

import numpy as np
import pyspiel
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rm_openspiel.forms.strategies import behaviour_of
from rm_openspiel.games.phantom import PhantomGame
from rm_openspiel.games.phantom.building import treeplex_of
from rm_openspiel.games.phantom.index import PhantomIndex
from rm_openspiel.games.phantom.layout import layouts_of, set_count
from rm_openspiel.kernels.problem import evaluate
from tests import factored_oracles as checks
from tests.oracles import openspiel_exploitability
from tests.toy_games import ToyObserver, game_type

SMALL = [
    f"dark_hex(num_rows={rows},num_cols={columns},{rules})"
    for rows, columns, rules in [
        (2, 2, "gameversion=cdh"),
        (2, 3, "gameversion=cdh"),
        (2, 2, "gameversion=adh"),
        (2, 3, "gameversion=adh"),
        (3, 2, "gameversion=adh,obstype=reveal-numturns"),
    ]
]


def tensor_key(state):
    return np.packbits(np.array(state.information_state_tensor(), bool)).tobytes().hex()


class TensorGame(pyspiel.Game):
    """An OpenSpiel game whose information-state strings spell out its tensors."""

    def __init__(self, inner):
        info = pyspiel.GameInfo(inner.num_distinct_actions(), 0, 2, -1.0, 1.0, 0.0, 100)
        super().__init__(game_type(), info, {})
        self.inner = inner

    def new_initial_state(self):
        return TensorState(self)

    def make_py_observer(self, iig_obs_type=None, params=None):
        return ToyObserver()


class TensorState(pyspiel.State):
    def __init__(self, game):
        super().__init__(game)
        self.inner = game.inner.new_initial_state()

    def is_terminal(self):
        return self.inner.is_terminal()

    def current_player(self):
        return self.inner.current_player()

    def _legal_actions(self, player):
        return self.inner.legal_actions()

    def _apply_action(self, action):
        self.inner.apply_action(action)

    def information_state_string(self, player=None):
        return f"{self.current_player()} {tensor_key(self.inner)}"

    def returns(self):
        return self.inner.returns()


@functools.cache
def form_of(name):
    return checks.factored(name)


@functools.cache
def both_ways(name):
    game, form = pyspiel.load_game(name), form_of(name)
    walk = checks.by_walking(TensorGame(game) if "cdh" in name else game)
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
    form, walk, places = both_ways("dark_hex(num_rows=2,num_cols=2,gameversion=adh)")
    behaviour = checks.random_behaviour(form.treeplexes, seed=1, share=0.7)
    policy = walk.policy(behaviour[places])
    exploitability, _ = evaluate(form.problem, behaviour)
    expected = openspiel_exploitability(walk.game, policy)
    assert exploitability * form.scale.unit == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(
    "name", ["phantom_ttt", "dark_hex", "dark_hex(num_rows=4,num_cols=2,gameversion=adh)"]
)
def test_a_game_too_large_to_walk_is_worth_what_openspiel_pays(name):
    game, form = pyspiel.load_game(name), form_of(name)
    assert form.family.size.sequences == sum(form.shape)
    behaviour = checks.narrow_behaviour(form.treeplexes, seed=2)
    _, value = evaluate(form.problem, behaviour)
    expected = checks.played_value(game.new_initial_state(), form.index, behaviour)
    assert form.scale.outward(value) == pytest.approx(expected, abs=1e-12)


def test_uniform_play_of_phantom_tic_tac_toe_has_the_known_scores():
    form = form_of("phantom_ttt")
    uniform = behaviour_of(form.treeplexes, np.zeros(form.treeplexes[1].stop))
    scores = np.array(evaluate(form.problem, uniform))
    expected = [(0.953125 + 0.624338624339) / 2, 0.296825396825]
    assert scores * form.scale.unit == pytest.approx(expected, abs=1e-11)


@pytest.mark.parametrize(
    ("name", "sets"),
    [
        ("phantom_ttt", 5_990_669),
        ("dark_hex", 6_072_917),
        ("phantom_ttt(gameversion=abrupt,obstype=reveal-numturns)", 23_310_269),
        ("dark_hex(gameversion=adh)", 27_325_277),
    ],
)
def test_the_index_follows_play_on_the_full_board(name, sets):
    game = pyspiel.load_game(name)
    layouts = layouts_of(PhantomGame.of(game).rules)
    index = PhantomIndex(layouts)
    assert (
        sum(set_count(s.rules, s.player, *view.counts) for s in layouts for view in s.views) == sets
    )
    checks.assert_index_follows_play(
        game, [treeplex_of(layout) for layout in layouts], index, tensor_key
    )


@pytest.mark.parametrize("name", ["dark_hex", "dark_hex(board_size=2)"])
def test_a_note_says_when_the_tensor_is_followed(name):
    (note,) = PhantomGame.of(pyspiel.load_game(name)).notes
    assert "tensor" in note


@pytest.mark.parametrize("name", ["phantom_ttt", "dark_hex(gameversion=adh)"])
def test_without_a_note_strings_and_tensors_agree(name):
    game = pyspiel.load_game(name)
    assert PhantomGame.of(game).notes == []
    seen = {
        (state.current_player(), state.information_state_string(), tensor_key(state))
        for states in checks.random_plays(game, 300)
        for state in states
    }
    assert len({(player, string) for player, string, _ in seen}) == len(seen)
    assert len({(player, tensor) for player, _, tensor in seen}) == len(seen)


@pytest.mark.parametrize("parameters", ["num_cols=4", "board_size=11", "board_size=200"])
def test_a_hopeless_board_is_sized_without_being_built(parameters):
    hopeless = PhantomGame.of(pyspiel.load_game(f"dark_hex({parameters})"))
    assert np.isfinite([float(count) for count in hopeless.size]).all()
    assert hopeless.size.sequences > 2**32
    assert "num_rows" in hopeless.advice


@pytest.mark.parametrize(
    "name",
    [
        "phantom_ttt(obstype=reveal-numturns)",
        "dark_hex(obstype=reveal-numturns)",
        "dark_hex(num_rows=1)",
        "dark_hex(num_cols=1)",
        "phantom_ttt_ir",
        "dark_hex_ir",
        "misere(game=phantom_ttt())",
        "tic_tac_toe",
    ],
)
def test_other_games_are_left_to_the_walk(name):
    assert PhantomGame.of(pyspiel.load_game(name)) is None
