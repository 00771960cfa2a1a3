import math

import numpy as np
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st

import rm_openspiel as rm
from rm_openspiel.forms.finishes import linear_program, linear_system
from rm_openspiel.forms.finishes.linear_program import solve_restricted
from rm_openspiel.forms.finishes.linear_system import solve_from_guess
from rm_openspiel.kernels.problem import evaluate
from rm_openspiel.solving import auto
from tests.oracles import (
    matrix_exploitability,
    matrix_value,
    openspiel_exploitability,
    random_matrix,
    tree_value,
)
from tests.toy_games import ToyGame, random_tree

LIARS_DICE = "liars_dice(dice_sides=5)"


def unrestricted(form, deadline):
    kept = np.ones(sum(form.shape), bool)
    return solve_restricted(form.treeplexes, form.payoffs.matrix, kept, 10_000, deadline)


def with_outlier(factor):
    matrix = random_matrix(1, (60, 60))
    matrix[3, 4] = factor
    return matrix


DEGENERATE = {
    "duplicates": np.tile(random_matrix(0, (30, 30)), (3, 2)),
    "dominated": np.vstack([random_matrix(0, (40, 40)) - shift for shift in (1, 0, 1e-7)]),
    "ties": np.random.default_rng(0).integers(0, 2, (150, 150)).astype(float),
    "one row": random_matrix(0, (1, 50)),
    "one column": random_matrix(0, (50, 1)),
    "large gain": with_outlier(1e4),
    "large loss": with_outlier(-1e4),
    "low rank": random_matrix(0, (100, 3)) @ random_matrix(1, (3, 100)),
    "uneven diagonal": np.diag(np.arange(1.0, 101) ** 2),
}


def assert_equilibrium(matrix, result, value):
    for strategy in result.strategies:
        assert strategy.min() >= 0 and strategy.sum() == pytest.approx(1, abs=1e-12)
    assert result.converged
    assert matrix_exploitability(matrix, *result.strategies) <= 1.01 * result.target
    assert result.value == pytest.approx(value, abs=2 * result.target)


@pytest.mark.parametrize("name", DEGENERATE)
@pytest.mark.parametrize("storage", [np.array, scipy.sparse.csr_array])
def test_degenerate_matrices(name, storage):
    matrix = DEGENERATE[name]
    assert_equilibrium(matrix, rm.solve(storage(matrix), verify=False), matrix_value(matrix))


def test_a_large_antisymmetric_matrix_has_value_zero():
    matrix = random_matrix(0, (1200, 1200))
    matrix -= matrix.T.copy()
    result = rm.solve(matrix)
    assert result.iterate == "linear system"
    assert_equilibrium(matrix, result, 0)


@settings(max_examples=200)
@given(st.integers(1, 12), st.integers(1, 12), st.booleans(), st.integers(0, 10**6))
def test_pivoting_reaches_an_equilibrium_from_any_guess(rows, columns, ties, seed):
    rng = np.random.default_rng(seed)
    matrix = rng.integers(-1, 2, (rows, columns)) / 2 if ties else rng.random((rows, columns))
    guess = rng.dirichlet(np.ones(rows)), rng.dirichlet(np.ones(columns))
    x, y = solve_from_guess(matrix, *guess, 1000, math.inf)
    assert matrix_exploitability(matrix, x / x.sum(), y / y.sum()) < 1e-12


@given(st.integers(0, 10**6))
def test_the_unrestricted_program_solves_random_trees(seed):
    game = ToyGame(random_tree(seed))
    form = rm.to_sequence_form(game)
    behaviour = unrestricted(form, math.inf)
    exploitability, value = evaluate(form.problem, behaviour)
    assert exploitability < 1e-12
    assert form.scale.outward(value) == pytest.approx(tree_value(game), abs=1e-9)


def test_a_result_says_that_a_linear_program_finished_it(walked, monkeypatch):
    monkeypatch.setattr(linear_program, "_PROGRAM_ITERATIONS", 0)
    result = rm.solve(walked(LIARS_DICE), verify=False)
    assert (result.algorithm.split()[0], result.iterate) == ("rs-rm+", "linear program")
    assert openspiel_exploitability(result.policy.game, result.policy) < 1e-12


@pytest.mark.parametrize(
    "game", ["blotto", "kuhn_poker", scipy.sparse.diags_array(np.arange(1.0, 60))]
)
def test_the_program_finishes_normal_forms_too(monkeypatch, game):
    monkeypatch.setattr(linear_program, "_PROGRAM_ITERATIONS", 0)
    monkeypatch.setattr(auto, "_FIRST_FINISH", 20)
    result = rm.solve(game, target=1e-13)
    assert (result.form, result.iterate, result.converged) == ("normal", "linear program", True)


def test_a_named_algorithm_stays_pure():
    assert rm.solve(random_matrix(0, (100, 100))).iterate == "linear system"
    assert rm.solve(random_matrix(0, (100, 100)), "rs-rm+").iterate in ("last", "average")


@pytest.mark.parametrize("answer", [None, (np.eye(100)[0], np.eye(100)[0])])
def test_a_failed_or_wrong_finish_is_ignored(monkeypatch, answer):
    monkeypatch.setattr(linear_system, "solve_from_guess", lambda *_: answer)
    matrix = random_matrix(0, (100, 100))
    result = rm.solve(matrix)
    assert result.iterate in ("last", "average")
    assert_equilibrium(matrix, result, matrix_value(matrix))


def test_a_finish_stops_at_the_deadline(walked):
    form = walked("leduc_poker")
    assert unrestricted(form, deadline=0) is None
    assert solve_from_guess(random_matrix(0, (9, 9)), *np.full((2, 9), 1 / 9), 99, 0) is None
