import json

import numpy as np
import pyspiel
import pytest
from hypothesis import given
from hypothesis import strategies as st
from open_spiel.python import policy as policy_lib
from open_spiel.python.algorithms import exploitability

import rm_openspiel as rm
from rm_openspiel.policies.tensors import batches_of
from tests.oracles import DATA
from tests.toy_games import ToyGame, chance, move, random_tree

KUHN = pyspiel.load_game("kuhn_poker")


def random_policy(game, seed=0):
    policy = policy_lib.TabularPolicy(game)
    return policy.copy_with_noise(1, 2, np.random.RandomState(seed))


@pytest.mark.parametrize("players", [None, 1, 2, 3, 4])
@given(seed=st.integers(0, 10**6))
def test_random_policies_on_random_trees(players, seed):
    game = ToyGame(random_tree(seed, players=players), players or 2)
    form, root = rm.to_sequence_form(game), game.new_initial_state()
    if not len(form.infosets):
        return
    policy = random_policy(game, seed)
    native, ours = policy_lib.python_policy_to_pyspiel_policy(policy), rm.evaluate(form, policy)
    assert ours.nash_conv == pytest.approx(pyspiel.nash_conv(game, native), abs=1e-12)
    assert ours.exploitability == pytest.approx(ours.nash_conv / game.num_players())
    assert ours.values == pytest.approx(pyspiel.expected_returns(root, native, -1, True))
    for player, best in enumerate(ours.best_response_values):
        profile = [native] * game.num_players()
        profile[player] = ours.best_response(player)
        assert pyspiel.expected_returns(root, profile, -1, True)[player] == pytest.approx(best)


class Asked(policy_lib.Policy):
    def __init__(self, table):
        super().__init__(table.game, [0, 1])
        self.action_probabilities = lambda *arguments: table.action_probabilities(*arguments)


class AlwaysBets(policy_lib.TabularPolicy):
    def action_probabilities(self, state, player_id=None):
        return {1: 1.0}


def test_every_kind_of_policy(tmp_path):
    table, solver = random_policy(KUHN), pyspiel.CFRSolver(KUHN)
    solver.evaluate_and_update_policy()
    native = policy_lib.python_policy_to_pyspiel_policy(table)
    rm.solve(KUHN, initial_policy=table, max_iterations=0, form="sequence").save_policy(
        path := tmp_path / "policy.csv"
    )
    expected = pyspiel.nash_conv(KUHN, native)
    for policy in table, native, table.to_dict(), Asked(table), path, str(path):
        assert rm.evaluate(KUHN, policy).nash_conv == pytest.approx(expected)
    for policy in None, policy_lib.UniformRandomPolicy(KUHN), pyspiel.UniformPolicy():
        assert rm.evaluate(KUHN, policy).nash_conv == pytest.approx(11 / 12)
    for policy in solver.current_policy(), AlwaysBets(KUHN):
        expected = exploitability.nash_conv(KUHN, policy)
        assert rm.evaluate(KUHN, policy).nash_conv == pytest.approx(expected)


def test_a_constant_sum_is_kept():
    evaluation = rm.evaluate((np.array([[1, 2], [3, 6]]), np.array([[9, 8], [7, 4]])))
    assert (evaluation.values, evaluation.best_response_values) == ((3, 7), (4.5, 8))


@pytest.mark.parametrize("row", [(-0.1, 1.1), (np.nan, 1), (0.5, 0.4), (np.inf, 0)])
def test_what_is_no_probability_is_refused_by_state(row):
    table = policy_lib.TabularPolicy(KUHN)
    table.policy_for_key("1pb")[:] = row

    def network(player, tensors, mask):
        spoiled = (tensors == table.state_in[table.state_lookup["1pb"]]).all(axis=1)
        return np.where(spoiled[:, None], row, 0.5)

    for policy in table, table.to_dict(), Asked(table), rm.batched_policy(network):
        with pytest.raises(rm.GameError, match="at '1pb' must be at least 0 and sum to 1"):
            rm.evaluate(KUHN, policy)


@pytest.mark.parametrize(
    "spec",
    [
        "kuhn_poker(players=3)",
        "goofspiel(num_cards=3,imp_info=True)",
        "universal_poker(betting=nolimit,numRanks=3,numSuits=2,numRounds=2,stack=400 400)",
    ],
)
def test_a_network_is_asked_in_batches(monkeypatch, spec):
    monkeypatch.setattr("rm_openspiel.policies.tensors._ENTRIES_AT_ONCE", 200)
    game, form = pyspiel.load_game(spec), rm.to_sequence_form(spec)
    shape = game.num_players(), game.information_state_tensor_size(), game.num_distinct_actions()
    weights = np.random.default_rng(0).normal(size=shape)

    def network(player, tensors, mask):
        odds = np.exp(np.sin(tensors @ weights[player])) * mask
        return odds / odds.sum(axis=1, keepdims=True)

    policy = rm.batched_policy(network)
    expected = exploitability.nash_conv(game, policy)
    assert rm.evaluate(form, policy).nash_conv == pytest.approx(expected)
    monkeypatch.setattr("rm_openspiel.policies.tensors._fetched", None)  # They are kept.
    assert rm.evaluate(form, policy).nash_conv == pytest.approx(expected)
    assert all(batch.codes.dtype == np.uint8 for batch in batches_of(form))


@pytest.mark.parametrize(
    ("game", "policy", "message"),
    [
        (KUHN, rm.batched_policy(lambda player, tensors, mask: mask[0]), "shape"),
        (KUHN, 3, "Expected an OpenSpiel policy"),
        (DATA / "inputs" / "inner_outcome.efg", {}, "no action probabilities"),
        (ToyGame(random_tree(1)), rm.batched_policy(print), "no information-state tensors"),
        (KUHN, policy_lib.TabularPolicy(KUHN, players=[0]), "no action probabilities"),
    ],
)
def test_unusable_policies(game, policy, message):
    with pytest.raises(rm.GameError, match=message):
        rm.evaluate(game, policy)


def test_a_bound_is_called_a_bound():
    sides = [move(0, f"saw {n}", move(0, "forgot", n, 1 - n), -5) for n in range(2)]
    with pytest.warns(rm.GameWarning, match="upper bounds"):
        rm.evaluate(ToyGame(chance([0.5, 0.5], *sides)))
    form = rm.to_sequence_form("goofspiel(num_cards=4)")  # What it forgets does not matter.
    expected = pyspiel.nash_conv(form.game, pyspiel.UniformRandomPolicy(form.game))
    assert rm.evaluate(form).nash_conv == pytest.approx(expected)


def test_the_command(cli):
    status, output, _ = cli("evaluate", "--game=kuhn_poker")
    assert status == 0 and "0.4583333333" in output and "Best response" in output
    saved = f"--policy={DATA / 'v1' / 'kuhn_policy.json'}"
    assert json.loads(cli("evaluate", "--game=kuhn_poker", saved, "--json")[1])["nash_conv"] < 1e-6
    assert cli("evaluate", "--game=leduc_poker", saved)[0] == 2
    assert "No such file" in cli("evaluate", "--game=chess", "--policy=absent.json")[2]
