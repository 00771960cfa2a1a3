import json
import os
import subprocess
import sys
from pathlib import Path

RUNS = """
import hashlib, json, numpy as np, rm_openspiel as rm
from rm_openspiel.kernels.tracing import run_traced
from rm_openspiel.solving.catalogue import SOLVERS

def digest(solver, advance):
    advance(solver)
    arrays = [*solver.current_strategies(), *solver.average_strategies(), solver.trace(3)]
    return hashlib.sha256(np.concatenate(arrays).tobytes()).hexdigest()

WAYS = [
    lambda solver: solver.run(60),
    lambda solver: solver.trace(60),
    lambda solver: [solver.evaluate_and_update_policy() for _ in range(60)],
]
matrix = rm.to_normal_form(np.random.default_rng(0).normal(size=(37, 53)))
tree = rm.to_sequence_form("leduc_poker")
runs = [(name, form) for name in SOLVERS for form in (matrix, rm.to_normal_form("kuhn_poker"))]
runs += [(name, tree) for name in ("cfr", "pcfr+", "dcfr", "auto", "exrm+")]
digests = {
    f"{name} {form.shape}": [digest(SOLVERS[name](form), way) for way in WAYS]
    for name, form in runs
}
print(json.dumps([sum(run_traced.stats.cache_misses.values()), digests]))
"""


def test_every_bit_is_the_same_cold_and_cached_and_however_a_run_is_driven(tmp_path):
    def run():
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        command, root = [sys.executable, "-c", RUNS], Path(__file__).parents[2]
        return json.loads(subprocess.check_output(command, env=environment, cwd=root))

    (cold_compiles, cold), (cached_compiles, cached) = run(), run()
    assert cold_compiles > 0 and cached_compiles == 0
    assert cold == cached
    assert [name for name, digests in cold.items() if len(set(digests)) > 1] == []
