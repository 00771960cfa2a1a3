import numpy as np
import pyspiel
import pytest
from hypothesis import given
from hypothesis import strategies as st
from open_spiel.python import policy as policy_lib

import rm_openspiel as rm
from tests.oracles import GAMES, matrix_exploitability, openspiel_exploitability


def distinct(matrix):
    """The matrix without repeats, in an order that does not depend on the given one."""
    matrix = np.unique(np.unique(np.round(6 * matrix) + 0.0, axis=0), axis=1)
    return sorted(map(sorted, matrix.tolist())), sorted(map(sorted, matrix.T.tolist()))


def test_kuhn_is_openspiels_matrix_without_the_duplicates():
    game = pyspiel.load_game("kuhn_poker")
    form = rm.to_normal_form(game)
    assert form.shape == (27, 64)
    assert distinct(form.matrix) == distinct(pyspiel.extensive_to_matrix_game(game).row_utilities())


def test_kuhn_keeps_its_zeros():
    signs = np.sign(rm.to_normal_form("kuhn_poker").matrix)
    assert [(signs == sign).sum() for sign in (1, -1, 0)] == [690, 704, 334]


@given(st.sampled_from(["Kuhn", "Blotto", "Biased rock-paper-scissors"]), st.integers(0, 999))
def test_mixed_strategies_are_as_exploitable_as_their_policy(walked, name, seed):
    form, rng = rm.to_normal_form(walked(GAMES[name])), np.random.default_rng(seed)
    x, y = (rng.dirichlet(np.full(size, 0.1)) for size in form.shape)
    policy = form.to_policy(x, y)
    expected = openspiel_exploitability(form.game, policy)
    assert matrix_exploitability(form.matrix, x, y) == pytest.approx(expected, abs=1e-12)
    again = form.from_policy(policy)
    assert matrix_exploitability(form.matrix, *again) == pytest.approx(expected, abs=1e-12)


def test_unreached_information_sets_get_valid_probabilities():
    form = rm.to_normal_form("kuhn_poker")
    policy = form.to_policy(np.eye(27)[-1], np.eye(64)[0])
    assert form.row_labels[-1] == "0: Bet; 1: Bet; 2: Bet"
    assert policy.policy_for_key("0").tolist() == [0, 1]
    assert policy.policy_for_key("0pb").tolist() == [0.5, 0.5]


def test_every_label_describes_its_strategy():
    form = rm.to_normal_form("kuhn_poker")
    assert len(set(form.column_labels)) == 64
    for column, label in enumerate(form.column_labels):
        policy = form.to_policy(np.eye(27)[0], np.eye(64)[column])
        for key, action in (choice.split(": ") for choice in label.split("; ")):
            assert policy.policy_for_key(key)[["Pass", "Bet"].index(action)] == 1


def test_goofspiel_is_solved_unmultiplied(walked):
    result = rm.solve(walked(GAMES["Goofspiel 4"]), "rs-exrm+")
    assert result.shape == (7808, 7808)
    assert result.exploitability < 1e-6 and result.evaluator == "openspiel"
    assert rm.to_normal_form(result.sequence_form).problem.operator.sides[0].dense.size == 0


def test_the_unmultiplied_product_is_the_matrix(walked):
    form = rm.to_normal_form(walked(GAMES["Goofspiel 4"]))
    x, y = np.random.default_rng(0).dirichlet(np.ones(7808), 2)
    solver = rm.ExRMPlusSolver(form, initial_policy=form.to_policy(x, y))
    exploitability = solver.trace(1)[0]
    expected = openspiel_exploitability(form.game, solver.current_policy())
    assert exploitability == pytest.approx(expected, abs=1e-12)


def test_matrix_game_round_trip():
    form = rm.to_normal_form("kuhn_poker")
    again = rm.to_normal_form(form.to_matrix_game())
    np.testing.assert_array_equal(again.matrix, form.matrix)
    assert (again.row_labels, again.column_labels) == (form.row_labels, form.column_labels)


@pytest.mark.parametrize("x", [[1.0], np.full(27, 0.5), np.full(27, np.nan), "text"])
def test_bad_mixed_strategies_are_refused(x):
    with pytest.raises(rm.GameError, match="probabilities"):
        rm.to_normal_form("kuhn_poker").to_policy(x, np.eye(64)[0])


def test_a_uniform_policy_is_not_a_uniform_mixture():
    form = rm.to_normal_form("kuhn_poker")
    x, _ = form.from_policy(policy_lib.UniformRandomPolicy(form.game))
    assert x[form.row_labels.index("0: Bet; 1: Bet; 2: Bet")] == 1 / 8


def test_leducs_normal_form_is_refused_without_listing_it(walked):
    with pytest.raises(rm.GameError, match=r"e44 reduced pure strategies.*sequence form"):
        rm.to_normal_form(walked("leduc_poker"))
