"""The paper's qualitative claims, in its own measure: the duality gap."""

import math

import numpy as np
import pytest

import rm_openspiel as rm
from tests.oracles import PAPER_3X3, random_matrix


def gaps(algorithm, matrix, iterations, step_size=None):
    return 2 * rm.make_solver(algorithm, matrix, step_size=step_size).trace(iterations)


@pytest.mark.parametrize("algorithm", ["rm+", "alt-rm+", "prm+"])
def test_three_algorithms_cycle(algorithm):
    assert gaps(algorithm, PAPER_3X3, 100_000).min() > 0.04


@pytest.mark.parametrize(
    ("algorithm", "step_size"), [("exrm+", 0.1), ("sprm+", 0.1), ("alt-prm+", None)]
)
def test_three_algorithms_converge(algorithm, step_size):
    assert gaps(algorithm, PAPER_3X3, 5000, step_size)[1000:].max() < 1e-10


@pytest.mark.parametrize("algorithm", ["exrm+", "sprm+"])
def test_restarts_converge_linearly_and_sooner(algorithm):
    plain, restarted = (
        gaps(name, PAPER_3X3, 3000, 0.05) for name in (algorithm, f"rs-{algorithm}")
    )
    peaks = restarted[:1800].reshape(6, 300).max(axis=1)
    assert np.all(peaks[1:] < peaks[:-1] / 10)
    assert 0 < np.argmax(restarted < 1e-10) < np.argmax(plain < 1e-10)


@pytest.mark.parametrize("seed", range(5))
def test_rm_plus_converges_to_a_strict_equilibrium(seed):
    matrix = random_matrix(seed, (6, 6))
    matrix[0], matrix[:, 0] = np.abs(matrix[0]) + 0.1, -np.abs(matrix[:, 0]) - 0.1
    matrix[0, 0] = 0
    solver = rm.RMPlusSolver(matrix)
    solver.run(20_000)
    np.testing.assert_allclose(solver.current_strategies(), [np.eye(6)[0]] * 2, atol=1e-9)


@pytest.mark.parametrize(("algorithm", "factor"), [("exrm+", 24), ("sprm+", 10 * 8)])
def test_best_iterate_bounds_hold_at_the_theoretical_step(algorithm, factor):
    equilibrium = np.array([1 / 12, 1 / 12, 5 / 6, 1 / 3, 5 / 12, 1 / 4])
    lipschitz = math.sqrt(6) * np.linalg.norm(PAPER_3X3, 2) * 3
    best = np.minimum.accumulate(gaps(algorithm, PAPER_3X3, 500_000, "theory"))
    bound = factor * lipschitz * np.linalg.norm(equilibrium - 1 / 3)
    assert np.all(best <= bound / np.sqrt(np.arange(1, len(best) + 1)))
    assert best[-1] < 1e-6  # The bound is loose enough for a stalled run to meet it for long.
