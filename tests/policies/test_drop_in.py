"""Our policies and solvers where OpenSpiel's own stood."""

import copy
import gc
import importlib
import pickle
import subprocess
import sys
import unittest
import weakref

import numpy as np
import pyspiel
import pytest
from hypothesis import given
from hypothesis import strategies as st
from open_spiel.python import policy as policy_lib
from open_spiel.python.algorithms import cfr, discounted_cfr, exploitability

import rm_openspiel as rm
from tests.factored_oracles import factored
from tests.toy_games import ToyGame, random_tree

KUHN = pyspiel.load_game("kuhn_poker")
DICE = "liars_dice(dice_sides=3)"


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


@pytest.mark.filterwarnings("ignore:Stopped short")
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


TEMPORARIES = """
import copy, gc, pickle, pyspiel, rm_openspiel as rm
game = pyspiel.load_game("kuhn_poker")
solver = rm.CFRPlusSolver(game)
for _ in range(1000):
    solver.evaluate_and_update_policy()
reused = pyspiel.TabularBestResponse(game, 0, pyspiel.UniformRandomPolicy(game).policy_table())
for make in (
    solver.average_policy,
    solver.tabular_average_policy,
    lambda: copy.copy(solver.average_policy()),
    lambda: pickle.loads(pickle.dumps(solver.average_policy())),
):
    reused.set_policy(make())
    response = pyspiel.TabularBestResponse(game, 0, make())
    mdp = pyspiel.TabularBestResponseMDP(game, make())
    gc.collect()
    print(*(each.value_from_state(game.new_initial_state()) for each in (reused, response)))
    print(mdp.compute_best_response(0).br_values[0])
"""


def test_best_responses_outlive_the_names_of_their_policies():
    run = subprocess.run([sys.executable, "-c", TEMPORARIES], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    theirs = pyspiel.CFRPlusSolver(KUHN)
    for _ in range(1000):
        theirs.evaluate_and_update_policy()
    response = pyspiel.TabularBestResponse(KUHN, 0, theirs.tabular_average_policy().policy_table())
    expected = response.value_from_state(KUHN.new_initial_state())
    assert list(map(float, run.stdout.split())) == pytest.approx([expected] * 12, abs=1e-12)


@pytest.mark.parametrize("kind", ["walked", "factored", "factored and large"])
def test_a_policy_lives_as_long_as_its_holder_and_no_longer(monkeypatch, kind):
    if "large" in kind:
        monkeypatch.setattr("rm_openspiel.policies.computed._QUICK_TABLE", 0)
    form = rm.to_sequence_form(KUHN) if kind == "walked" else factored(DICE)
    game, evaluation = form.game, rm.evaluate(form)

    def replaced(policy):
        response = pyspiel.TabularBestResponse(game, 0, policy)
        response.set_policy(evaluation.best_response(1))
        return response

    for use, holds in [
        (lambda policy: pyspiel.TabularBestResponse(game, 0, policy), True),
        (lambda policy: pyspiel.TabularBestResponseMDP(game, policy), True),
        (lambda policy: pyspiel.make_policy_bot(game, 0, 0, policy), True),
        (lambda policy: pyspiel.PartialTabularPolicy({}, policy), True),
        (lambda policy: pyspiel.exploitability(game, policy), False),
        (replaced, False),
    ]:
        policy = evaluation.best_response(0)
        holder, alive = use(policy), weakref.ref(policy)
        del policy
        assert (alive() is not None) == holds
        del holder
        assert alive() is None


def test_a_cpp_bot_plays_a_hand_outside_its_range_uniformly():
    spot = {"board": "Ks7h2h9c4d", "pot": 100, "stack": 150, "bets": ()}
    policy = rm.evaluate(rm.holdem(**spot, ranges=("KK,QhJh", "AdAc"))).best_response(0)
    state = rm.to_sequence_form(rm.holdem(**spot, ranges=("3c3d", "AdAc"))).game.new_initial_state()
    while state.is_chance_node():
        state.apply_action(max(state.chance_outcomes(), key=lambda outcome: outcome[1])[0])
    bot = pyspiel.make_policy_bot(policy.game, 0, 0, policy)
    assert dict(bot.get_policy(state)) == dict.fromkeys(state.legal_actions(), 0.5)
    assert {bot.step(state) for _ in range(30)} == set(state.legal_actions())
    for game in state.get_game(), KUHN:  # One is asked by string, and the other by C++ state.
        with pytest.raises(rm.GameError, match="Is it a policy for"):
            pyspiel.nash_conv(game, policy)


@pytest.mark.parametrize(
    "value_of",
    [
        lambda root, policy: pyspiel.expected_returns(root, policy, -1, True)[0],
        lambda root, policy: pyspiel.expected_returns(root, [policy, policy], -1, False)[0],
        lambda root, policy: pyspiel.nash_conv(root.get_game(), policy=policy),
        lambda root, policy: pyspiel.exploitability(root.get_game(), policy),
        lambda root, p: pyspiel.TabularBestResponse(root.get_game(), 1, p).value_from_state(root),
        lambda root, policy: pyspiel.PartialTabularPolicy({}, policy).get_state_policy("1")[0][1],
    ],
)
def test_cpp_evaluates_a_large_policy_or_says_why_not(monkeypatch, value_of):
    monkeypatch.setattr("rm_openspiel.policies.computed._QUICK_TABLE", 0)
    evaluation = rm.evaluate(factored(DICE))
    root = evaluation.sequence_form.game.new_initial_state()
    expected = value_of(root, pyspiel.TabularPolicy(evaluation.best_response(0).to_dict()))
    assert value_of(root, evaluation.best_response(0)) == pytest.approx(expected)
    monkeypatch.setattr("rm_openspiel.games.factored_form.MAX_TABLE_SETS", 10)
    with pytest.raises(rm.GameError, match="too many to list"):
        value_of(root, rm.evaluate(factored(DICE)).best_response(0))


def test_a_wrapped_evaluator_can_be_sent_to_a_worker():
    assert pickle.loads(pickle.dumps(pyspiel.nash_conv)) is pyspiel.nash_conv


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
