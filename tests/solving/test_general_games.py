"""Any number of players, and any sum."""

import json
import pickle

import numpy as np
import pandas as pd
import pyspiel
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st
from open_spiel.python.algorithms import cfr

import rm_openspiel as rm
from rm_openspiel.files import archives
from rm_openspiel.solving.catalogue import SOLVERS
from tests.toy_games import ToyGame, random_tree

pytestmark = pytest.mark.filterwarnings("ignore:This game .* nothing guarantees")

KUHN = "kuhn_poker(players=3)"
DILEMMA = np.array([[3, 0], [5, 1]]), np.array([[3, 5], [0, 1]])
THREE_NFG = 'NFG 1 R "" { "a" "b" "c" } { 2 1 3 }\n0 0 1 1 0 1 0 0 5 2 7 5 0 0 2 1 0 2'
THREE_EFG = """EFG 2 R "" { "a" "b" "c" }
p "" 3 1 "" { "stop" "go" } 1 "" { 1 0 0 }
t "" 2 "" { 0 0 1 }
p "" 1 1 "" { "l" "r" } 0
t "" 3 "" { 4 7 2 }
t "" 4 "" { 3 0 0 }
"""


@pytest.mark.parametrize("name", ["CFRSolver", "CFRPlusSolver"])
@pytest.mark.parametrize(
    "make_game",
    [
        lambda: pyspiel.load_game(KUHN),
        lambda: pyspiel.load_game("sheriff(max_items=2,max_bribe=1,num_rounds=2)"),
        lambda: ToyGame(random_tree(0, 5, players=4), 4),
    ],
)
def test_cfr_matches_openspiels_arrays(name, make_game):
    game = make_game()
    ours, theirs = getattr(rm, name)(game), getattr(cfr, name)(game)
    for _ in range(15):
        ours.evaluate_and_update_policy()
        theirs.evaluate_and_update_policy()
    for kind in "current_policy", "average_policy":
        arrays = (getattr(solver, kind)().action_probability_array for solver in (ours, theirs))
        np.testing.assert_allclose(*arrays, atol=1e-9, rtol=0)


@pytest.mark.parametrize("algorithm", [name for name in SOLVERS if name != "mmd"])  # It smooths.
def test_every_algorithm_finds_a_dominant_strategy_and_says_what_it_cannot_promise(algorithm):
    with pytest.warns(rm.GameWarning, match="nothing guarantees"):
        result = rm.solve(DILEMMA, algorithm)
    assert result.converged and result.evaluator == "openspiel" and result.value_bounds is None
    assert result.values == pytest.approx((1, 1), abs=1e-6)


@pytest.mark.parametrize("algorithm", ["auto", "rs-exrm+", "prm+"])
@pytest.mark.filterwarnings("ignore:Stopped short")
def test_three_players_are_scored_by_openspiel_and_resume(tmp_path, walked, algorithm):
    result = rm.solve(walked(KUHN), algorithm, max_iterations=300)
    game = result.policy.game
    assert result.nash_conv == pytest.approx(pyspiel.nash_conv(game, result.policy), abs=1e-12)
    returns = pyspiel.expected_returns(game.new_initial_state(), result.policy, -1, True)
    assert result.evaluator == "openspiel" and result.values == pytest.approx(returns)
    for suffix in "json", "csv":
        result.save_policy(path := tmp_path / f"policy.{suffix}")
        assert rm.load_policy(path).to_dict() == result.policy.to_dict()
        assert rm.load_policy(path).player_ids == [0, 1, 2]

    solver = rm.make_solver(algorithm, walked(KUHN), initial_policy=result.policy)
    solver.run(20)
    solver.save(tmp_path / "run")
    twins = rm.load_solver(tmp_path / "run"), pickle.loads(pickle.dumps(solver))
    solver.run(20)
    for twin in twins:
        twin.run(20)
        np.testing.assert_equal(twin.engine.measure(), solver.engine.measure())
        assert twin.game.num_players() == 3


def test_a_trace_of_three_players_is_a_third_of_nash_conv(walked):
    solver = rm.CFRPlusSolver(walked(KUHN))
    figure = solver.trace(5)[-1]
    assert 3 * figure == pytest.approx(pyspiel.nash_conv(solver.game, solver.current_policy()))


@given(st.integers(0, 10**6))
@pytest.mark.filterwarnings("ignore:Stopped short")
def test_a_bimatrix_result_is_what_numpy_says(seed):
    rng = np.random.default_rng(seed)
    first, second = rng.normal(size=(2, *rng.integers(2, 6, 2))) + rng.choice([0, 100])
    result = pickle.loads(pickle.dumps(rm.solve((first, second), max_iterations=200)))
    x, y = result.strategies
    values = x @ first @ y, x @ second @ y
    gains = (first @ y).max() + (x @ second).max() - sum(values)
    assert result.values == pytest.approx(values)
    assert result.nash_conv == pytest.approx(gains, abs=1e-11)
    assert (rm.to_normal_form(result.sequence_form).matrix == first).all()


