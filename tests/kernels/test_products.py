import itertools

import numpy as np
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

from rm_openspiel.adapters.layout import make_problem, simplex_trees
from rm_openspiel.kernels.problem import utilities
from rm_openspiel.kernels.products import sparse_operator


@given(st.lists(st.integers(1, 13), min_size=2, max_size=4), st.floats(0, 1), st.integers(0, 99))
def test_a_sparse_chain_multiplies_like_scipy(sizes, density, seed):
    rng = np.random.default_rng(seed)
    factors = [
        scipy.sparse.random_array((rows, columns), density=density, rng=rng)
        for columns, rows in itertools.pairwise(sizes)
    ]
    trees, operator = simplex_trees(sizes[-1], sizes[0]), sparse_operator(factors)
    plan, out = rng.normal(size=(2, trees[1].stop))
    utilities(make_problem(trees, (operator, operator)), 0, plan, out)

    expected = plan[trees[1].start :][: sizes[0]]
    for factor in factors:
        expected = factor.toarray() @ expected
    np.testing.assert_allclose(out[: sizes[-1]], expected, atol=1e-12)
