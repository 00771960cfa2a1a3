"""Classical Dark Hex is solved by its tensors, but OpenSpiel's strings tell more."""

import numpy as np
import pyspiel
import pytest

import rm_openspiel as rm
from tests.factored_oracles import by_walking, factored, random_plays

SMALL = pyspiel.load_game("dark_hex(num_rows=2,num_cols=3)")
pytestmark = pytest.mark.filterwarnings("ignore:Dark Hex is solved as")


class Counting:
    """Chooses by the string's count of both players' tries."""

    def __init__(self, factor):
        self.factor = factor

    def action_probabilities(self, state, player):
        legal, moves = state.legal_actions(), int(state.information_state_string().split("\n")[2])
        return {legal[self.factor * moves % len(legal)]: 1.0}


@pytest.fixture(scope="module")
def form():
    return factored(SMALL)


@pytest.fixture(scope="module")
def policy(form):
    solver = rm.CFRPlusSolver(form)
    solver.run(5)
    return solver.average_policy()


def test_a_policy_that_reads_the_count_is_refused():
    with pytest.raises(rm.GameError, match="same information-state tensor"):
        rm.evaluate("dark_hex(num_rows=2,num_cols=4)", Counting(6))


def test_one_that_does_not_is_scored_and_told_which_game_that_was(form):
    with pytest.warns(rm.GameWarning, match="as its information-state tensor sees it"):
        values = rm.evaluate(form, Counting(0)).values
    assert values == pytest.approx(rm.evaluate(SMALL, Counting(0)).values)


def test_a_table_has_every_string_of_openspiels(form, policy, tmp_path):
    table = policy.to_dict()
    assert sorted(table) == sorted(by_walking(SMALL).infosets.keys)
    expected = pyspiel.expected_returns(SMALL.new_initial_state(), policy, -1, True)
    assert rm.evaluate(form, table).values == pytest.approx(expected)
    for states in random_plays(SMALL, 50):
        for state in states:
            assert dict(table[state.information_state_string()]) == policy.action_probabilities(
                state
            )


def test_a_table_that_tells_the_counts_apart_is_refused(form, policy):
    table, edited = policy.to_dict(), policy.copy_with_noise(1, 1, np.random.RandomState(0))
    repeat = next(at for at in form.index.decisions(1) if at.repeats and len(at.actions) > 1)
    table[form.key_of(1, repeat)] = [(repeat.actions[0], 0.123), (repeat.actions[1], 0.877)]
    for other in table, edited:
        with pytest.raises(rm.GameError, match="same information-state tensor"):
            rm.evaluate(form, other)


def test_a_table_with_one_string_for_each_tensor_keeps_its_meaning(form, policy):
    table, partial = policy.to_dict(), policy.__copy__()
    partial.action_probability_array, partial.state_lookup = (
        policy.action_probability_array,
        dict(policy.state_lookup),
    )
    for player in range(2):
        for decision in form.index.decisions(player):
            if decision.repeats:
                del table[key := form.key_of(player, decision)], partial.state_lookup[key]
    for other in table, partial:
        with pytest.warns(rm.GameWarning, match="lacks some information-state strings"):
            assert rm.evaluate(form, other).nash_conv == rm.evaluate(form, policy).nash_conv
