import numpy as np
import pytest

import rm_openspiel as rm
from rm_openspiel.algorithms.matching import Matching
from rm_openspiel.algorithms.stepped import Stepped
from rm_openspiel.forms.strategies import behaviour_of, make_problem, simplexes, uniform_behaviour
from rm_openspiel.kernels.matrix_product import dense_operators
from rm_openspiel.kernels.problem import evaluate
from rm_openspiel.kernels.state import blank_state


@pytest.fixture(params=["matrix", "tree"])
def form(request, walked):
    return walked("kuhn_poker") if request.param == "tree" else rm.to_normal_form(np.eye(5, 6))


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
def test_any_bad_probability_gives_nan(form, bad):
    for position in range(form.treeplexes[1].stop):
        behaviour = uniform_behaviour(form.treeplexes)
        behaviour[position] = bad
        assert np.isnan(evaluate(form.problem, behaviour)).all()


def test_any_nan_utility_gives_nan():
    treeplexes = simplexes(3, 5)
    for player in range(2):
        for position in range(15):
            operators = dense_operators(np.zeros((3, 5)))
            operators[player].dense.flat[position] = np.nan
            assert np.isnan(
                evaluate(make_problem(treeplexes, operators), uniform_behaviour(treeplexes))[0]
            )


def test_a_nan_weight_is_not_taken_for_uniform_play(form):
    for position in {*range(form.treeplexes[1].stop)} - {
        treeplex.stop - 1 for treeplex in form.treeplexes
    }:
        weights = np.ones(form.treeplexes[1].stop)
        weights[position] = np.nan
        assert np.isnan(behaviour_of(form.treeplexes, weights)[position])


@pytest.mark.parametrize(
    "rule", [Matching(), Matching(restart_ratio=0.5), Stepped(), Stepped(True, True)], ids=str
)
def test_a_run_that_meets_nan_ends_and_shows_it(form, rule):
    state = blank_state(form.treeplexes[1].stop)
    state.weights[:] = state.behaviour[:] = state.plan[:] = uniform_behaviour(form.treeplexes)
    state.counters["step_size"], state.weights[0] = 0.1, np.nan
    rule.run(form.problem, state, 20)
    assert np.isnan(evaluate(form.problem, state.behaviour)[0])
