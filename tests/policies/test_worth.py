"""Action values and reach, against OpenSpiel's `TreeWalkCalculator`."""

import math
import random

import numpy as np
import pyspiel
import pytest
from open_spiel.python.algorithms.action_value import TreeWalkCalculator
from open_spiel.python.algorithms.get_all_states import get_all_states
from open_spiel.python.policy import Policy

import rm_openspiel as rm
from rm_openspiel.games import piecewise_form
from rm_openspiel.policies.piecewise import PiecewiseProfile
from tests.factored_oracles import factored, random_plays
from tests.games.poker.test_pieces import network
from tests.oracles import DATA, state_after
from tests.poker_oracles import in_pieces, random_play, universal

LIMIT = {"betting": "limit", "raiseSize": "2 4 4", "blind": "1 1", "firstPlayer": "2 1 2"}
RANGES = "QsJs,AhAd,AhAc,AdAc", "KhKd:0.5,KhKc:0.5,KdKc:0.5"


def turn(**betting):
    return rm.holdem("Ks7s2s9s", 10, 20, ("AhAd,QsJs", "KhKd:0.5,AhTs,AdTs"), **betting)


FORMS = {
    "kuhn": lambda: rm.to_sequence_form("kuhn_poker"),
    "offset": lambda: rm.to_sequence_form(DATA / "inputs" / "offset.csv"),
    "constant sum": lambda: rm.to_sequence_form(DATA / "inputs" / "constant_sum.nfg"),
    "general sum": lambda: rm.to_sequence_form(DATA / "inputs" / "general_sum.nfg"),
    "forgetful": lambda: rm.to_sequence_form("goofspiel(num_cards=3)"),
    "walked, with forced moves": lambda: rm.to_sequence_form("liars_dice(dice_sides=2)"),
    "dice": lambda: factored("liars_dice(dice_sides=3)"),
    "phantom": lambda: factored("dark_hex(num_rows=2,num_cols=2,gameversion=adh)"),
    "goofspiel": lambda: factored("goofspiel(num_cards=3,imp_info=True)"),
    "turn": lambda: factored(turn(bets=(), raises=())),
    "no bets on the turn": lambda: factored(
        turn(bets={"turn": (), "river": 1}, raises=(), all_in=False)
    ),
    "no bets on the river": lambda: factored(
        turn(bets={"turn": 0.5, "river": ()}, raises=(), all_in=False)
    ),
    "forgotten order": lambda: factored(
        universal(
            numRanks=5, numSuits=1, numRounds=3, numBoardCards="0 1 1", maxRaises="1 1 1", **LIMIT
        )
    ),
}


class RandomPlay(Policy):
    def action_probabilities(self, state, player_id=None):
        actions = state.legal_actions()
        play = random_play(state.information_state_string(), len(actions))
        return dict(zip(actions, play.tolist(), strict=True))


def decisions(game, count):
    states = get_all_states(game, include_terminals=False, to_string=lambda s: s.history_str())
    by_key = {(s.current_player(), s.information_state_string()): s for s in states.values()}
    return random.Random(0).sample(sorted(by_key.items()), min(count, len(by_key)))


def assert_as_in_openspiel(form, policy):
    evaluation, theirs = rm.evaluate(form, policy), TreeWalkCalculator(form.game)
    theirs.compute_all_states_action_values([policy] * 2)
    compared = 0
    for key, state in decisions(form.game, 40):
        reach, opposed = theirs.info_state_prob[key], theirs.info_state_cf_prob[key]
        assert evaluation.reach(state) == pytest.approx(reach, abs=1e-14)
        ours = evaluation.action_values(state)
        assert list(ours) == state.legal_actions()
        for action, value in ours.items():
            if reach:
                expected = theirs.weighted_action_values[key][action][key[0]] / reach
            else:
                expected = theirs.info_state_cf_prob_by_q_sum[key][action] / (opposed or math.nan)
            assert value == pytest.approx(expected, rel=1e-12, abs=1e-9, nan_ok=True)
            compared += not math.isnan(value)
    assert compared > 3


