"""Real Dask clusters of processes, on loopback."""

import sys

import dask
from distributed import LocalCluster
from distributed.utils import get_mp_context


def local_cluster(workers):
    if sys.platform == "linux":  # Importing takes seconds, so one process does it for all workers.
        dask.config.set({"distributed.worker.multiprocessing-method": "forkserver"})
        get_mp_context().set_forkserver_preload(["distributed", "rm_openspiel.api"])
    return LocalCluster(
        n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )
