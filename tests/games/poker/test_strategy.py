"""A decision by class of hand: the record, its text and its picture."""

import io
from collections import defaultdict

import numpy as np
import pytest

from rm_openspiel import GameError
from rm_openspiel.forms.strategies import uniform_behaviour
from rm_openspiel.games.poker import holdem
from rm_openspiel.games.poker.cards import HANDS, class_of
from rm_openspiel.games.poker.hand_grid import hand_grid
from rm_openspiel.games.poker.report import strategy_lines
from rm_openspiel.games.poker.strategy import hand_strategy
from tests.factored_oracles import factored
from tests.oracles import state_after
from tests.poker_oracles import decisions_by_key, keyed_behaviour, random_play, universal


@pytest.fixture(scope="module")
def turn():
    game = holdem(
        "Ts6hAh7c", 500, 1200, ("QQ,AKs:0.5,AsKs,Td9c:0.25,Tc9h", "2c2d"), bets=(0.5,), raises=()
    )
    return game, factored(game)


def test_classes_are_weighted_by_reach(turn):
    game, form = turn
    line = ["check", "bet 250", "call", "Qh"]
    totals, rival = defaultdict(lambda: np.zeros(3)), game.rules.weights[1].argmax()
    for hand in np.flatnonzero(game.rules.weights[0]):
        state, reach = state_after(game, [hand, rival]), game.rules.weights[0, hand]
        for step in line:
            names = [state.action_to_string(action) for action in state.legal_actions()]
            if step not in names:  # The hand holds the card.
                break
            if state.current_player() == 0:
                reach *= random_play(state.information_state_string(), len(names))[
                    names.index(step)
                ]
            state.apply_action(state.legal_actions()[names.index(step)])
        else:
            totals[class_of(HANDS[hand])] += reach * random_play(
                state.information_state_string(), 3
            )

    behaviour = keyed_behaviour(form, decisions_by_key(game, form))
    strategy = hand_strategy(form.index, behaviour, " Check, bet,call , qh")
    assert strategy[:5] == (",".join(line), "Ts6hAh7cQh", 0, 1000, ["check", "bet 500", "all-in"])
    assert set(strategy.probabilities) == set(totals) == {"QQ", "AKs", "T9o"}
    for name, total in totals.items():
        assert strategy.probabilities[name] == pytest.approx(total / total.sum())
    assert strategy.overall == pytest.approx(sum(totals.values()) / sum(totals.values()).sum())
    assert strategy.presence["QQ"] == pytest.approx(totals["QQ"].sum() / 3)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("bet 100", "At the start player 0 has no single action 'bet 100'.*check, bet 250, all-in"),
        ("check,check", 'After "check,check" the line needs 1 board card.*2c, 2d'),
        ("check,check,Ah", "not 'Ah'"),
        ("check,check,2h3h", "not '2h3h'"),
        ("bet 250,fold", "ends the betting.*choose from: call, all-in"),
        ("allin,call", "ends the betting"),
    ],
)
def test_a_bad_line_lists_the_choices(turn, line, message):
    with pytest.raises(GameError, match=message):
        hand_strategy(turn[1].index, uniform_behaviour(turn[1].treeplexes), line)


def test_a_few_classes_are_printed_in_full():
    game = universal(numRanks=2, numBoardCards="1 0", blind="100 50")
    assert "Contribution: 250 50" in state_after(game, [1, 2, 0, 2]).observation_string(0)
    form = factored(game)
    lines = list(strategy_lines(hand_strategy(form.index, uniform_behaviour(form.treeplexes))))
    assert lines[0] == "Player 0 on 2c, pot 150, after 2c"
    assert lines[1].split() == ["hand", "check", "bet", "250", "all-in"]
    assert [line.split() for line in lines[2:]] == [[n, *["33.3%"] * 3] for n in ("3", "2", "all")]


def test_many_classes_are_printed_as_a_grid():
    form = factored(holdem("4s8hTc9h2s", 500, 20_000, ("22+,A2s+,AKo", None)))
    behaviour = uniform_behaviour(form.treeplexes)
    for decision, _ in zip(form.index.decisions(0), range(200), strict=False):
        if len(decision.history) == 2 and class_of(HANDS[decision.history[0]]) == "AKo":
            behaviour[decision.sequences] = 0, 0, 1, 0
    lines = list(strategy_lines(hand_strategy(form.index, behaviour)))
    assert "b2 = bet 500" in lines[1]
    assert lines[4].split() == ["A", *["x:25"] * 13]
    assert lines[5].split() == ["K", "b2", "x:25", *["."] * 11]
    assert (len(lines), max(map(len, lines)) <= 100) == (17, True)


def test_a_line_that_no_hand_takes_is_said_to_be_so(turn):
    form = turn[1]
    strategy = hand_strategy(form.index, 0 * uniform_behaviour(form.treeplexes), "check,all-in")
    assert "No hand" in list(strategy_lines(strategy))[1]
    assert "No hand" in hand_grid(strategy).axes[0].get_xlabel()


@pytest.mark.parametrize(("hole", "cells"), [(1, 3), (2, 9)])
def test_the_picture_has_a_cell_for_each_class(hole, cells):
    form = factored(universal(numRanks=3, numHoleCards=hole))
    figure = hand_grid(hand_strategy(form.index, uniform_behaviour(form.treeplexes), "bet"))
    figure.savefig(io.BytesIO(), format="png", dpi=20)
    (panel,) = figure.axes
    assert len(panel.texts) == cells
    assert [bar.get_width() for bar in panel.patches] == pytest.approx([1 / 4] * 4 * cells)
