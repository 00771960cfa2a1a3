"""Tensors written by arithmetic, against OpenSpiel's own."""

import pickle

import numpy as np
import pyspiel
import pytest
from open_spiel.python.algorithms import exploitability

import rm_openspiel as rm
from rm_openspiel.games.dice.family import LiarsDice
from rm_openspiel.games.factored_form import factored_form
from rm_openspiel.games.phantom.family import PhantomGame
from rm_openspiel.games.phantom.index import PhantomIndex
from rm_openspiel.games.phantom.layout import Layout
from rm_openspiel.games.poker.betting_tree import betting_tree
from rm_openspiel.games.poker.family import Poker
from rm_openspiel.games.poker.tensors import PokerTensors
from rm_openspiel.games.poker.universal_dealing import universal_dealing
from rm_openspiel.pickling import restore
from rm_openspiel.policies.written_tensors import written_batches
from rm_openspiel.spiel.handle import GameHandle

pytestmark = pytest.mark.filterwarnings("ignore::rm_openspiel.errors.GameWarning")

DICE = "liars_dice(numdice=2,dice_sides=2)"
HEX = "dark_hex(board_size=2,gameversion=adh)"
POKER = "universal_poker(numRanks=3,numSuits=2,stack=400 400)"
THREE_STREETS = (
    "universal_poker(betting=limit,numRanks=3,numSuits=2,numRounds=3,numBoardCards=0 1 1,"
    "raiseSize=1 2 2,blind=1 1,maxRaises=1 1 1,firstPlayer=1 2 1)"
)
FLOP_HOLDEM = (
    "universal_poker(betting=limit,numPlayers=2,numRounds=2,blind=50 100,raiseSize=100 100,"
    "firstPlayer=1 2,maxRaises=3 4,numSuits=4,numRanks=13,numHoleCards=2,numBoardCards=0 3)"
)


def factored(game):
    game = pyspiel.load_game(game) if isinstance(game, str) else game
    family = LiarsDice.of(game) or PhantomGame.of(game) or Poker.of(game)
    return factored_form(GameHandle.of(game), family)


def network_for(game):
    shape = 2, game.information_state_tensor_size(), game.num_distinct_actions()
    weights = np.random.default_rng(0).normal(size=shape)

    def network(player, tensors, mask):
        odds = np.exp(np.sin(tensors @ weights[player])) * mask
        return odds / odds.sum(axis=1, keepdims=True)

    return network


def uniform(player, tensors, mask):
    return mask / mask.sum(axis=1, keepdims=True)


def decisions_in_play(game, plays):
    """The states with a choice in some random games, which seldom fold."""
    rng = np.random.default_rng(0)
    for _ in range(plays):
        state = game.new_initial_state()
        while not state.is_terminal():
            actions = state.legal_actions()
            if state.is_chance_node():
                actions = [action for action, chance in state.chance_outcomes() if chance]
            elif len(actions) > 1:
                yield state
                actions = actions[int(rng.random() < 0.5) :]
            state = state.child(actions[rng.integers(len(actions))])


def turn_with_reaches():
    weights = np.zeros((2, 1326), int)
    weights[0, [5, 700]] = weights[1, [300, 1325]] = 1
    return pyspiel.load_game(
        "universal_poker(numRounds=4,blind=50 50,firstPlayer=2 1 1 1,numRanks=13,numHoleCards=2,"
        "numBoardCards=0 3 1 1,stack=200 200,boardCards=4s8hTc9h,"
        f"handReaches={' '.join(map(str, weights.ravel()))})"
    )


