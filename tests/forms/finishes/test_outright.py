"""A small dense matrix is solved before the first iteration."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rm_openspiel as rm
from rm_openspiel.forms.finishes import linear_system
from rm_openspiel.solving.driver import Budget, Driver
from tests.oracles import matrix_exploitability, matrix_value, random_matrix

KINDS = {
    "normal": lambda a: a,
    "ties": lambda a: np.sign(a.round()),
    "mostly zero": lambda a: 1.0 * (a > 1),
    "duplicates": lambda a: np.tile(a, (2, 3)),
    "tournament": lambda a: np.sign(a @ a[::-1].T - a[::-1] @ a.T),
    "low rank": lambda a: a[:, :2] @ a.T[:2],
}
shapes = st.tuples(st.integers(1, 25), st.integers(1, 25))
seeds = st.integers(0, 10**6)


@settings(max_examples=120)
@given(seeds, shapes, st.sampled_from(list(KINDS)), st.sampled_from([0, 1e3]), st.integers(-99, 99))
def test_it_is_exact_at_any_scale(seed, shape, kind, offset, power):
    plain, unit = KINDS[kind](random_matrix(seed, shape)), 10.0**power
    result = rm.solve((plain + offset) * unit, verify=False)
    assert result.converged and (result.iterations, result.iterate) == (0, "linear system")
    for strategy in result.strategies:
        assert strategy.min() >= 0 and strategy.sum() == pytest.approx(1, abs=1e-14)
    assert matrix_exploitability(plain, *result.strategies) < 1e-11
    for figure in result.value, *result.value_bounds:
        assert figure / unit - offset == pytest.approx(matrix_value(plain), abs=1e-9)


@pytest.mark.filterwarnings("ignore::rm_openspiel.GameWarning")
@settings(max_examples=100)
@given(seeds, shapes, st.booleans())
def test_beside_outliers_no_wrong_answer_is_called_converged(seed, shape, whole_rows):
    rng, matrix = np.random.default_rng(seed), random_matrix(seed, shape)
    sizes = (shape[0], 1) if whole_rows else shape
    matrix *= np.where(rng.random(sizes) < 0.1, 10 ** rng.uniform(2, 14, sizes), 1)
    result = rm.solve(matrix, target=1e-7, max_iterations=0, verify=False)
    x, y = result.strategies
    assert not result.converged or matrix_exploitability(matrix, x, y) < 2e-7
    assert result.value_bounds[0] <= (matrix @ y).max()
    assert result.value_bounds[1] >= (x @ matrix).min()


def test_rounding_does_not_pile_up():
    matrix = random_matrix(0, (170, 170))
    result = rm.solve(matrix, verify=False)
    assert result.iterations == 0 and matrix_exploitability(matrix, *result.strategies) < 1e-14


def test_the_result_is_whole_and_repeats():
    result, again = rm.solve(random_matrix(0)), pickle.dumps(rm.solve(random_matrix(0)))
    np.testing.assert_array_equal(result.behaviour, pickle.loads(again).behaviour)
    assert (result.evaluator, result.shape) == ("openspiel", (10, 15))
    assert [(m.iteration, m.last < 1e-14) for m in result.history] == [(0, True)]
    assert rm.evaluate(random_matrix(0), result.policy).exploitability < 1e-14


def test_the_solver_holds_the_answer_but_never_finds_it_alone():
    solver = rm.make_solver("auto", matrix := random_matrix(0))
    solver.run(0)
    assert matrix_exploitability(matrix, *solver.best_strategies()) > 0.1
    Driver(solver.engine, Budget()).drive()
    for strategies in solver.current_strategies(), solver.average_strategies():
        assert matrix_exploitability(matrix, *strategies) < 1e-14


@pytest.mark.parametrize("matrix", [np.zeros((2, 3)), np.tile([[0.1, 0.7], [0.7, 0.1]], (2, 3))])
def test_uniform_play_is_kept_if_it_is_an_equilibrium(matrix):
    for strategy in rm.solve(matrix).strategies:
        np.testing.assert_allclose(strategy, 1 / len(strategy))


def test_a_warm_start_keeps_its_equilibrium():
    form, x = rm.to_normal_form([[1, 0], [1, 0], [0, 1]]), [0.1, 0.4, 0.5]
    result = rm.solve(form, initial_policy=form.to_policy(x, [0.5, 0.5]))
    np.testing.assert_allclose(result.strategies[0], x)


def test_it_stops_at_the_deadline_and_at_the_last_pivot():
    with pytest.warns(rm.GameWarning, match="time limit"):
        assert not rm.solve(random_matrix(0), max_seconds=0).converged
    assert linear_system.solve_from_scratch(np.eye(9), 5, math.inf) is None
