import itertools

import numpy as np
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st

from rm_openspiel.forms.strategies import make_problem, simplexes
from rm_openspiel.kernels.matrix_product import (
    dense_operators,
    sparse_operator,
    sparse_operators,
)
from rm_openspiel.kernels.problem import all_utilities


def assert_multiplies_like(matrix, operators, played, rng):
    treeplexes = simplexes(*matrix.shape)
    plan, out = rng.normal(size=(2, treeplexes[1].stop))
    plan[rng.random(len(plan)) > played] = 0
    all_utilities(make_problem(treeplexes, operators), plan, out)
    for player, expected in enumerate([matrix, -matrix.T]):
        rows, columns = expected.shape
        expected = expected @ plan[treeplexes[1 - player].start :][:columns]
        np.testing.assert_allclose(out[treeplexes[player].start :][:rows], expected, atol=1e-9)


@settings(max_examples=200)
@given(
    sizes=st.lists(st.sampled_from([1, 2, 3, 4, 5, 31, 38]), min_size=2, max_size=4),
    density=st.sampled_from([0, 0.1, 0.9]),
    played=st.sampled_from([0.2, 1]),
    few_values=st.booleans(),
    seed=st.integers(0, 99),
)
def test_a_sparse_chain_multiplies_like_scipy(
    monkeypatch, sizes, density, played, few_values, seed
):
    monkeypatch.setattr("rm_openspiel.kernels.matrix_product._PACK_ABOVE", 0)
    rng, matrix, factors = np.random.default_rng(seed), np.eye(sizes[0]), []
    for columns, rows in itertools.pairwise(sizes):
        factor = scipy.sparse.random_array((rows, columns), density=density, rng=rng)
        factors.append((3 * factor).ceil() if few_values else factor)
        matrix = factors[-1] @ matrix
    opposite = [-factors[-1].T] + [factor.T for factor in factors[-2::-1]]
    assert_multiplies_like(
        matrix, (sparse_operator(factors), sparse_operator(opposite)), played, rng
    )


@pytest.mark.parametrize("shape", [(1, 1), (1, 5), (7, 3), (150, 400), (50_000, 1)])
def test_dense_products_on_either_side_of_the_blas_threshold(shape):
    rng = np.random.default_rng(0)
    matrix = rng.normal(size=shape)
    assert_multiplies_like(matrix, dense_operators(matrix), 0.7, rng)


@settings(max_examples=100)
@given(side=st.integers(5, 20), blocks=st.integers(1, 9), seed=st.integers(0, 99))
def test_tiles_multiply_like_scipy(monkeypatch, side, blocks, seed):
    monkeypatch.setattr("rm_openspiel.kernels.matrix_product._TILE_ABOVE", 0)
    monkeypatch.setattr("rm_openspiel.kernels.matrix_product._TILE_ENTRIES", 1.0)
    rng = np.random.default_rng(seed)
    parts = [rng.integers(-2, 3, (side + rng.integers(3), side)) * 0.3 for _ in range(blocks)]
    matrix = scipy.sparse.block_diag([*parts, *parts, np.zeros((2, 3))]).toarray()
    matrix = rng.permutation(rng.permutation(matrix), axis=1)
    operators = sparse_operators(scipy.sparse.csr_array(matrix))
    assert all(operator.tiled for operator in operators)
    assert_multiplies_like(matrix, operators, 0.7, rng)


def test_rows_that_share_no_columns_are_not_tiled():
    matrix = scipy.sparse.random_array((900, 900), density=0.01, rng=np.random.default_rng(0))
    assert not any(operator.tiled for operator in sparse_operators(matrix))
