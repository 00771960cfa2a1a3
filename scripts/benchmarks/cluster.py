"""One game on a Dask cluster of this machine's cores."""

import contextlib
import importlib.util
import logging

import rm_openspiel as rm
from benchmarks.flop_holdem import FLOP_HOLDEM
from benchmarks.timing import gigabytes, peak_bytes, seconds
from rm_openspiel.cli.printing.terminal import print_table
from rm_openspiel.cluster.site import Cluster
from rm_openspiel.digits import duration

_WORKERS, _MEMORY_LIMIT, _TARGET = 2, 1_700_000_000, 0.1


def sharing(repeats: int) -> None:
    """Flop Hold'em on two workers of one thread, and then on two local threads. One run each."""
    if not importlib.util.find_spec("distributed"):
        print("Skipped: it needs Dask.")
        return
    from distributed import LocalCluster

    logging.getLogger("distributed").setLevel(logging.ERROR)
    rm.solve(FLOP_HOLDEM.replace("numRanks=13", "numRanks=6"), target=50)  # It compiles.
    results: list[rm.Result] = []
    places = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "silence_logs": logging.ERROR,
    }
    with LocalCluster(
        n_workers=_WORKERS, threads_per_worker=1, memory_limit=_MEMORY_LIMIT, **places
    ) as cluster:
        address = cluster.scheduler_address
        shared = seconds(
            lambda: results.append(rm.solve(FLOP_HOLDEM, target=_TARGET, scheduler=address))
        )
        with cluster.get_client() as client:
            peaks = peak_bytes(), max(client.run(peak_bytes).values())
        moved = _bytes_an_iteration(address)
    local = seconds(lambda: results.append(rm.solve(FLOP_HOLDEM, target=_TARGET)))
    if len({(result.exploitability, result.value, result.converged) for result in results}) > 1:
        raise RuntimeError("The cluster's result is not the local one.")
    rows = [
        ["Two local threads", duration(local), "", gigabytes(peak_bytes()), ""],
        ["Two workers", duration(shared), f"{local / shared:.0%}", *map(gigabytes, peaks)],
    ]
    print_table(["Where", "Time", "Speed", "The caller's memory", "A worker's"], rows)
    print(f"Each worker's limit is {gigabytes(_MEMORY_LIMIT)}. An iteration moves {moved:,} bytes.")


def _bytes_an_iteration(scheduler: str) -> int:
    with contextlib.closing(Cluster(scheduler)) as site:
        rm.make_solver("auto", rm.to_sequence_form(FLOP_HOLDEM).at(site)).run(1)
        return site.bytes_moved
