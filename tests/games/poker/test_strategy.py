"""A decision by class of hand: the record, its text and its picture."""

import io
from collections import defaultdict

import numpy as np
import pytest
from open_spiel.python.algorithms.expected_game_score import policy_value
from open_spiel.python.policy import UniformRandomPolicy

import rm_openspiel as rm
from rm_openspiel import GameError
from rm_openspiel.forms.profile import FlatProfile
from rm_openspiel.forms.strategies import uniform_behaviour
from rm_openspiel.games.poker import holdem
from rm_openspiel.games.poker.cards import HANDS, class_of
from rm_openspiel.games.poker.hand_grid import hand_grid
from rm_openspiel.games.poker.report import strategy_lines
from rm_openspiel.games.poker.strategy import hand_strategy
from tests.factored_oracles import factored
from tests.oracles import state_after
from tests.poker_oracles import decisions_by_key, keyed_behaviour, random_play, universal


def view_of(form, behaviour=None):
    return FlatProfile(
        form, uniform_behaviour(form.treeplexes) if behaviour is None else behaviour
    ).view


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
    strategy = hand_strategy(view_of(form, behaviour), " Check, bet,call , qh")
    assert strategy[:5] == (
        ",".join(line),
        "Ts6hAh7cQh",
        0,
        1000,
        ["check", "bet 500", "all-in 700"],
    )
    assert set(strategy.classes) == set(totals) == {"QQ", "AKs", "T9o"}
    for name, total in totals.items():
        assert strategy.classes[name].probabilities == pytest.approx(total / total.sum())
    assert strategy.overall.probabilities == pytest.approx(
        sum(totals.values()) / sum(totals.values()).sum()
    )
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
        hand_strategy(view_of(turn[1]), line)


def test_a_few_classes_are_printed_in_full():
    game = universal(numRanks=2, numBoardCards="1 0", blind="100 50")
    assert "Contribution: 250 50" in state_after(game, [1, 2, 0, 2]).observation_string(0)
    form = factored(game)
    lines = list(strategy_lines(hand_strategy(view_of(form))))
    assert lines[0] == "Player 0 (out of position) on 2c, pot 150, 1100 behind, after 2c"
    assert lines[1].split() == ["hand", "check", "bet", "250", "all-in", "1200", "EV", "equity"]
    assert [line.split()[:4] for line in lines[2:5]] == [
        [n, *["33.3%"] * 3] for n in ("3", "2", "all")
    ]


def test_many_classes_are_printed_as_a_grid():
    form = factored(holdem("4s8hTc9h2s", 500, 20_000, ("22+,A2s+,AKo", None)))
    behaviour = uniform_behaviour(form.treeplexes)
    for decision, _ in zip(form.index.decisions(0), range(200), strict=False):
        if len(decision.history) == 2 and class_of(HANDS[decision.history[0]]) == "AKo":
            behaviour[decision.sequences] = 0, 0, 1, 0
    lines = list(strategy_lines(hand_strategy(view_of(form, behaviour))))
    assert "b2 = bet 500" in lines[1]
    assert lines[4].split() == ["A", *["x:25"] * 13]
    assert lines[5].split() == ["K", "b2", "x:25", *["."] * 11]
    assert (len(lines), max(map(len, lines)) <= 100) == (49, True)


def test_a_line_that_no_hand_takes_is_said_to_be_so(turn):
    form = turn[1]
    strategy = hand_strategy(view_of(form, 0 * uniform_behaviour(form.treeplexes)), "check,all-in")
    assert "never played: no hand in this" in list(strategy_lines(strategy))[1]
    assert "never played: no hand in this" in hand_grid(strategy).axes[0].get_xlabel()


@pytest.mark.parametrize(("hole", "cells"), [(1, 3), (2, 9)])
def test_the_picture_has_a_cell_for_each_class(hole, cells):
    form = factored(universal(numRanks=3, numHoleCards=hole))
    figure = hand_grid(hand_strategy(view_of(form), "bet"))
    figure.savefig(io.BytesIO(), format="png", dpi=20)
    (panel,) = figure.axes
    assert len(panel.texts) == 2 * cells  # a name and an EV
    assert [bar.get_width() for bar in panel.patches] == pytest.approx([1 / 4] * 4 * cells)


POLARISED = holdem("Ks7h2h9c4d", 100, 150, ("KK,QhJh,JhTh,6h5h", "AdAc"), bets=())


def test_a_polarised_river_as_a_player_reads_it():
    """Sets always bet, and half of the draws do. The aces call half the time."""
    result = rm.solve(POLARISED)
    text = result.report(hand="KhKd")
    assert "75.0 to player 0 and 25.0 to player 1, of 100" in text
    assert "Player 0 (out of position) on Ks7h2h9c4d, pot 100, 100 behind" in text
    rows = [line.split() for line in text.splitlines()]
    assert ["hand", "check", "all-in", "100", "EV", "equity"] in rows
    assert ["KK", "0.0%", "100.0%", "150.0", "100.0%"] in rows
    assert ["all", "25.0%", "75.0%", "75.0", "50.0%"] in rows
    assert rows[-1][0] == "KhKd" and rows[-1][-4:] == ["(EV", "150.0)", "150.0", "100.0%"]

    after = hand_strategy(result.filled.view, "all-in")
    assert after.classes["AA"].evs == pytest.approx([0, 0], abs=1e-4) and not after.is_first
    assert after.classes["AA"].equity == pytest.approx(1 / 3)
    assert len(result.plot("grid", line="all-in").axes[0].patches) == 2
    assert "in position" not in result._repr_html_() and "</pre>" in result.policy._repr_html_()


def test_hands_that_never_get_there_are_blank_and_so_is_a_line():
    view = rm.solve(POLARISED, "cfr+", target=1e-3, verify=False).filled.view
    strategy = hand_strategy(view, "check,all-in")
    assert "KK" not in strategy.classes and strategy.classes
    result = rm.solve(POLARISED, fixed={"": {"all-in": 1}})
    assert "never played: no hand in player 0's range" in result.report(line="check")
    assert "never gets to this decision" in result.report(hand="AKs")
    with pytest.raises(GameError, match="no hand 'AXs'"):
        result.report(hand="AXs")


def test_equity_is_the_share_of_a_showdown_over_all_run_outs():
    ranges = "AhAd,QsJs:0.5,7h7d,Td9d", "KhKd:0.25,AhTs,QsQh,Tc9c"
    strategy = hand_strategy(view_of(factored(holdem("Ks7s2s9h", 10, 20, ranges, (), ()))))
    checked_down = holdem("Ks7s2s9h", 10, 20, ranges, (), (), all_in=False)
    value = policy_value(checked_down.new_initial_state(), [UniformRandomPolicy(checked_down)] * 2)
    assert strategy.overall.equity == pytest.approx(0.5 + value[0] / 10)