def test_a_penalty_does_not_set_the_target_for_a_general_sum():
    first, second = np.array([[3, -1], [-2, 4], [-1e9, -1e9]]), np.array([[0, 2], [5, 1], [0, 0]])
    result = rm.solve((first, second))
    assert result.converged and result.values == pytest.approx((1, 5 / 3), abs=1e-5)


def test_a_default_run_that_stalls_is_stopped():
    shapley = np.eye(3), np.roll(np.eye(3), 1, axis=1) + np.diag([0.1, 0, 0])
    with pytest.warns(rm.GameWarning, match="stalled"):
        result = rm.solve(shapley, "cfr")
    assert not result.converged and result.iterations < 50_000
    for limit in 60_000, 100_000:
        with pytest.warns(rm.GameWarning, match="iteration limit"):
            assert rm.solve(shapley, "cfr", max_iterations=limit).iterations == limit


@pytest.mark.parametrize("kind", [list, np.array, scipy.sparse.csr_array, pd.DataFrame])
def test_a_pair_of_matrices_of_any_kind(kind):
    first, second = (kind(matrix.tolist()) for matrix in DILEMMA)
    assert rm.solve((first, second)).values == pytest.approx((1, 1), abs=1e-6)


def test_a_pair_with_a_constant_sum_has_a_value():
    matrix = np.array([[3, -1], [-2, 4]])
    result = rm.solve([matrix, 10 - matrix])
    assert result.notes == [] and result.values == pytest.approx((1, 9), abs=1e-6)


@pytest.mark.parametrize(
    ("game", "message"),
    [
        (np.array(DILEMMA), "first axis or on its last"),
        ([[(3, 3), (0, 5)], [(5, 0), (1, 1)]], "first axis or on its last"),
        ((np.eye(2), np.eye(3)), "same shape"),
        ((np.eye(2), np.full((2, 2), np.nan)), "NaN"),
        ((pd.DataFrame(np.eye(2), ["a", "b"]), pd.DataFrame(np.eye(2), ["b", "a"])), "same labels"),
        (tuple(np.full((3, 2, 2, 2), np.inf)), "finite"),
    ],
)
def test_unclear_arrays_are_refused(game, message):
    with pytest.raises(rm.GameError, match=message):
        rm.solve(game)


@pytest.mark.parametrize(
    ("name", "text", "values"),
    [
        ("three.nfg", THREE_NFG, [2, 7, 5]),
        ("three.efg", THREE_EFG, [5, 7, 2]),
        ("alone.nfg", 'NFG 1 R "" { "a" } { 3 }\n1 4 2', [4]),
        ("pairs.csv", ',C,D\nC,"(3, 3)","(0, 5)"\nD,"(5, 0)","(1, 1)"', [1, 1]),
    ],
)
def test_files_through_the_commands(cli, tmp_path, name, text, values):
    (path := tmp_path / name).write_text(text)
    assert cli("convert", f"--game={path}", f"--output={tmp_path}/form.npz")[0] == 0
    for game in path, tmp_path / "form.npz":
        result = json.loads(cli("solve", f"--game={game}", "--json")[1])
        assert result["values"] == pytest.approx(values, abs=1e-6)
        assert result["evaluator"] == "openspiel" and result["converged"]
    assert f"to player {len(values) - 1}" in cli("solve", f"--game={path}")[1]
    assert cli("convert", f"--game={path}", f"--output={tmp_path}/lossy.csv")[0] == 2


def test_a_bimatrix_is_written_to_gambit_whole(cli, tmp_path):
    assert cli("convert", "--game=matrix_pd", f"--output={tmp_path}/pd.nfg")[0] == 0
    games = rm.load_game(tmp_path / "pd.nfg"), pyspiel.load_game("matrix_pd")
    np.testing.assert_equal(*(game.col_utilities() for game in games))


def test_a_race_of_three_players(walked):
    ours, theirs = rm.compare(walked(KUHN), ["cfr+", "openspiel-cfr+"], iterations=20).rows
    assert ours.average == pytest.approx(theirs.average) and ours.evaluator == "openspiel"


def test_leaves_that_point_outside_never_reach_a_kernel(tmp_path, walked):
    rm.CFRSolver(walked(KUHN)).save(tmp_path / "run")
    arrays = archives.read_npz(tmp_path / "run")
    arrays["leaf_sequences"][0, 0] += 10_000
    np.savez(tmp_path / "run.npz", **arrays)
    with pytest.raises(rm.GameError, match="damaged"):
        rm.load_solver(tmp_path / "run.npz")
