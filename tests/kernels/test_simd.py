import numba
import numpy as np
import pytest

from rm_openspiel.kernels import simd


@pytest.mark.parametrize("width", [4, 8])
def test_operations_serve_any_width(width):
    @numba.njit
    def operate(given, out):
        a, b = simd.load(given, 1, 3, width), simd.splat(2.0, width)
        simd.store(out, 0, width, simd.where_positive(a, a / b, b))
        simd.store(out, width, 3, simd.horizontal_sum(simd.first_lanes(simd.maximum(a, b), 2)))

    out = np.zeros((2, width))
    operate(np.array([9.0, 6, -1, 1, 9, 9, 9, 9, 9]), out)
    assert out.tolist() == [[3, 2, 0.5] + [2] * (width - 3), [8, 8, 8] + [0] * (width - 3)]
