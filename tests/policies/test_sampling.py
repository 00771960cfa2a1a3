"""`verify=True` on games that OpenSpiel cannot walk finds each fault that is put in their form."""

import dataclasses

import numpy as np
import pytest

import rm_openspiel as rm
from rm_openspiel.forms.strategies import uniform_behaviour
from rm_openspiel.games.dice.rules import Rules
from rm_openspiel.games.poker import betting_tree, building, streets
from rm_openspiel.policies import sampling
from tests.factored_oracles import factored
from tests.poker_oracles import full_deck, universal

RIVER = full_deck("4s8hTc9h2s", 500, 20_000)
ENDGAME = rm.holdem("4s8hTc9h2s", 500, 5000, ("any", "AT,KT,QT,A9,K9"))
DICE = "liars_dice(numdice=2,dice_sides=3)"


@pytest.fixture(autouse=True)
def few_games(monkeypatch):
    monkeypatch.setattr(sampling, "_MOST_GAMES", 150)
    monkeypatch.setattr(sampling, "_REPLAYS", 3_000)


def difference(form):
    return sampling.sampled_difference(form, uniform_behaviour(form.treeplexes))


@pytest.mark.parametrize(
    "game",
    [
        full_deck("4s8hTc9h2s", 500, 2000, potSize=500, blind="100 50"),
        rm.holdem("Ts6hAh7c", 100, 300, ("QQ+,AK:0.3", "TT,KQs"), bets=(1,)),
        universal(numRanks=4, numSuits=2, numRounds=3, numBoardCards="0 1 1", firstPlayer="1 1 1"),
        DICE,
        "dark_hex(num_rows=2,num_cols=3)",
        "dark_hex(num_rows=2,num_cols=3,gameversion=adh)",
    ],
    ids=["open folds", "turn", "forgetful", "dice", "classical hex", "abrupt hex"],
)
def test_a_right_form_passes(game):
    assert difference(factored(game)) == ""


def test_a_right_result_is_converged():
    result = rm.solve(RIVER, target=5, verify=True)
    assert result.converged and (result.evaluator, result.check) == ("internal", "sampled games")


def ignore_kickers(monkeypatch):
    usual = streets.rank_hands

    def rank_hands(cards, out):
        usual(cards, out)
        out[out >= 1 << 26] &= ~((1 << 13) - 1)  # High cards still count.

    monkeypatch.setattr(streets, "rank_hands", rank_hands)


def overpay(monkeypatch):
    def tree(dealing):
        nodes, ends = betting_tree.betting_tree(dealing)
        return nodes, [end._replace(chips=1.1 * end.chips) for end in ends]

    monkeypatch.setattr(building, "betting_tree", tree)


@pytest.mark.parametrize("fault", [ignore_kickers, overpay])
def test_wrong_payoffs_are_not_converged(monkeypatch, fault):
    fault(monkeypatch)
    assert "on average in OpenSpiel" in difference(factored(ENDGAME))
    with pytest.warns(rm.GameWarning, match="on average in OpenSpiel"):
        assert not rm.solve(RIVER, target=5, verify=True).converged


def test_wrong_chances_are_found(monkeypatch):
    monkeypatch.setattr(Rules, "chances", lambda rules: np.full(6, 1 / 6))
    assert "by our chances and payoffs" in difference(factored(DICE))


def test_wrong_actions_are_found():
    form = factored(RIVER)
    form.index.nodes[0].actions.append(9)
    assert "other legal actions" in difference(form)


def test_a_player_who_holds_the_opponents_cards_is_found(monkeypatch):
    form = factored(RIVER)
    dealing = type(form.index.dealing)
    usual = dealing.hand_in
    monkeypatch.setattr(
        dealing, "hand_in", lambda self, cards, player: usual(self, cards, 1 - player)
    )
    assert "We take the information state" in difference(form)


def test_a_wrong_treeplex_is_found():
    form = factored(DICE)
    first, second = form.treeplexes
    crossed = first._replace(parents=first.parents[::-1].copy())
    found = sampling.sampled_difference(
        dataclasses.replace(form, treeplexes=(crossed, second)), uniform_behaviour(form.treeplexes)
    )
    assert "after another move" in found
