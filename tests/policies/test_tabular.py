import copy

import numpy as np
import pyspiel
import pytest
from open_spiel.python import policy as policy_lib

import rm_openspiel as rm
from tests.oracles import GAMES, openspiel_exploitability


@pytest.mark.parametrize("spec", ["kuhn_poker", GAMES["Goofspiel 4"]])
def test_the_table_matches_openspiels_own(walked, spec):
    solver = rm.CFRSolver(walked(spec))
    ours, theirs = solver.current_policy(), policy_lib.TabularPolicy(solver.game)
    assert isinstance(ours, policy_lib.TabularPolicy)
    assert list(map(set, ours.states_per_player)) == list(map(set, theirs.states_per_player))
    order = [ours.state_lookup[key] for key in theirs.state_lookup]
    for name in "action_probability_array", "legal_actions_mask", "state_in":
        np.testing.assert_allclose(getattr(ours, name)[order], getattr(theirs, name))
    assert [ours.state_index(state) for state in ours.states] == list(range(len(order)))


def test_copies_are_independent_and_can_sample():
    policy = rm.solve("kuhn_poker").policy
    twin = copy.copy(policy)
    twin.policy_for_key("2pb")[:] = 1, 0
    state = policy.states[policy.state_lookup["2pb"]]
    assert (policy.sample_action(state), twin.sample_action(state)) == (1, 0)
    assert policy.copy_with_noise(alpha=0.1).sample_action(state) in (0, 1)


def test_to_dict_suits_the_cpp_evaluator(walked):
    solver = rm.CFRSolver(walked("leduc_poker"))
    policy = solver.current_policy()
    expected = openspiel_exploitability(solver.game, policy)
    assert pyspiel.exploitability(solver.game, policy.to_dict()) == pytest.approx(expected)


class LastActionPolicy(policy_lib.Policy):
    def action_probabilities(self, state, player_id=None):
        assert state.get_game().get_type().short_name == self.game.get_type().short_name
        return {state.legal_actions(player_id)[-1]: 1.0}


@pytest.mark.parametrize("form", ["normal", "sequence"])
@pytest.mark.parametrize("turn_based", [False, True])
def test_warm_start_from_a_policy_on_either_version_of_a_game(walked, form, turn_based):
    game = pyspiel.load_game(GAMES["Goofspiel 4"])
    initial = LastActionPolicy(pyspiel.convert_to_turn_based(game) if turn_based else game, [0, 1])
    solver = rm.ExRMPlusSolver(walked(GAMES["Goofspiel 4"]), form=form, initial_policy=initial)
    assert solver.current_policy().action_probabilities(solver.game.new_initial_state())[3] == 1


@pytest.mark.parametrize("form", ["normal", "sequence"])
@pytest.mark.parametrize("kind", ["tabular", "dict", "cpp table", "cpp function"])
def test_warm_start_from_any_kind_of_policy(form, kind):
    game = pyspiel.load_game("kuhn_poker")
    table = policy_lib.TabularPolicy(game)
    table.action_probability_array[:] = 0, 1
    initial = {
        "tabular": table,
        "dict": table.to_dict(),
        "cpp table": policy_lib.python_policy_to_pyspiel_policy(table),
        "cpp function": pyspiel.PreferredActionPolicy([1, 0]),
    }[kind]
    policy = rm.RMPlusSolver(game, form=form, initial_policy=initial).current_policy()
    assert openspiel_exploitability(game, policy) == pytest.approx(1 / 3)


@pytest.mark.parametrize("algorithm", ["auto", "cfr", "cfr+", "pcfr+", "exrm+", "sprm+"])
def test_a_warm_start_is_not_thrown_away(walked, algorithm):
    form = walked("leduc_poker")
    initial = rm.solve(form, "rs-cfr+", target=1e-5, verify=False).policy
    warm = rm.make_solver(algorithm, form, initial_policy=initial).trace(50)
    assert warm.max() < 1e-3 < rm.make_solver(algorithm, form).trace(50).min()


@pytest.mark.parametrize(
    ("initial", "message"),
    [
        (policy_lib.TabularPolicy(pyspiel.load_game("liars_dice(dice_sides=2)")), "Is it a policy"),
        ({"0": [(0, 0.9), (1, 0.9)]}, "sum to 1"),
        (42, "Expected an OpenSpiel policy"),
    ],
)
def test_unsuitable_policies_are_refused(initial, message):
    with pytest.raises(rm.GameError, match=message):
        rm.solve("kuhn_poker", initial_policy=initial)
