import os
import subprocess
import sys

import pytest

import rm_openspiel as rm
from rm_openspiel import cgroups, executors
from rm_openspiel.limits import usable_memory
from tests.oracles import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Linux's limits")

MIB, UNLIMITED = 2**20, 9223372036854771712
V2 = "30 23 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate"
V1 = """33 32 0:30 {0} /sys/fs/cgroup/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct
35 32 0:32 {0} /sys/fs/cgroup/cpuset rw - cgroup cgroup rw,cpuset
36 32 0:33 {0} /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory
42 32 0:39 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw"""

# Each allows 64 MiB and three cores: the process's groups, the mounts, and the files in those.
MACHINES = {
    "Docker, version 2": ("0::/", V2, {"memory.max": 64 * MIB, "cpu.max": "250000 100000"}),
    "Slurm, version 2": (
        "0::/slurm/job_7/step_0",
        V2,
        {
            "slurm/memory.max": 128 * MIB,
            "slurm/cpu.max": "300000 100000",
            "slurm/job_7/memory.max": 64 * MIB,
            "slurm/job_7/step_0/memory.max": "max",
            "slurm/job_7/step_0/cpu.max": "max 100000",
            "slurm/job_8/memory.max": MIB,
        },
    ),
    "systemd": ("0::/a:b", V2, {"a:b/memory.high": 64 * MIB, "a:b/cpu.max": "3000 1000"}),
    "Slurm, version 1": (
        "4:memory:/job/step\n3:cpuset:/other\n2:cpu,cpuacct:/job\n0::/",
        V1.format("/"),
        {
            "memory/memory.limit_in_bytes": UNLIMITED,
            "memory/job/memory.limit_in_bytes": 64 * MIB,
            "memory/job/step/memory.limit_in_bytes": UNLIMITED,
            "cpu,cpuacct/cpu.cfs_quota_us": -1,
            "cpu,cpuacct/cpu.cfs_period_us": 100000,
            "cpu,cpuacct/job/cpu.cfs_quota_us": 300000,
            "cpu,cpuacct/job/cpu.cfs_period_us": 100000,
        },
    ),
    "a container in a pod, version 1": (
        "4:memory:/my pod/c\n2:cpu,cpuacct:/my pod/c/inner",
        V1.format(r"/my\040pod/c"),
        {
            "memory/memory.limit_in_bytes": UNLIMITED,
            "memory/memory.stat": f"cache 5\nhierarchical_memory_limit {64 * MIB}\nrss 7",
            "cpu,cpuacct/inner/cpu.cfs_quota_us": 300000,
            "cpu,cpuacct/inner/cpu.cfs_period_us": 100000,
        },
    ),
}


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """Makes up the /proc and /sys of a machine with eight cores."""

    def make(groups, mounts, files):
        files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
        files |= {"proc/self/cgroup": groups, "proc/self/mountinfo": mounts}
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    monkeypatch.setattr(cgroups, "_ROOT", tmp_path)
    monkeypatch.setattr(executors, "_quotas", executors._quotas.__wrapped__)
    monkeypatch.setattr(executors, "_is_worker", lambda: False)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(8)))
    monkeypatch.delenv("RM_OPENSPIEL_THREADS", raising=False)
    return make


@pytest.mark.parametrize("name", MACHINES)
def test_the_tightest_group_sets_memory_and_cores(machine, name):
    machine(*MACHINES[name])
    assert usable_memory() == 64 * MIB
    assert executors.usable_cores() == executors.usable_threads() == 3


@pytest.mark.parametrize(
    "files", [None, ("nonsense", "- -", {}), ("0::/gone", V2, {"memory.max": "", "cpu.max": "1 0"})]
)
def test_missing_or_unreadable_groups_limit_nothing(machine, files):
    if files:
        machine(*files)
    assert usable_memory() > 256 * MIB and executors.usable_threads() == 8


def test_a_game_that_outgrows_its_group_is_refused(machine):
    machine(*MACHINES["Slurm, version 1"])
    with pytest.raises(rm.GameError, match="too big"):
        rm.to_sequence_form("liars_dice(numdice=2,dice_sides=4)")


@pytest.mark.parametrize("limit", ["RLIMIT_AS", "RLIMIT_DATA"])
def test_under_ulimit_what_is_in_use_does_not_count(limit):
    code = f"""
import mmap, resource
from rm_openspiel.limits import usable_memory
resource.setrlimit(resource.{limit}, (2**29, 2**29))
taken = mmap.mmap(-1, 2**28, mmap.MAP_PRIVATE)
assert 2**26 < usable_memory() < 2**28
mmap.mmap(-1, usable_memory() - 2**22, mmap.MAP_PRIVATE)
"""
    subprocess.run([sys.executable, "-c", code], check=True, cwd=ROOT)
