import numpy as np
import pyspiel
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from open_spiel.python import policy
from open_spiel.python.algorithms import best_response, sequence_form_utils

import rm_openspiel as rm
from tests.algorithms.custom.rules import MyCFRPlus

seeds = st.integers(0, 2**32 - 1)
matrices = arrays(
    float, st.tuples(st.integers(2, 20), st.integers(2, 20)), elements=st.integers(-9, 9)
)


@given(matrices, st.sampled_from([0, 1000, -1e6]), st.sampled_from([0, 7]), seeds)
def test_a_matrix_players_utilities_are_its_products(a, offset, total, seed):
    a = a + offset
    play = [np.random.default_rng(seed).dirichlet(np.ones(size)) for size in a.shape]
    solver = MyCFRPlus((a, total - a))
    assert solver.utilities(0, play) == pytest.approx(a @ play[1], rel=1e-12, abs=1e-12)
    assert solver.utilities(1, play) == pytest.approx(play[0] @ (total - a), rel=1e-12, abs=1e-12)
    gap = (a @ play[1]).max() - (play[0] @ a).min()
    assert solver.nash_conv(play) == pytest.approx(gap, abs=1e-8)


@given(seeds, st.integers(0, 1))
def test_each_pass_agrees_with_numpy_on_the_sets(walked, seed, player):
    solver = MyCFRPlus(walked("leduc_poker"))
    tree, play = solver.treeplexes[player], solver.play[player]
    v = np.random.default_rng(seed).normal(size=tree.size)
    assert tree.sum(v) == pytest.approx(tree.map(lambda b: b.sum(axis=1), v))
    assert np.array_equal(tree.max(v), tree.map(lambda b: b.max(axis=1, keepdims=True), v))
    assert tree.normalize(v**2) == pytest.approx(v**2 / tree.sum(v**2))
    assert np.array_equal(tree.normalize(0 * v), play)
    # A projection leaves the largest residual at every entry that it keeps.
    x = tree.project(v)
    assert x.min() >= 0 and tree.sum(x) == pytest.approx(1)
    assert (v - x)[x > 0] == pytest.approx(tree.max(v - x)[x > 0])
    assert tree.backward(v, play) == pytest.approx(
        tree.backward(v, reduce=lambda b: b.mean(axis=1))
    )


def test_a_backward_maximum_gives_openspiels_best_response(walked):
    solver = MyCFRPlus(walked("kuhn_poker"))
    game = pyspiel.load_game("kuhn_poker")
    for player, tree in enumerate(solver.treeplexes):
        utilities = solver.utilities(player, solver.play)
        values = tree.backward(utilities, reduce=lambda block: block.max(axis=1))
        reply = tree.plan(tree.normalize(values == tree.max(values)))
        theirs = best_response.BestResponsePolicy(game, player, policy.UniformRandomPolicy(game))
        assert reply @ utilities == pytest.approx(theirs.value(game.new_initial_state()))


@pytest.mark.parametrize("name", ["kuhn_poker", "leduc_poker(suit_isomorphism=True)"])
def test_the_largest_payoff_is_that_of_openspiels_matrix(walked, name):
    matrix = sequence_form_utils.construct_vars(pyspiel.load_game(name))[4]
    assert MyCFRPlus(walked(name)).largest_payoff == pytest.approx(np.abs(matrix).max())


@pytest.mark.parametrize(
    ("misuse", "words"),
    [
        (lambda t, v: t.sum(v[1:]), r"shape \(11,\), but player 0 needs \(12,\)"),
        (lambda t, v: t.plan(v * 1j), "real numbers"),
        (lambda t, v: t.normalize(-v), "0 or more, but got -1 for player 0 at the information"),
        (lambda t, v: t.project(v * np.nan), "cannot take nan"),
        (lambda t, v: t.backward(v), "either"),
        (lambda t, v: t.backward(v, reduce=np.max), "axis=1"),
        (lambda t, v: t.map(lambda block: block.sum(axis=0), v), "axis=1"),
    ],
)
def test_misuse_is_explained(walked, misuse, words):
    tree = MyCFRPlus(walked("kuhn_poker")).treeplexes[0]
    with pytest.raises(rm.GameError, match=words):
        misuse(tree, np.ones(tree.size))
