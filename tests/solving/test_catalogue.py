import subprocess
import sys

from tests.oracles import ROOT

NEW_FILE = """
from rm_openspiel.algorithms.matching import Matching
from rm_openspiel.algorithms.solver import Solver

class CubicSolver(Solver):
    algorithm = "cubic-rm+"
    _rule = Matching(alternating=True, average_power=3.0)
"""
PROGRAM = """
import sys
from rm_openspiel import algorithms
algorithms.__path__.append(sys.argv[1])  # as if the file lay among the others
import rm_openspiel as rm
rm.make_solver("cubic-rm+", [[3, -1], [-2, 4]]).save(path := f"{sys.argv[1]}/run.npz")
result = rm.solve([[3, -1], [-2, 4]], "cubic-rm+", target=1e-5)
print(type(rm.load_solver(path)).__name__, result.algorithm, f"{result.value:.3f}")
"""


def test_a_new_file_of_algorithms_is_found_by_name(tmp_path):
    (tmp_path / "cubic.py").write_text(NEW_FILE)
    output = subprocess.check_output([sys.executable, "-c", PROGRAM, tmp_path], cwd=ROOT, text=True)
    assert output.split() == ["CubicSolver", "cubic-rm+", "1.000"]
