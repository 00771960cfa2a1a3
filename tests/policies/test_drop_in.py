"""Our policies and solvers where OpenSpiel's own stood."""

import copy
import gc
import importlib
import unittest

import numpy as np
import pyspiel
import pytest
from hypothesis import given
from hypothesis import strategies as st
from open_spiel.python import policy as policy_lib
from open_spiel.python.algorithms import cfr, discounted_cfr, exploitability

import rm_openspiel as rm
from tests.toy_games import ToyGame, random_tree

KUHN = pyspiel.load_game("kuhn_poker")


def assert_same_rows(policy):
    theirs = policy_lib.TabularPolicy(policy.game)
    assert list(policy.state_lookup.items()) == list(theirs.state_lookup.items())
    assert policy.states_per_player == theirs.states_per_player
    assert [s.history() for s in policy.states] == [s.history() for s in theirs.states]
    assert policy.legal_actions_mask.tolist() == theirs.legal_actions_mask.tolist()


@pytest.mark.parametrize(
    "spec",
    [
        "leduc_poker",
        "kuhn_poker(players=3)",
        "liars_dice_ir(dice_sides=3)",
        "goofspiel(num_cards=3)",
        "first_sealed_auction(max_value=12)",  # Action 10 comes before action 2.
    ],
)
def test_rows_come_in_openspiels_order(spec):
    assert_same_rows(rm.CFRSolver(rm.to_sequence_form(spec, workers=2)).current_policy())


@given(st.integers(0, 10**6))
def test_rows_of_random_trees_come_in_openspiels_order(seed):
    policy = rm.CFRSolver(ToyGame(random_tree(seed))).current_policy()
    if policy.state_lookup:
        assert_same_rows(policy)


def test_a_saved_policy_keeps_the_order(tmp_path, walked):
    rm.solve(walked("leduc_poker"), max_iterations=5, verify=False).save_policy(tmp_path / "p.csv")
    assert_same_rows(rm.load_policy(tmp_path / "p.csv"))


def test_every_evaluator_sees_every_edit():
    policy, root = rm.solve(KUHN).policy, KUHN.new_initial_state()
    array, untouched = policy.action_probability_array, copy.copy(policy)
    assert policy._native is None  # Nothing is made for C++ until it asks.

    def replace():
        policy.action_probability_array = np.full((12, 2), 0.5)

    edits = [list, lambda: np.copyto(array[0], [0, 1]), lambda: np.copyto(array, [1, 0]), replace]
    figures = []
    for edit in edits:
        edit()
        figures.append(figure := exploitability.nash_conv(KUHN, policy))
        evaluation = rm.evaluate(KUHN, policy)
        others = pyspiel.nash_conv(KUHN, policy), 2 * pyspiel.exploitability(KUHN, policy)
        assert [*others, evaluation.nash_conv] == pytest.approx([figure] * 3, abs=1e-12)
        for argument in policy, [policy, policy]:
            returns = pyspiel.expected_returns(root, argument, -1, False)
            assert returns == pytest.approx(evaluation.values)
    assert len(set(figures)) == 4 and pyspiel.exploitability(KUHN, untouched) < 1e-7


def test_a_bot_outlives_the_name_of_its_policy():
    bot = pyspiel.make_policy_bot(KUHN, 1, 0, rm.solve(KUHN).policy)
    gc.collect()
    king_facing_a_bet = KUHN.new_initial_state().child(0).child(2).child(1)
    assert {bot.step(king_facing_a_bet) for _ in range(30)} == {1}


def test_cpp_refuses_a_policy_for_another_game():
    with pytest.raises(pyspiel.SpielError):
        pyspiel.exploitability(pyspiel.load_game("leduc_poker"), rm.solve(KUHN).policy)


def test_tabular_policies_are_openspiels():
    ours, theirs = rm.CFRSolver(KUHN), pyspiel.CFRSolver(KUHN)
    for solver in [ours, theirs] * 5:
        solver.evaluate_and_update_policy()
    for name in "tabular_average_policy", "tabular_current_policy":
        mine, expected = (getattr(solver, name)().policy_table() for solver in (ours, theirs))
        assert mine.keys() == expected.keys()
        np.testing.assert_allclose(
            [mine[key] for key in expected], list(expected.values()), atol=1e-12
        )


@pytest.mark.parametrize("module", ["cfr_test", "discounted_cfr_test"])
def test_openspiels_own_tests_pass_with_our_classes(monkeypatch, module):
    for name in "CFRSolver", "CFRPlusSolver":
        monkeypatch.setattr(cfr, name, getattr(rm, name))
    monkeypatch.setattr(cfr, "_CFRSolver", rm.CFRSolver)
    monkeypatch.setattr(discounted_cfr, "DCFRSolver", rm.DCFRSolver)
    tests = importlib.import_module(f"open_spiel.python.algorithms.{module}")
    outcome = unittest.TestResult()
    unittest.defaultTestLoader.loadTestsFromModule(tests).run(outcome)
    assert outcome.testsRun > 1 and outcome.errors + outcome.failures == []
