"""On the first run, a second core compiles the iterations while this one compiles the rest."""

import contextlib
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from rm_openspiel.executors import usable_threads
from rm_openspiel.kernels.cache import is_missing
from rm_openspiel.kernels.matching import run_matching

_PROGRAM = "import rm_openspiel as rm; rm.RMPlusSolver([[0, 1], [1, 0]]).run(1)"
_PATIENCE = 120  # seconds

_compilers: list[subprocess.Popen[bytes]] = []


@contextlib.contextmanager
def compiling_ahead(wanted: bool) -> Iterator[None]:
    """Fills the cache from another process. If that fails, this one compiles as ever."""
    if wanted and not _compilers and is_missing(run_matching) and usable_threads() > 1:
        with contextlib.suppress(OSError):
            _compilers.append(_start())
    try:
        yield
    finally:
        while _compilers:
            (compiler := _compilers.pop()).kill()
            compiler.wait()


def is_compiling() -> bool:
    return bool(_compilers)


def await_compiler() -> None:
    for compiler in _compilers:
        with contextlib.suppress(subprocess.TimeoutExpired):
            compiler.wait(_PATIENCE)


def _start() -> subprocess.Popen[bytes]:
    paths = [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH")]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, paths))}
    quiet = subprocess.DEVNULL
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _PROGRAM],
        stdin=quiet,
        stdout=quiet,
        stderr=quiet,
        env=environment,
    )