@pytest.mark.parametrize(
    "game",
    [
        DICE,
        "liars_dice(dice_sides=6,bidding_rule=reset-quantity)",
        "dark_hex(num_rows=2,num_cols=3)",
        "dark_hex(num_rows=3,num_cols=2,gameversion=adh)",
        "dark_hex(num_rows=2,num_cols=3,gameversion=adh,obstype=reveal-numturns)",
        POKER,
        THREE_STREETS,
        "universal_poker(numRanks=3,numSuits=3,numHoleCards=2,numBoardCards=0 2,stack=300 300)",
        "universal_poker(numRanks=2,numSuits=2,blind=1 2,stack=6 6,bettingAbstraction=fullgame)",
        rm.holdem("Ks7h2h", 100, 150, ("AdAc,5c4c", "QhJh"), bets=()),
        rm.holdem("Ks7h2h9c4d", 100, 400, ("KK,QhJh", "AA")),
    ],
    ids=lambda game: str(game)[:70],
)
def test_each_choice_has_openspiels_tensor(monkeypatch, game):
    monkeypatch.setattr("rm_openspiel.games.poker.tensors._HOLDINGS_AT_ONCE", 50)
    form = factored(game)
    found = {}
    for player, treeplex in enumerate(form.treeplexes):
        batches = list(written_batches(form.handle, player, form.index.tensor_runs(player), 999))
        covered = np.concatenate([*(b.sequences for b in batches), treeplex.ties[:, 0]])
        assert np.array_equal(np.sort(covered), np.arange(treeplex.start, treeplex.stop - 1))
        for batch in batches:
            firsts = batch.sequences[batch.starts[:-1]].tolist()
            found |= {
                s: (batch, r, t)
                for r, (s, t) in enumerate(zip(firsts, batch.tensors(), strict=True))
            }
    for state in decisions_in_play(form.game, 30):
        sequences = form.index.sequences_at(state).tolist()
        batch, row, tensor = found[sequences[0]]
        entries = slice(*batch.starts[row : row + 2])
        assert np.array_equal(tensor, np.float32(state.information_state_tensor()))
        assert batch.actions[entries].tolist() == state.legal_actions()
        assert batch.sequences[entries].tolist() == sequences


@pytest.mark.parametrize("rules", ["", "gameversion=abrupt,obstype=reveal-numturns"])
def test_phantom_tic_tac_toe(rules):
    game = pyspiel.load_game(f"phantom_ttt({rules})")
    layout = Layout(PhantomGame.of(game).rules, 1, 0)
    states = [state for state in decisions_in_play(game, 40) if state.current_player() == 1]
    index = PhantomIndex((layout, layout))
    wanted = np.array([index.sequences_at(state)[0] for state in states])
    tensors = {}
    for run in index.tensor_runs(1):
        rows = wanted - run.sequences[0, 0]
        for k in np.flatnonzero((rows >= 0) & (rows < len(run.ones))):
            tensors[k] = run.common.copy()
            tensors[k][run.ones[rows[k]]] = 1
    for k, state in enumerate(states):
        assert tensors[k].tolist() == state.information_state_tensor()


@pytest.mark.parametrize("game", [FLOP_HOLDEM, turn_with_reaches()], ids=["flop", "reaches"])
def test_poker_tensors_need_no_form(game):
    game = pyspiel.load_game(game) if isinstance(game, str) else game
    dealing, rng = universal_dealing(game), np.random.default_rng(0)
    nodes, deal = betting_tree(dealing).nodes, dealing.sample_deal
    tensors = PokerTensors(dealing, nodes)
    for _ in range(30):
        if len(deal) > 1:
            deal = rng.choice(52, 4, replace=False).tolist()
        state, number, cards = GameHandle.of(game).state_after(deal), 0, []
        while not state.is_terminal():
            action = int(rng.choice(state.legal_actions()))
            if state.is_chance_node():
                cards.append(action)
            else:
                hand, ours = (
                    dealing.hand_in(deal, state.current_player()),
                    tensors.common(number).copy(),
                )
                ours[np.append(tensors.hand_ones(hand), tensors.board_ones(cards))] = 1
                assert ours.dtype == np.float32
                assert ours.tolist() == state.information_state_tensor()
                number = nodes[number].children[nodes[number].actions.index(action)]
            state.apply_action(action)


