from types import SimpleNamespace

import numpy as np
import pytest

import rm_openspiel as rm


def trainer(*tables):
    return SimpleNamespace(get_meta_game=lambda: list(map(np.array, tables)))


def test_a_single_policy_each():
    strategies, joint = rm.psro_meta_solver(solver=trainer([[0.3]], [[-0.3]]), return_joint=True)
    np.testing.assert_equal([*strategies, joint], [[1.0]] * 3)


def test_the_joint_distribution_is_the_product():
    payoffs = np.array([[3, -1, 2], [-2, 4, 5]])
    _, joint = rm.psro_meta_solver(trainer(payoffs, -payoffs), return_joint=True)
    np.testing.assert_allclose(joint, [0.3, 0.3, 0, 0.2, 0.2, 0], atol=1e-7)
    assert len(rm.psro_meta_solver(trainer(payoffs, -payoffs))) == 2


@pytest.mark.parametrize("tables", [[np.eye(2)] * 2, [np.ones((1, 1, 1))] * 3])
def test_other_meta_games_are_refused(tables):
    with pytest.raises(rm.GameError, match="meta-game"):
        rm.psro_meta_solver(trainer(*tables))
