import copy
import pickle
from collections import Counter

import numpy as np
import pyspiel
import pytest
from open_spiel.python import observation
from open_spiel.python.algorithms import ismcts, mcts

from rm_openspiel import GameError, GameWarning
from rm_openspiel.forms.strategies import uniform_behaviour
from rm_openspiel.games.poker import holdem
from rm_openspiel.games.poker.cards import HANDS, card_names
from rm_openspiel.games.poker.endgame.game import HoldemGame
from tests.factored_oracles import factored, scores
from tests.oracles import state_after
from tests.poker_oracles import full_deck

RIVER = "4s8hTc9h2s"


def options(game, *line):
    state = game.new_initial_state()
    for _ in range(2):
        state.apply_action(state.legal_actions()[0])
    for name in line:
        state.apply_action(state.string_to_action(name))
    return [state.action_to_string(action) for action in state.legal_actions()]


def test_sizes_follow_the_pot():
    game = holdem("Ts6hAh7c", 500, 3000)
    assert options(game) == ["check", "bet 250", "bet 500", "all-in"]
    assert options(game, "bet 250") == ["fold", "call", "raise 1250", "all-in"]
    assert options(game, "bet 250", "raise 1250") == ["fold", "call", "all-in"]
    assert options(game, "all-in") == ["fold", "call"]
    assert options(game, "bet 250", "call", "Qh") == ["check", "bet 500", "bet 1000", "all-in"]


def test_sizes_that_meet_are_one_action():
    with pytest.warns(GameWarning, match="times the pot"):
        game = holdem(RIVER, 100, 1050, bets=(2, 1 / 3, 10, 20), raises=(0.1, 0.2))
    assert options(game) == ["check", "bet 33.33", "bet 200", "all-in"]
    assert options(game, "bet 200") == ["fold", "call", "raise 400", "all-in"]


@pytest.mark.parametrize("board", [RIVER, "Ts6hAh7c", "Ks7h2h"])
def test_random_games_pay_what_universal_poker_pays(board):
    ours, theirs = holdem(board, 500, 20_000, bets=(1,)), full_deck(board, 500, 20_000)
    rng = np.random.default_rng(0)
    for _ in range(60):
        state = ours.new_initial_state()
        for _ in range(2):
            state.apply_action(rng.choice(state.legal_actions()))
        twin = state_after(theirs, [card for hand in state.history() for card in HANDS[hand]])
        while not twin.is_terminal():
            assert state.current_player() == twin.current_player()
            assert state.legal_actions() == twin.legal_actions()
            action = rng.choice(state.legal_actions())
            state.apply_action(action)
            twin.apply_action(action)
        assert (state.is_terminal(), state.returns()) == (True, twin.returns())


def test_deals_are_weighted_by_the_product_of_the_ranges():
    root = holdem(RIVER, 10, 50, ("AsAd,KsKd:0.5", "AsQs,QdQc:0.25")).new_initial_state()
    deals = {
        str(root.child(first).child(second))[:9]: p * q
        for first, p in root.chance_outcomes()
        for second, q in root.child(first).chance_outcomes()
    }
    assert deals == pytest.approx({"AsAd QdQc": 2 / 7, "KsKd AsQs": 4 / 7, "KsKd QdQc": 1 / 7})


@pytest.mark.parametrize("board", [RIVER, "Ks7h2h"])
def test_it_passes_openspiels_own_checks(board):
    game = holdem(board, 10, 400, ("AA,JJ:0.5", "AK"), raises=(0.3,))
    pyspiel.random_sim_test(game, num_sims=8, serialize=True, verbose=False)


def test_openspiels_evaluator_and_bots_work():
    game = holdem(RIVER, 100, 400, ("AsAd,7s6s,3c3d:0.5", "KsKd,AsQs"))
    parts = factored(game)
    expected = pyspiel.exploitability(game, pyspiel.UniformRandomPolicy(game))
    assert scores(parts, uniform_behaviour(parts.treeplexes))[0] == pytest.approx(
        expected, rel=1e-12
    )
    bots = [pyspiel.make_uniform_random_bot(player, 1) for player in range(2)]
    returns = pyspiel.evaluate_bots(game.new_initial_state(), bots, 1)
    assert returns[0] == -returns[1] != 0


def test_strings_and_tensors_tell_the_same_information_sets_apart():
    game = holdem("Ts6hAh7c", 100, 200, ("AsAd,KhQh", "KsKd,3c3d"), bets=(0.5,), raises=())
    seen, stack = set(), [game.new_initial_state()]
    while stack:
        state = stack.pop()
        stack += map(state.child, state.legal_actions()[:4])
        if state.current_player() >= 0:
            seen.add((state.information_state_string(), tuple(state.information_state_tensor())))
    assert len(seen) == len(dict(seen)) == len({tensor for _, tensor in seen}) > 100
    assert "[Player: 1][Hand: KsKd][Board: Ts6hAh7c][Line: bet 50]" in dict(seen)


