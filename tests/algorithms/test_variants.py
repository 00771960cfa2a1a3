"""Discounting, OpenSpiel's switches, and the newer baselines."""

import itertools
import math
import pickle

import numpy as np
import pyspiel
import pytest
from open_spiel.python.algorithms import cfr, discounted_cfr

import rm_openspiel as rm
from tests.oracles import random_matrix

KUHN = pyspiel.load_game("kuhn_poker")


def assert_alike(ours, theirs, tmp_path):
    ours.run(10)
    ours.save(tmp_path / "run")
    twins = rm.load_solver(tmp_path / "run"), pickle.loads(pickle.dumps(ours))
    for _ in range(30):
        theirs.evaluate_and_update_policy()
    expected = theirs.average_policy().action_probability_array
    for twin in ours, *twins:
        twin.run(20)
        array = twin.average_policy().action_probability_array
        np.testing.assert_allclose(array, expected, atol=1e-9, rtol=0)


@pytest.mark.parametrize("switches", list(itertools.product([False, True], repeat=3)))
def test_openspiels_switches(tmp_path, switches):
    ours, theirs = rm.CFRSolver(KUHN, *switches), cfr._CFRSolver(KUHN, *switches)
    assert_alike(ours, theirs, tmp_path)
    for key, regrets in ours.regrets().items():
        assert regrets == pytest.approx(dict(theirs._info_state_nodes[key].cumulative_regret))


@pytest.mark.parametrize("powers", [(1.5, 0, 2), (0, -1, 0), (2, 0.5, 3), (8, 1, 0.5)])
def test_discounts(tmp_path, powers):
    assert_alike(rm.DCFRSolver(KUHN, *powers), discounted_cfr.DCFRSolver(KUHN, *powers), tmp_path)


def test_linear_cfr_and_infinite_discounts(tmp_path):
    assert_alike(rm.LCFRSolver(KUHN), discounted_cfr.LCFRSolver(KUHN), tmp_path)
    assert_alike(rm.DCFRSolver(KUHN, math.inf, -math.inf, 1), cfr.CFRPlusSolver(KUHN), tmp_path)


@pytest.mark.parametrize(
    ("algorithm", "alpha", "gamma", "prediction"),
    [("dcfr+", 1.5, 4, 0), ("pdcfr+", 2.3, 5, 1), ("sapcfr+", None, 2, 1 / 3)],
)
def test_the_newer_rules_follow_their_equations(algorithm, alpha, gamma, prediction):
    def discount(t):
        return t**alpha / (t**alpha + 1) if alpha else 1

    matrix = random_matrix(1, (6, 6))
    play, regrets, total = np.full((2, 6), 1 / 6), np.zeros((2, 6)), np.zeros((2, 6))
    for t, player in itertools.product(range(1, 41), range(2)):
        utility = -play[0] @ matrix if player else matrix @ play[1]
        regret = utility - play[player] @ utility
        total[player] += t**gamma * play[player]
        regrets[player] = np.maximum(discount(t - 1) * regrets[player] + regret, 0)
        weights = np.maximum(discount(t) * regrets[player] + prediction * regret, 0)
        play[player] = weights / weights.sum()
    solver = rm.make_solver(algorithm, matrix)
    solver.run(40)
    np.testing.assert_allclose([s[:6] for s in solver.current_strategies()], play, atol=1e-9)
    average = [s[:6] for s in solver.average_strategies()]
    np.testing.assert_allclose(average, total / total[0].sum(), atol=1e-9)


@pytest.mark.parametrize(
    "make",
    [
        lambda: rm.DCFRSolver(KUHN, alpha=math.nan),
        lambda: rm.DCFRSolver(KUHN, gamma=1000),
        lambda: rm.DCFRSolver(KUHN, beta="0"),
        lambda: rm.CFRSolver(KUHN, linear_averaging="no"),
        lambda: rm.RMPlusSolver(KUHN).regrets(),
    ],
)
def test_what_makes_no_sense_is_refused(make):
    with pytest.raises(rm.GameError):
        make()
