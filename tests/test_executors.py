import os
import subprocess
import sys

import pytest

import rm_openspiel as rm
from rm_openspiel.executors import map_forked

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="forks")


def test_a_worker_that_dies_is_a_clear_error():
    with pytest.raises(rm.GameError, match="worker"), map_forked(os._exit, [1], 1) as outcomes:
        list(outcomes)


def test_workers_do_not_outlive_a_killed_parent():
    code = """
import os, time
from rm_openspiel.executors import map_forked
with map_forked(time.sleep, [120], 1):
    os.kill(os.getpid(), 9)
"""
    # The output pipe closes only once the worker has gone too.
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, timeout=100).returncode
        == -9
    )