@pytest.mark.parametrize("spec", ["liars_dice(dice_sides=3)", HEX, POKER])
def test_a_network_scores_as_in_openspiel(monkeypatch, spec):
    monkeypatch.setattr("rm_openspiel.policies.tensors._ENTRIES_AT_ONCE", 500)
    form, sizes = factored(spec), []
    network = network_for(form.game)
    expected = exploitability.nash_conv(form.game, rm.batched_policy(network))

    def watched(player, tensors, mask):
        sizes.append(tensors.size + mask.size)
        return network(player, tensors, mask)

    assert rm.evaluate(form, rm.batched_policy(watched)).nash_conv == pytest.approx(expected)
    assert 400 < max(sizes) <= 500
    monkeypatch.setattr(type(form.index), "tensor_runs", lambda *_: None)
    assert rm.evaluate(form, rm.batched_policy(network)).nash_conv == pytest.approx(expected)


def test_an_error_names_the_state():
    form = factored(DICE)
    state = form.handle.state_after([0, 0, 1, 0, 2, 3, 5])

    def network(player, tensors, mask):
        is_odd = (tensors == state.information_state_tensor()).all(axis=1, keepdims=True)
        return uniform(player, tensors, mask) * (1 + is_odd)

    with pytest.raises(rm.GameError, match=f"'{state.information_state_string()}'"):
        rm.evaluate(form, rm.batched_policy(network))


@pytest.mark.parametrize("spec", [DICE, HEX, POKER])
def test_another_layout_is_refused(monkeypatch, spec):
    form, real = factored(spec), pyspiel.State.information_state_tensor
    monkeypatch.setattr(pyspiel.State, "information_state_tensor", lambda *a: real(*a)[::-1])
    with pytest.raises(rm.GameError, match="lays out"):
        rm.evaluate(form, rm.batched_policy(uniform))


def test_a_walked_game_asks_before_it_has_fetched_all(monkeypatch):
    monkeypatch.setattr("rm_openspiel.policies.tensors._ENTRIES_AT_ONCE", 30)
    form, fetched = rm.to_sequence_form("kuhn_poker"), []
    network, real = network_for(form.game), pyspiel.State.information_state_tensor
    expected = exploitability.nash_conv(form.game, rm.batched_policy(network))
    monkeypatch.setattr(
        pyspiel.State, "information_state_tensor", lambda *a: fetched.append(a) or real(*a)
    )

    def fail(player, tensors, mask):
        raise RuntimeError("the user's own")

    with pytest.raises(RuntimeError, match="the user's own"):
        rm.evaluate(form, rm.batched_policy(fail))
    assert len(fetched) == 2
    for _ in range(2):
        assert rm.evaluate(form, rm.batched_policy(network)).nash_conv == pytest.approx(expected)
        assert len(fetched) == 2 + 12


def test_probabilities_are_normalised_and_illegal_ones_ignored():
    def rough(player, tensors, mask):
        return np.where(mask, 1.000001 / mask.sum(axis=1, keepdims=True), np.nan)

    form = factored("liars_dice(dice_sides=3)")
    scored = rm.evaluate(form, rm.batched_policy(rough))
    assert scored.nash_conv == pytest.approx(rm.evaluate(form).nash_conv, abs=1e-13)


def test_symmetry_is_pickled():
    assert pickle.loads(pickle.dumps(rm.batched_policy(uniform, symmetric=True))).symmetric
    assert not restore("batched policy", 3, {"function": uniform}).symmetric


@pytest.mark.parametrize("terminal", [False, True])
def test_progress_shows_only_on_a_terminal(monkeypatch, capsys, terminal):
    monkeypatch.setattr("rm_openspiel.progress._QUIET_SECONDS", 0)
    monkeypatch.setattr("sys.stderr.isatty", lambda: terminal)
    monkeypatch.setenv("TERM", "xterm")
    rm.evaluate(factored(DICE), rm.batched_policy(uniform))
    assert ("Asking the network" in capsys.readouterr().err) == terminal
