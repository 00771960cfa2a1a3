from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse

import rm_openspiel as rm


@pytest.mark.parametrize(
    "convert",
    [
        list,
        np.array,
        np.asfortranarray,
        scipy.sparse.coo_matrix,
        scipy.sparse.csc_array,
        lambda rows: [[Fraction(entry) for entry in row] for row in rows],
    ],
)
def test_matrices_of_any_type_are_games(convert):
    result = rm.solve(convert([[3, -1, 2], [-2, 4, 5]]), target=1e-12)
    assert result.value == pytest.approx(1) and result.evaluator == "openspiel"
    np.testing.assert_allclose(
        np.concatenate(result.strategies), [0.6, 0.4, 0.5, 0.5, 0], atol=1e-9
    )


def test_a_sparse_matrix_is_never_made_dense():
    size = 30_000
    form = rm.to_normal_form(scipy.sparse.diags_array(np.arange(size) % 2 + 1.0))
    assert rm.solve(form, target=1e-12).value == pytest.approx(1 / (0.75 * size))
    with pytest.raises(rm.GameError, match="limit is 2 GiB"):
        _ = form.matrix


def test_the_users_array_is_not_shared():
    matrix = np.eye(2)
    form = rm.to_normal_form(matrix)
    matrix[0, 0] = form.matrix[1, 1] = 9
    assert rm.solve(form).value == 0.5


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ([[1, 2], [3, float("nan")]], "row 2, column 2 is NaN"),
        (scipy.sparse.csr_array([[0, np.inf]]), "row 1, column 2 is infinite"),
        ([], "empty"),
        ([[], []], "empty"),
        ([[1, 2], [3]], "row 2 has 1"),
        ([1, 2], "rows and columns"),
        ([["a", "b"]], "real numbers"),
        ([[1j]], "real numbers"),
        ([[1e308, -1e308]], "more than a float"),
        (np.ma.masked_equal([[1, 2]], 2), "masked"),
        (None, "Cannot make a game"),
    ],
)
def test_bad_matrices_are_explained(matrix, message):
    with pytest.raises(rm.GameError, match=message):
        rm.solve(matrix)
