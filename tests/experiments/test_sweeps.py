import json
import shutil

import pytest
from distributed import LocalCluster

import rm_openspiel as rm
from rm_openspiel.experiments import sweeps
from rm_openspiel.experiments.paper.runs import Experiment
from rm_openspiel.experiments.sweeps import run_sweep
from tests.clusters import local_cluster
from tests.oracles import DATA

TASKS = [Experiment("random", seed, "exrm+", 0.1, 50) for seed in range(4)]


def curves(comparison):
    return [[(p.iteration, p.last, p.average) for p in row.curve] for row in comparison.rows]


def sweep(**options):
    return rm.compare("kuhn_poker", iterations=300, max_seconds=None, **options)


def test_local_processes_give_the_same_curves():
    serial, parallel = sweep(), sweep(workers=2)
    assert curves(parallel) == curves(serial) and all(curves(serial))
    assert [c.rows[0].parallel for c in (serial, parallel)] == [False, True]


def test_a_dask_cluster_that_loses_a_worker_gives_the_same_curves():
    steps = [0.01, 0.03, 0.1, 0.3]
    expected, stopped_at = sweep(step_sizes=steps), []
    with local_cluster(2) as cluster:

        def stop_a_worker(done, total):
            if done == 3:
                cluster.workers[0].process.process.kill()
                stopped_at.append(done / total)

        found = sweep(step_sizes=steps, scheduler=cluster.scheduler_address, progress=stop_a_worker)
    assert stopped_at[0] < 0.5
    assert curves(found) == curves(expected) and all(curves(found))


def test_an_interrupted_sweep_resumes(tmp_path):
    def interrupt(done, _):
        if done == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_sweep(TASKS, directory=tmp_path, progress=interrupt)
    heard = []
    resumed = run_sweep(TASKS, directory=tmp_path, progress=lambda done, _: heard.append(done))
    assert heard == [2, 3, 4] and resumed == run_sweep(TASKS)


def test_a_damaged_run_is_repeated_and_a_newer_one_refused(tmp_path):
    expected = run_sweep(TASKS[:1], directory=tmp_path)
    (saved,) = (tmp_path / "runs").iterdir()
    saved.write_text(saved.read_text()[:40])
    assert run_sweep(TASKS[:1], directory=tmp_path) == expected
    saved.write_text(json.dumps(json.loads(saved.read_text()) | {"version": 99}))
    with pytest.raises(rm.GameError, match="newer"):
        run_sweep(TASKS[:1], directory=tmp_path)


def test_version_1_runs_still_open():
    (path,) = (DATA / "v1" / "runs").iterdir()
    assert sweeps.read_run(path)["outcome"]["last"] == pytest.approx(TASKS[0]()["last"])


def test_runs_of_other_code_are_kept_but_measured_again(tmp_path, monkeypatch):
    shutil.copytree(DATA / "v1" / "runs", tmp_path / "runs")
    heard = []
    for digest in "one", "one", "another":
        monkeypatch.setattr(sweeps, "code_digest", lambda digest=digest: digest)
        run_sweep(TASKS[:1], directory=tmp_path, progress=lambda done, _: heard.append(done))
    assert heard == [0, 1, 1, 0, 1] and len(list((tmp_path / "runs").iterdir())) == 3


def test_a_cluster_without_workers_is_reported(monkeypatch):
    monkeypatch.setattr("rm_openspiel.executors._IDLE_SECONDS", 0.05)
    monkeypatch.setattr("rm_openspiel.executors._PATIENCE_SECONDS", 0.1)
    with (
        LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster,
        pytest.warns(rm.GameWarning, match="no workers"),
        pytest.raises(rm.GameError, match="dask worker"),
    ):
        run_sweep(TASKS, scheduler=cluster.scheduler_address)


def test_conflicting_places_to_run_are_refused():
    with pytest.raises(rm.GameError, match="not both"):
        run_sweep(TASKS, workers=2, scheduler="tcp://127.0.0.1:1")
