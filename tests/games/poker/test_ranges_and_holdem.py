"""Games on the full deck: ranges by a recursion over OpenSpiel's states, and known figures."""

import itertools

import numpy as np
import pytest

from rm_openspiel import GameError
from rm_openspiel.algorithms.matching import Matching, run_matching
from rm_openspiel.forms.strategies import plan_of, uniform_behaviour
from rm_openspiel.games.poker import Poker, holdem
from rm_openspiel.games.poker.cards import HANDS, parse_cards
from rm_openspiel.kernels.state import average_behaviour, blank_state
from tests.factored_oracles import factored, scores
from tests.oracles import state_after
from tests.poker_oracles import (
    decisions_by_key,
    full_deck,
    keyed_behaviour,
    reaches,
    scores_by_recursion,
)

RIVER, TURN, FLOP = "4s8hTc9h2s", "Ts6hAh7c", "Ks7h2h"


def narrow_ranges(seed, count):
    """A few hands each, from so few cards that they clash with each other and with the board."""
    rng = np.random.default_rng(seed)
    cards = set(parse_cards("AsAdKhQhJh7s7d4sTs"))
    pool = [number for number, hand in enumerate(HANDS) if set(hand) <= cards]
    weights = np.zeros((2, len(HANDS)))
    for row in weights:
        row[rng.choice(pool, count, replace=False)] = rng.random(count)
    return weights


def check(game, deals=None):
    form = factored(game)
    expected, keys, histories = scores_by_recursion(game, deals)
    decisions = decisions_by_key(game, form)
    assert set(decisions) == keys
    assert Poker.of(game).size.histories == histories
    assert scores(form, keyed_behaviour(form, decisions)) == pytest.approx(expected, abs=1e-9)


def test_hand_reaches_follow_openspiels_own_deals():
    game = full_deck(TURN, 100, 120, handReaches=reaches(narrow_ranges(0, 5)))
    check(game, [deal for deal in game.new_initial_state().chance_outcomes() if deal[1] > 0])


@pytest.mark.parametrize("seed", range(3))
def test_holdem_rivers_follow_their_states(seed):
    check(holdem(RIVER, 101, 900, narrow_ranges(seed, 8), bets=(0.33, 1.5), raises=(0.5,)))


def test_a_holdem_turn_follows_its_states():
    check(holdem(TURN, 100, 200, ("AsAd,KhQh:0.5", "AsKs,KhKd:0.3"), bets=(0.5,), raises=()))


def test_a_hand_that_blocks_the_whole_opposing_range_is_never_dealt():
    game = holdem(TURN, 100, 200, ("AsAd,KhQh", "AsKs"), bets=())
    check(game)
    index, number = factored(game).index, lambda text: HANDS.index(tuple(sorted(parse_cards(text))))
    assert index.sequences_at(state_after(game, [number("AsAd"), number("2c2d")])) is None
    assert index.sequences_at(state_after(game, [number("3c3d"), number("AsKs")])) is None
    assert index.sequences_at(state_after(game, [number("KhQh"), number("2c2d")])) is not None


@pytest.mark.parametrize(("board", "count"), [(RIVER, 30), (TURN, 12), (FLOP, 4)])
def test_holdem_is_the_matching_universal_poker(board, count):
    weights = narrow_ranges(1, count)
    ours = factored(holdem(board, 100, 700, weights, bets=(1,)))
    theirs = factored(full_deck(board, 100, 700, handReaches=reaches(weights)))
    assert [node.names for node in ours.index.nodes] == [node.names for node in theirs.index.nodes]
    assert ours.treeplexes[1].stop == theirs.treeplexes[1].stop
    rng = np.random.default_rng(0)
    behaviour = uniform_behaviour(ours.treeplexes) * rng.random(ours.treeplexes[1].stop)
    assert scores(ours, behaviour) == pytest.approx(scores(theirs, behaviour), rel=1e-12)
    # Only OpenSpiel's string forgets whether a card came on the turn or on the river.
    assert (len(ours.treeplexes[0].ties), len(theirs.treeplexes[0].ties) > 0) == (0, board == FLOP)


def test_a_flop_all_in_is_worth_its_equity():
    game = holdem(FLOP, 100, 300, ("AhQh", "KdKc"), bets=())
    form, hands = (
        factored(game),
        [HANDS.index(tuple(sorted(parse_cards(h)))) for h in ("AhQh", "KdKc")],
    )
    all_in = state_after(game, hands).legal_actions()[-1]
    behaviour = uniform_behaviour(form.treeplexes)
    behaviour[form.index.sequences_at(state_after(game, hands))] = 0, 1
    behaviour[form.index.sequences_at(called := state_after(game, [*hands, all_in]))] = 0, 1
    called.apply_action(1)
    run_outs = list(itertools.combinations(called.legal_actions(), 2))
    returns = [called.child(turn).child(river).returns()[0] for turn, river in run_outs]
    assert scores(form, behaviour)[1] == pytest.approx(np.mean(returns), rel=1e-12)


@pytest.mark.parametrize(
    "game",
    [full_deck(RIVER, 500, 20_000), holdem(RIVER, 500, 20_000, bets=(1,))],
    ids=["string", "holdem"],
)
def test_the_river_has_its_independently_found_figures(game):
    form = factored(game)
    assert (len(form.index.nodes), form.index.dealing.pot) == (16, 500)
    state = blank_state(form.treeplexes[1].stop)
    state.behaviour[:] = uniform_behaviour(form.treeplexes)
    assert scores(form, state.behaviour)[0] == pytest.approx(3011.038227, abs=1e-6)

    state.plan[:] = plan_of(form.treeplexes, state.behaviour)
    problem = form.problem
    run_matching(problem, Matching(True, 0.0, 1.2, 0.5, 4.0, 0.0), state, 800)
    average_behaviour(form.treeplexes, state, state.trial)
    exploitability, value = scores(form, state.trial)
    assert exploitability < 0.5
    assert -17.765 - 2 * exploitability < value < -17.712 + 2 * exploitability


def test_the_turn_has_its_independently_found_figure():
    form = factored(full_deck(TURN, 4780, 20_000))
    assert scores(form, uniform_behaviour(form.treeplexes))[0] == pytest.approx(3351.263, abs=1e-3)


def test_states_off_the_tree_are_refused():
    game = full_deck(RIVER, 500, 20_000, bettingAbstraction="fchpa")
    index = factored(game).index
    with pytest.raises(GameError, match="not among the game's legal actions"):
        index.sequences_at(state_after(game, [0, 1, 2, 4, 777]))
    with pytest.raises(GameError, match="No player is to move"):
        index.sequences_at(state_after(game, [0, 1]))