@pytest.mark.parametrize("player", [0, 1])
def test_resampling_follows_the_range_without_the_cards_that_are_seen(player):
    ranges = ["KsKd,AsQs,QhJh,3c3d:0.25"] * 2
    ranges[player] = "AsAd"
    state = holdem("Ts6hAh7c", 100, 400, ranges).new_initial_state()
    for name in [*(("AsAd", "KsKd"), ("KsKd", "AsAd"))[player], "bet 50", "call", "Qh", "check"]:
        state.apply_action(state.string_to_action(name))
    sampler = iter(np.linspace(0, 1, 50).tolist()).__next__
    worlds = [state.resample_from_infostate(player, sampler) for _ in range(50)]
    assert Counter(str(world).split()[1 - player] for world in worlds) == {"KsKd": 40, "3d3c": 10}
    seen = {world.information_state_string(player) for world in worlds}
    assert seen == {state.information_state_string(player)}


def test_resampling_between_the_deals_keeps_only_the_players_own_hand():
    root = holdem(RIVER, 10, 50, ("AsAd,KsKd", "QQ")).new_initial_state()
    assert root.resample_from_infostate(0, lambda: 1.0).history() == []
    state = root.child(root.string_to_action("KsKd"))
    hands = [str(state.resample_from_infostate(player, lambda: 1.0))[:4] for player in range(2)]
    assert hands == ["KsKd", "AsAd"]


def test_openspiels_ismcts_bot_calls_with_the_nuts_and_folds_the_worst_hand():
    game, rng = holdem(RIVER, 100, 400, ("AA,KK", "QsJs,5c3c")), np.random.RandomState(0)
    bot = ismcts.ISMCTSBot(
        game,
        mcts.RandomRolloutEvaluator(random_state=rng),
        uct_c=100,
        max_simulations=30,
        random_state=rng,
        final_policy_type=ismcts.ISMCTSFinalPolicyType.MAX_VISIT_COUNT,
    )
    # The bot draws its worlds unseeded, but every one of them has the same winner.
    for hand, answer in ("QsJs", "call"), ("5c3c", "fold"):
        state = game.new_initial_state()
        for name in "AsAd", hand, "all-in":
            state.apply_action(state.string_to_action(name))
        assert state.action_to_string(bot.step(state)) == answer


def test_a_public_observer_sees_no_hand():
    game = holdem(RIVER, 100, 400)
    kind = pyspiel.IIGObservationType(
        perfect_recall=True, private_info=pyspiel.PrivateInfoType.NONE
    )
    observer, state = observation.make_observation(game, kind), state_after(game, [1325, 900])
    observer.set_from(state, 0)
    assert "hands" not in observer.dict
    assert card_names(HANDS[1325][::-1]) not in observer.string_from(state, 0)


@pytest.mark.parametrize(
    "arguments",
    [
        {},
        {"ranges": ("99", "22+"), "bets": 1, "raises": ()},
        {"ranges": np.random.default_rng(0).random((2, 1326)) ** 40, "bets": (1 / 3, 1e-7)},
    ],
)
def test_it_is_rebuilt_exactly(arguments):
    game = holdem("4s 8h, TC", 501, 2e4, **arguments)
    for rebuilt in (
        pyspiel.load_game(str(game)),
        pyspiel.load_game("rm_holdem", game.get_parameters()),
        pickle.loads(pickle.dumps(game)),
        copy.deepcopy(game),
    ):
        assert type(rebuilt) is HoldemGame
        assert (str(rebuilt), rebuilt.rules[:3]) == (str(game), game.rules[:3])
        assert np.array_equal(rebuilt.rules.weights, game.rules.weights)


def test_a_state_outlives_its_game_and_can_be_pickled():
    state = state_after(holdem(RIVER, 100, 400), [1325, 900, 2])
    for each in (state, pickle.loads(pickle.dumps(state))):
        assert (each.legal_actions(), each.child(0).returns()) == ([0, 1, 2, 4], [50, -50])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"board": "4s8h"}, "Give 3 for a flop"),
        ({"board": "4s8h4s"}, "4s twice"),
        ({"board": "4s8h10c"}, "Cannot read the cards"),
        ({"board": None}, "Cannot read the cards"),
        ({"pot": 5.5}, "whole number"),
        ({"pot": 0}, "1 or more"),
        ({"stack": 250}, "more than 250"),
        ({"stack": 2**31}, "larger chips"),
        ({"ranges": "AA"}, "must be a pair"),
        ({"ranges": np.ones(1326)}, "must be a pair"),
        ({"ranges": ("AA", "4s4h")}, "Player 1's range has no hand"),
        ({"ranges": ("", "AA")}, "Player 0's range has no hand"),
        ({"ranges": ("AsKs", "AsAd")}, "cannot be dealt together"),
        ({"bets": "50%"}, "must list shares"),
        ({"bets": (0, 1)}, "above 0"),
        ({"raises": (float("nan"),)}, "finite number"),
    ],
)
def test_bad_arguments_are_explained(arguments, message):
    with pytest.raises(GameError, match=message):
        holdem(**({"board": RIVER, "pot": 500, "stack": 1000} | arguments))


def test_bad_sizes_in_a_game_string_are_explained():
    with pytest.raises(GameError, match="Cannot read the sizes 'half'"):
        pyspiel.load_game("rm_holdem(bets=half)")
