"""Payoffs that are out of play must not decide what counts as accurate."""

import random

import numpy as np
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st

import rm_openspiel as rm
from rm_openspiel.digits import value_text
from rm_openspiel.solving.catalogue import SOLVERS
from tests.oracles import matrix_value, tree_value
from tests.toy_games import ToyGame, chance, move, random_tree

SMALL = np.array([[3.0, -1], [-2, 4]])  # The value is 1.


def assert_solved(result, value, spread):
    assert result.converged and result.value == pytest.approx(value, abs=1e-6 * spread, rel=0)
    low, high = result.value_bounds
    assert low - 1e-9 * spread <= value <= high + 1e-9 * spread and high - low <= 1e-6 * spread


@pytest.mark.parametrize("penalty", [1e9, 1e12, 1e19, 1e200])
@pytest.mark.parametrize("target", [None, 1e-6])
def test_a_forbidden_move_for_either_player(penalty, target):
    matrix = np.vstack([SMALL, [-penalty] * 2])
    assert_solved(rm.solve(matrix, target=target), 1, 6)
    assert_solved(rm.solve(-matrix.T, target=target), -1, 6)


@settings(max_examples=100)
@given(st.integers(0, 10**6), st.sampled_from([np.array, scipy.sparse.csr_array]))
def test_dominated_rows_and_columns_change_nothing(seed, storage):
    rng = np.random.default_rng(seed)
    matrix = clean = rng.normal(size=rng.integers(2, 20, 2)) * 10.0 ** rng.integers(-2, 3)
    for _ in range(rng.integers(1, 7)):
        for _ in range(rng.integers(1, 3)):  # Twice leaves the players as they were.
            matrix, clean = -matrix.T, -clean.T
        penalties = 10 ** rng.uniform(1, 13) * rng.uniform(rng.choice([0.1, 1]), 1, len(matrix.T))
        matrix = np.vstack([matrix, rng.choice(matrix) - penalties])
    assert_solved(rm.solve(storage(matrix)), matrix_value(clean), np.ptp(clean))


def with_forbidden_moves(node, rng, forbidden):
    if not isinstance(node, tuple):
        return node
    player, key, children = node
    children = [with_forbidden_moves(child, rng, forbidden) for child in children]
    if player >= 0 and forbidden.setdefault(key, rng.random() < 0.4):
        children.append((2 * player - 1) * 10 ** rng.uniform(2, 13))
    return player, key, children


@settings(max_examples=100)
@given(st.integers(0, 10**6))
def test_outlying_leaves_change_nothing(seed):
    root = random_tree(seed, depth=5)
    result = rm.solve(ToyGame(with_forbidden_moves(root, random.Random(seed), {})))
    assert_solved(result, tree_value(ToyGame(root)), 10)


@pytest.mark.parametrize("as_tree", [False, True])
def test_an_outlier_at_zero_among_large_payoffs(tmp_path, as_tree):
    game = np.vstack([SMALL + 1e6, [0, 0]])
    if as_tree:
        game = ToyGame(move(0, "x", *(move(1, "y", *row) for row in game.tolist())))
    rm.make_solver("auto", game).save(tmp_path / "run")
    for again in game, rm.load_solver(tmp_path / "run").form:
        assert_solved(rm.solve(again, verify=False), 1e6 + 1, 6)


def test_an_outlier_that_is_in_play():
    assert_solved(rm.solve([[1e9, 0], [0, 1]]), 1e9 / (1e9 + 1), 1)


def test_what_float64_cannot_resolve_is_not_converged():
    with pytest.warns(rm.GameWarning, match="Float64"):
        result = rm.solve(np.vstack([SMALL + 1e11, [0, 0]]), verify=False)
    low, high = result.value_bounds
    assert not result.converged and low <= 1e11 + 1 <= high and result.iterations < 1000


def test_payoffs_lost_beside_a_lottery_are_within_the_bounds():
    lottery = chance([0.25, 0.5, 0.25], 1e19, 2.0, -1e19)
    with pytest.warns(rm.GameWarning, match="Float64"):
        result = rm.solve(ToyGame(move(0, "x", lottery, 0.5)), target=1e-6, verify=False)
    assert not result.converged and result.value_bounds[0] <= 1 <= result.value_bounds[1]


@pytest.mark.filterwarnings("ignore:The payoffs span")
@pytest.mark.parametrize("algorithm", [name for name in SOLVERS if name != "mmd"])
@pytest.mark.filterwarnings("ignore:Stopped short")
def test_no_algorithm_calls_a_wrong_value_converged(algorithm):
    result = rm.solve(np.vstack([SMALL, [-1e9] * 2]), algorithm, max_iterations=2000)
    assert result.value_bounds[0] <= 1 <= result.value_bounds[1]
    assert result.converged == (result.exploitability < 1e-6) and result.target < 1e-2


def test_nor_does_mmd_whose_quantal_response_keeps_the_outlier_in_play():
    with pytest.warns(rm.GameWarning):
        result = rm.solve(np.vstack([SMALL, [-1e9] * 2]), "mmd", max_iterations=2000)
    assert result.value_bounds[0] <= 1 <= result.value_bounds[1] and not result.converged


def test_a_race_is_not_won_on_an_outliers_scale():
    ours, plain = rm.compare(np.vstack([SMALL, [-1e13] * 2]), ["auto", "rm+"], iterations=999).rows
    assert (ours.status, plain.status) == ("solved", "iteration limit") and ours.last < 1e-9


def test_an_outlier_does_not_excuse_a_general_sum():
    game = ToyGame(move(0, "x", [3, 3], [0, 5], [-1e13, 1e13]))
    with pytest.warns(rm.GameWarning, match="not constant-sum"):
        result = rm.solve(game)
    assert result.converged and result.values == pytest.approx((3, 3))


@pytest.mark.filterwarnings("ignore:Stopped short")
def test_ordinary_games_keep_the_whole_range(walked):
    for game, spread in (SMALL, 6), (walked("leduc_poker"), 26), ([[1, 2], [0, 3]], 3):
        assert rm.solve(game, max_iterations=200, verify=False).target == 1e-8 * spread


@pytest.mark.parametrize(
    ("low", "high", "text"),
    [
        (-0.0555556, -0.0555555, "-0.055556"),
        (0.24999999, 0.25000002, "0.25"),
        (0.5, 1.503, "between 0.5 and 1.6"),
        (-1e-9, 2.01e-9, "0 ± 2.1e-09"),
        (0.99999e-12, 1.00001e-12, "1e-12"),
        (7, 7, "7"),
    ],
)
def test_only_supported_digits_are_printed(low, high, text):
    assert value_text(low, high) == text


def test_the_report_of_a_short_run_gives_bounds(cli):
    assert "between" in cli("solve", "--game=leduc_poker", "--iterations=100", "--noverify")[1]


@pytest.mark.parametrize("penalised", [1, 40, 400])
def test_a_sample_of_a_large_matrix_is_not_fooled_by_outliers(penalised):
    rng = np.random.default_rng(penalised)
    matrix = rng.normal(size=(90, 110))
    forbidden = -1e9 * (1 + rng.random((penalised, 110)))
    result = rm.solve(rng.permutation(np.vstack([matrix, forbidden])), verify=False)
    assert result.converged and result.value == pytest.approx(matrix_value(matrix), abs=1e-6)