@pytest.mark.parametrize("name", FORMS)
@pytest.mark.filterwarnings("ignore:This game has information sets that forget")
def test_every_kind_of_form(name):
    form = FORMS[name]()
    assert_as_in_openspiel(form, RandomPlay(form.game, [0, 1]))


@pytest.mark.parametrize(
    "game",
    [
        rm.holdem("Ks7s2s9s", 10, 20, RANGES, (), ()),
        universal(numRanks=2, numSuits=2, numRounds=1, numBoardCards="1", firstPlayer="1"),
    ],
    ids=["turn", "cards come first"],
)
def test_pieces_are_never_listed(game):
    form = in_pieces(game)
    weights = np.random.default_rng(0).random(form.pieces.starts[-1]) - 0.3
    assert_as_in_openspiel(form, PiecewiseProfile(form, form.pieces, weights).policy())
    assert "_flat" not in vars(form)


def test_a_network_on_a_flop_is_asked_only_what_matters(monkeypatch):
    monkeypatch.setattr(piecewise_form, "_LARGE", 0)
    game, policy = rm.holdem("Ks7s2s", 10, 20, ("AhAd", "QsJs"), (), ()), rm.batched_policy(network)
    form = in_pieces(game)
    ours, whole = rm.evaluate(form, policy), rm.evaluate(factored(game), policy)
    checks = game.new_initial_state()
    while not checks.is_terminal():
        if not checks.is_chance_node():
            assert ours.action_values(checks) == pytest.approx(whole.action_values(checks))
            assert ours.reach(checks) == pytest.approx(whole.reach(checks))
        checks.apply_action(checks.legal_actions()[0])
    assert "_flat" not in vars(form)


def test_with_three_players_the_values_add_up():
    """OpenSpiel's calculator takes only two."""
    game = pyspiel.load_game("kuhn_poker(players=3)")
    policy = RandomPlay(game, [0, 1, 2])
    evaluation, earned = rm.evaluate(game, policy), np.zeros(3)
    for (player, _), state in decisions(game, 1_000):
        if len(state.history()) == 3 + player and (reach := evaluation.reach(state)):
            play, values = policy.action_probabilities(state), evaluation.action_values(state)
            earned[player] += reach * sum(play[action] * values[action] for action in play)
    assert earned == pytest.approx(evaluation.values)


def test_a_query_lists_no_strings():
    form = factored("liars_dice(numdice=2,dice_sides=3)")
    evaluation = rm.evaluate(form)
    for state in next(random_plays(form.game, 1)):
        assert 0 < evaluation.reach(state) < 1
        assert all(abs(value) <= 1 + 1e-12 for value in evaluation.action_values(state).values())
    assert "table" not in vars(form)


def test_a_hand_outside_the_range_is_never_reached():
    game = turn()
    evaluation, state = rm.evaluate(game), state_after(game, [0, 700])
    assert evaluation.reach(state) == 0
    assert all(map(math.isnan, evaluation.action_values(state).values()))


@pytest.mark.parametrize(
    ("game", "state", "message"),
    [
        ("kuhn_poker", "0pb", "State is needed; got str"),
        ("kuhn_poker", pyspiel.load_game("kuhn_poker").new_initial_state(), "No player is to move"),
        ("kuhn_poker", pyspiel.load_game("tic_tac_toe").new_initial_state(), "another game"),
        (
            "matrix_rps",
            pyspiel.load_game("matrix_rps").new_initial_state(),
            "convert_to_turn_based",
        ),
        (turn(), state_after(turn(bets=()), [1033, 1269]), "another game"),
    ],
    ids=range(5),
)
def test_what_is_no_decision_of_the_game_is_refused(game, state, message):
    with pytest.raises(rm.GameError, match=message):
        rm.evaluate(game).action_values(state)
