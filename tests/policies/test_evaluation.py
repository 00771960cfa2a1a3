import json
import os
import types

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


@pytest.mark.filterwarnings("ignore:Stopped short")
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


class UniformAgent:
    def action_probabilities(self, state):
        return dict.fromkeys(state.legal_actions(), 1 / len(state.legal_actions()))


def test_an_agent_need_not_take_the_player(walked):
    evaluation = rm.evaluate(walked("leduc_poker"), UniformAgent())
    assert evaluation.nash_conv == pytest.approx(4.747222)


@pytest.mark.parametrize(
    "kind", [TypeError, RuntimeError, IndexError, KeyError, ValueError, pyspiel.SpielError]
)
def test_what_a_policy_raises_and_prints_reaches_the_user(capfd, kind):
    error = kind("the user's own")

    def fail(*_):
        os.write(2, b"a clue")
        raise error

    def pairs(state, player):
        yield fail()

    class Table(policy_lib.TabularPolicy):
        action_probabilities = fail

    class Derived(pyspiel.Policy):
        get_state_policy = fail

    agents = [types.SimpleNamespace(action_probabilities=f) for f in (fail, pairs)]
    for policy in *agents, Table(KUHN), Derived(), rm.batched_policy(fail), [None, agents[0]]:
        with pytest.raises(kind) as caught:
            rm.evaluate(KUHN, policy)
        assert caught.value is error and "a clue" in capfd.readouterr().err


def test_a_policy_for_one_seat(walked):
    form = walked("leduc_poker")
    evaluation = rm.evaluate(form, [policy_lib.TabularPolicy(form.game, players=[0]), None])
    assert evaluation.best_response_values[1] == pytest.approx(2.659722)


@pytest.mark.parametrize("seat", [0, 1])
@pytest.mark.filterwarnings("ignore:Stopped short")
def test_each_entry_of_a_list_is_asked_about_its_own_player(tmp_path, seat):
    mine, other = random_policy(KUHN, 1), random_policy(KUHN, 2)
    rm.solve(KUHN, initial_policy=mine, max_iterations=0, form="sequence").save_policy(
        path := tmp_path / "policy.json"
    )
    joint = other.to_dict() | {key: mine.to_dict()[key] for key in mine.states_per_player[seat]}
    for key in mine.states_per_player[1 - seat]:
        mine.policy_for_key(key)[:] = np.nan

    def network(player, tensors, mask):
        rows = [(mine.state_in == tensor).all(axis=1).argmax() for tensor in tensors]
        return mine.action_probability_array[rows]

    table = {key: joint[key] for key in mine.states_per_player[seat]}
    kinds = [mine, Asked(mine), table, pyspiel.TabularPolicy(table), rm.batched_policy(network)]
    for policy in *kinds, path, rm.load_policy(path):
        profile = (other, policy) if seat else [policy, other]
        assert rm.evaluate(KUHN, profile).nash_conv == pytest.approx(pyspiel.nash_conv(KUHN, joint))
    start = rm.CFRSolver(KUHN, initial_policy=profile).current_policy().to_dict()
    np.testing.assert_allclose([start[key] for key in joint], list(joint.values()))


class BrainFloats:
    """Stands in for a PyTorch tensor of bfloat16, which NumPy cannot read."""

    dtype = "torch.bfloat16"
    detach = cpu = lambda self: self

    def __init__(self, array):
        self.double = lambda: (np.float32(array).view(np.uint32) >> 16 << 16).view(np.float32)


@pytest.mark.parametrize("rounded", [np.float16, BrainFloats])
def test_low_precision_has_a_tolerance_to_fit(walked, rounded):
    def network(total):
        return rm.batched_policy(lambda p, t, mask: rounded(total * mask / mask.sum(1)[:, None]))

    form = walked("leduc_poker")
    assert rm.evaluate(form, network(1)).nash_conv == pytest.approx(4.747222)
    facing_a_bet = form.handle.state_after([0, 1, 2])
    assert list(network(1)(facing_a_bet).values()) == pytest.approx([1 / 3] * 3)
    with pytest.raises(rm.GameError, match="sum to 1"):
        rm.evaluate(form, network(0.95))


def test_tables_and_agents_may_have_low_precision_too(walked):
    form = walked("leduc_poker")
    table = policy_lib.TabularPolicy(form.game)
    table.action_probability_array = table.action_probability_array.astype(np.float16)
    for policy in table, Asked(table):
        assert rm.evaluate(form, policy).nash_conv == pytest.approx(4.747222)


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
        (KUHN, rm.batched_policy(lambda p, t, mask: (mask / 2, t[:, 0])), r"\(policy, value\)"),
        (KUHN, rm.batched_policy(lambda p, t, mask: {"policy": mask / 2}), "got dict"),
        (KUHN, lambda player, tensors, mask: mask / 2, "batched_policy"),
        (KUHN, types.SimpleNamespace(action_probabilities=lambda s: [0.5, 0.5]), "must give"),
        (KUHN, [None], "each of the 2 players"),
        (KUHN, [None, policy_lib.TabularPolicy(KUHN, players=[0])], "no action probabilities"),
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
