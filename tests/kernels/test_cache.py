import shutil

import numba
import pytest

from rm_openspiel.kernels.jit import kernel


@pytest.fixture
def fresh_kernel(tmp_path, monkeypatch):
    """Makes the same kernel anew, as a new process would."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))

    def make():
        def shifted(x):
            return x + 123456789

        return kernel(shifted)

    return make


def compiles(function):
    assert function(1) == 123456790 and isinstance(function(1), int)
    return bool(function.stats.cache_misses)


def another_constant(data):
    return data.replace((123456789).to_bytes(4, "little"), (987654321).to_bytes(4, "little"))


@pytest.mark.parametrize(
    ("files", "damage"),
    [
        ("*.nbi", lambda data: b""),
        ("*.nbi", lambda data: data[:-20]),
        ("*.nbc", lambda data: b"not a pickle"),
        ("*.nbc", lambda data: data[: len(data) // 2]),
        ("*.nbc", another_constant),
    ],
)
def test_a_damaged_cache_is_replaced(fresh_kernel, tmp_path, files, damage):
    assert compiles(fresh_kernel())
    (path,) = tmp_path.rglob(files)
    path.write_bytes(damage(path.read_bytes()))
    assert compiles(fresh_kernel())
    assert not compiles(fresh_kernel())


def test_the_code_of_another_signature_is_not_used(fresh_kernel, tmp_path):
    function = fresh_kernel()
    assert function(1) == function(1.0)
    for_integers, for_floats = sorted(tmp_path.rglob("*.nbc"))
    shutil.copy(for_floats, for_integers)
    assert compiles(fresh_kernel())


@pytest.mark.parametrize("files", ["*.nbi", "*.nbc"])
def test_a_cache_that_can_be_neither_read_nor_written(fresh_kernel, tmp_path, files):
    assert compiles(fresh_kernel())
    (path,) = tmp_path.rglob(files)
    path.unlink()
    path.mkdir()  # Unlike a permission, this stops root too.
    assert compiles(fresh_kernel())
