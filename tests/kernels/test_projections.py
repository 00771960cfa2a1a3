import numba
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from rm_openspiel.forms.strategies import simplexes
from rm_openspiel.kernels.projections import project


@numba.njit
def call_project(tree, point, onto_simplex):
    project(tree, (point, onto_simplex))


def projected(values, onto_simplex):
    point = np.append(values, 0.0)
    call_project(simplexes(len(values), 1)[0], point, onto_simplex)
    return point[:-1]


@given(st.lists(st.floats(-3, 3), min_size=2, max_size=30), st.booleans())
def test_projection_agrees_with_sorting(values, onto_simplex):
    values = np.array(values)
    thresholds = (np.cumsum(np.sort(values)[::-1]) - 1) / np.arange(1, len(values) + 1)
    threshold = thresholds.max() if onto_simplex else min(thresholds.max(), 0)
    expected = np.maximum(values - threshold, 0)
    np.testing.assert_allclose(projected(values, onto_simplex), expected, atol=1e-12)


def test_huge_entries_do_not_swallow_the_unit_mass():
    np.testing.assert_array_equal(projected([1e30, -1e30, 1e30], True), [0.5, 0, 0.5])
