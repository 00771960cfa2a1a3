"""On the first run, a second core compiles the iterations while this one compiles the rest."""

import contextlib
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from rm_openspiel.algorithms.engine import Engine
from rm_openspiel.algorithms.matching import Matching, run_matching
from rm_openspiel.executors import usable_threads
from rm_openspiel.forms.best_responses import best_replies
from rm_openspiel.forms.strategies import make_problem, simplexes
from rm_openspiel.kernels.cache import is_missing
from rm_openspiel.kernels.matrix_product import dense_operators
from rm_openspiel.kernels.notice import announce_compiling
from rm_openspiel.kernels.state import blank_state

_PROGRAM = f"import {__name__} as warming; warming.compile_iterations()"
_PATIENCE = 120  # seconds

_compilers: list[subprocess.Popen[bytes]] = []
_has_looked = False  # in the cache


def compiling_ahead(wanted: bool) -> contextlib.AbstractContextManager[None]:
    """Fills the cache from another process. If that fails, this one compiles as ever."""
    global _has_looked
    if not wanted or _has_looked:
        return contextlib.nullcontext()
    _has_looked = True  # A look costs as much as a small matrix, which loads no iteration.
    is_worth = is_missing(run_matching) and usable_threads() > 1
    return _compiler_running() if is_worth else contextlib.nullcontext()


@contextlib.contextmanager
def _compiler_running() -> Iterator[None]:
    with contextlib.suppress(OSError):
        _compilers.append(_start())
    try:
        yield
    finally:
        while _compilers:
            (compiler := _compilers.pop()).kill()
            compiler.wait()


def compile_iterations() -> None:
    """No other kernel comes first. Those that it needs last are by then in the cache."""
    problem = make_problem(simplexes(2, 2), dense_operators(np.eye(2)))
    run_matching(problem, Matching(), blank_state(problem.treeplexes[1].stop), 0)


def await_compiler(engine: Engine) -> None:
    """Meanwhile compiles what measures and reports a run."""
    if engine.in_pieces:  # It needs none of that.
        return
    if _compilers:
        engine.form.measured(behaviour := engine.average(), "average")
        best_replies(engine.whole.sequence_form, engine.profile(behaviour).behaviour)
    for compiler in _compilers:
        announce_compiling(cached=True)  # This process may have found all else in the cache.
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
