import io
import os
import subprocess
import sys
from unittest import mock

import numba
import pytest
from numba.core import caching
from numba.extending import register_jitable

import rm_openspiel as rm
from rm_openspiel.algorithms import precompiling
from rm_openspiel.executors import map_forked
from rm_openspiel.kernels import notice
from rm_openspiel.kernels.jit import helper, kernel
from rm_openspiel.spiel.failures import stderr_held_back
from tests.oracles import ROOT


@pytest.fixture
def new_process(tmp_path, monkeypatch):
    """An empty cache, and nothing said yet."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(numba.config, "reload_config", lambda: None)
    monkeypatch.setattr(notice, "_said", set())


def use_a_kernel(number=1):
    def doubled(x):
        return 2 * x

    assert kernel(doubled)(number) == 2 * number


def test_compiling_is_announced_once_and_loading_never(new_process, capfd):
    with stderr_held_back():
        use_a_kernel(1)
    use_a_kernel(1.0)
    output, errors = capfd.readouterr()
    assert not output and errors.count("Compiling") == 1 and "NUMBA_CACHE_DIR" not in errors
    notice._said.clear()
    use_a_kernel(1)
    three = helper(lambda: 3)
    assert numba.njit(lambda: three())() == 3  # The user's own, even if it calls one of ours.
    assert capfd.readouterr() == ("", "")


def test_waiting_for_the_background_compiler_is_announced(monkeypatch, capfd):
    (engine := rm.CFRSolver("kuhn_poker").engine).measure()
    rm.evaluate("kuhn_poker").best_response(0)  # Nothing is left for this process to compile.
    capfd.readouterr()
    monkeypatch.setattr(notice, "_said", set())
    monkeypatch.setattr(precompiling, "_compilers", [mock.Mock()])
    precompiling.await_compiler(engine)
    assert "Compiling" in capfd.readouterr().err


@pytest.mark.parametrize(
    ("owner", "method", "lines"),
    [(caching._CacheLocator, "ensure_cache_path", 1), (caching.IndexDataCacheFile, "save", 2)],
    ids=["read-only", "full"],
)
def test_an_unwritable_cache_is_named(new_process, monkeypatch, capfd, owner, method, lines):
    monkeypatch.setattr(owner, method, mock.Mock(side_effect=OSError))
    use_a_kernel()
    use_a_kernel()
    errors = capfd.readouterr().err
    assert errors.count("NUMBA_CACHE_DIR") == 1 and len(errors.splitlines()) == lines


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
def test_workers_compile_in_silence(new_process, capfd):
    with map_forked(use_a_kernel, [1], 1) as outcomes:
        list(outcomes)
    assert capfd.readouterr() == ("", "")


def test_compiling_needs_no_standard_error(new_process, monkeypatch, capfd):
    (closed := io.StringIO()).close()
    for number, stream in (1, None), (1.0, closed):
        monkeypatch.setattr(sys, "stderr", stream)
        use_a_kernel(number)
    assert capfd.readouterr() == ("", "")


def test_disabling_the_jit_spares_only_our_kernels(new_process, monkeypatch):
    monkeypatch.setattr(numba.config, "DISABLE_JIT", 1)

    @register_jitable  # As much of NumPy is, inside Numba.
    def halved(x):
        return x / 2

    ours = kernel(lambda x: halved(x))
    assert ours(3) == 1.5 and ours.signatures
    with pytest.raises(numba.TypingError):
        ours(None)
    assert numba.njit(halved) is halved


def test_a_process_with_the_jit_disabled_solves():
    code = """
import numba, rm_openspiel as rm
assert abs(rm.solve([[3, -1], [-2, 1]]).value - 1 / 7) < 1e-3
assert numba.njit(users := lambda: 0) is users
"""
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    subprocess.run([sys.executable, "-c", code], check=True, env=environment, cwd=ROOT)
