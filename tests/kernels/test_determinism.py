"""Machine code gives the same bits whether it was just compiled or comes from the cache."""

import hashlib
import json
import os
import subprocess
import sys

import numpy as np

import rm_openspiel as rm
from rm_openspiel.algorithms.matching import run_matching
from rm_openspiel.algorithms.stepped import run_stepped
from rm_openspiel.kernels.cache import _ForgivingCache
from rm_openspiel.kernels.problem import evaluate
from rm_openspiel.kernels.tracing import run_traced
from rm_openspiel.solving.catalogue import SOLVERS
from tests.oracles import ROOT, random_matrix

KERNELS = run_matching, run_stepped, run_traced, evaluate
WAYS = [
    lambda solver: solver.run(60),
    lambda solver: solver.trace(60),
    lambda solver: [solver.evaluate_and_update_policy() for _ in range(60)],
]


def digest(solver, advance):
    advance(solver)
    arrays = [*solver.current_strategies(), *solver.average_strategies(), solver.trace(3)]
    return hashlib.sha256(np.concatenate(arrays).tobytes()).hexdigest()


def here():
    """How many kernels were compiled, how many loaded, and the digests of many runs."""
    matrices = rm.to_normal_form(random_matrix(0, (37, 53))), rm.to_normal_form("kuhn_poker")
    tree = rm.to_sequence_form("leduc_poker")
    runs = [(name, form) for name in SOLVERS for form in matrices]
    runs += [(name, tree) for name in ("cfr", "pcfr+", "dcfr", "auto", "exrm+")]
    digests = {
        f"{name} {form.shape}": [digest(SOLVERS[name](form), way) for way in WAYS]
        for name, form in runs
    }
    compiled = sum(kernel.stats.cache_misses.total() for kernel in KERNELS)
    return compiled, sum(kernel.stats.cache_hits.total() for kernel in KERNELS), digests


def in_a_new_process(**environment):
    code = "import json, tests.kernels.test_determinism as t; print(json.dumps(t.here()))"
    command = sys.executable, "-c", code
    return json.loads(subprocess.check_output(command, env=os.environ | environment, cwd=ROOT))


def test_every_bit_is_the_same_cold_and_cached_and_however_a_run_is_driven(monkeypatch, tmp_path):
    if any(kernel.signatures for kernel in KERNELS):
        cold, cached = (in_a_new_process(NUMBA_CACHE_DIR=str(tmp_path)) for _ in range(2))
    else:  # What this process compiles then serves the tests that follow.
        monkeypatch.setattr(_ForgivingCache, "load_overload", lambda *_: None)
        cold, cached = here(), in_a_new_process()
    assert cold[0] > 0 == cold[1] and cached[1] > 0 == cached[0]
    assert cold[2] == cached[2]
    assert [name for name, digests in cold[2].items() if len(set(digests)) > 1] == []
