import subprocess
import sys

import pytest

import rm_openspiel as rm
from rm_openspiel import api
from tests.oracles import ROOT


def test_the_package_offers_every_public_name_and_no_other():
    starred = {}
    exec("from rm_openspiel import *", starred)
    del starred["__builtins__"]
    assert starred == {name: getattr(api, name) for name in api.__all__}
    assert {name for name in vars(api) if name[0] != "_"} - {"TYPE_CHECKING"} <= set(starred)
    assert set(starred) == set(rm.__all__) <= set(dir(rm))
    with pytest.raises(AttributeError, match="'rm_openspiel' has no attribute 'slove'"):
        _ = rm.slove


def test_names_load_on_first_use_and_bring_no_flags_or_heavy_extras():
    code = """
import sys
from absl import flags
before = set(flags.FLAGS)
from rm_openspiel import limits
import rm_openspiel as rm
assert issubclass(rm.errors.GameError, ValueError) and "numpy" not in sys.modules
assert "solve" in dir(rm) and callable(rm.solve)
assert set(flags.FLAGS) == before
assert not {"matplotlib", "dask", "rich", "scipy.optimize"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", code], check=True, cwd=ROOT)


def test_the_types_that_functions_return_are_exported():
    solver, comparison = rm.make_solver("auto", [[1]]), rm.compare([[1]], ["cfr"])
    assert isinstance(solver, rm.Solver) and isinstance(comparison, rm.Comparison)
    assert isinstance(solver.current_policy(), rm.GamePolicy)
