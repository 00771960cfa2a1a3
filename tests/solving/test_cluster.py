"""One game on a real cluster of processes."""

import os
import signal
import sys
import time

import numpy as np
import pytest

import rm_openspiel as rm
from rm_openspiel import limits
from rm_openspiel.cluster import placement, workers
from rm_openspiel.cluster.placement import Placement
from rm_openspiel.games.poker.pieces import share
from tests.clusters import local_cluster
from tests.games.goofspiel.test_goofspiel import in_pieces

GAME = rm.holdem("Ks7h2d9c", 10, 40, ("88+,AT+,KQ", "55+,A8s+,KJ+"), (1,), (1,))
TARGET = 0.2


@pytest.fixture(autouse=True)
def many_tasks_and_messages(monkeypatch):
    monkeypatch.setattr(share, "_SEQUENCES_PER_TASK", 20_000)
    monkeypatch.setattr(placement, "_CHUNK", 50_000)


@pytest.fixture(scope="module")
def cluster():
    rm.solve(GAME, target=100)  # The workers then find the kernels in the cache.
    with local_cluster(3) as cluster, cluster.get_client() as client:
        yield client


@pytest.fixture
def using(cluster, monkeypatch):
    """Gives the scheduler's address, and keeps to so many of its workers."""
    connect = workers.Workers.__init__

    def keep_to(count, room=None):
        def fewer(self, scheduler):
            connect(self, scheduler)
            assert len(self.all) >= count
            self.all = [w._replace(room=room or w.room) for w in self.all[:count]]

        monkeypatch.setattr(workers.Workers, "__init__", fewer)
        return cluster.scheduler.address

    return keep_to


def assert_free(client):
    def actors(dask_worker):
        return len(dask_worker.state.actors)

    assert any(not any(client.run(actors).values()) or time.sleep(0.05) for _ in range(400))


def solve_command(scheduler, *more):
    return (
        "solve",
        f"--target={TARGET}",
        "--json",
        *([f"--scheduler={scheduler}"] if scheduler else []),
        *more,
    )


def after_passes(monkeypatch, count, event):
    run, done = Placement.run, []

    def counted(self, job, precision):
        done.append(job)
        if len(done) == count:
            event(self)
        return run(self, job, precision)

    monkeypatch.setattr(Placement, "run", counted)


@pytest.mark.parametrize("count", [1, 2, 3])
def test_any_number_of_workers_gives_the_local_bits(cluster, using, monkeypatch, count):
    local, holders = rm.solve(GAME, target=TARGET), []
    after_passes(monkeypatch, 1, lambda placed: holders.append(len(placed._actors)))
    result = rm.solve(GAME, target=TARGET, scheduler=using(count))
    assert holders == [count] and result.converged
    assert result.profile.weights.tobytes() == local.profile.weights.tobytes()
    for name in "value", "exploitability", "value_bounds", "iterations":
        assert getattr(result, name) == getattr(local, name)
    assert_free(cluster)
    assert result.report().splitlines()[-1] == local.report().splitlines()[-1]


def test_goofspiel_is_shared_by_its_first_prize(using):
    form = in_pieces(rm.load_game("goofspiel(num_cards=4,imp_info=True)"))
    local, result = (
        rm.solve(form, target=0.05, verify=False, scheduler=s) for s in (None, using(3))
    )
    assert result.profile.weights.tobytes() == local.profile.weights.tobytes()
    assert result.value_bounds == local.value_bounds


def test_policies_are_scored_there(using, tmp_path):
    result = rm.solve(GAME, target=TARGET)
    result.save_policy(path := tmp_path / "policy.npz")
    for policy in None, path, [None, result.policy]:
        there, here = rm.evaluate(GAME, policy, scheduler=using(2)), rm.evaluate(GAME, policy)
        assert (there.values, there.best_response_values) == (
            here.values,
            here.best_response_values,
        )
    assert rm.evaluate(GAME, there.best_response(0)).values[0] == pytest.approx(
        here.best_response_values[0]
    )


def test_fixed_decisions_go_with_their_pieces(using):
    fixed = {"check": {"check": 1}, "check,check,3h": {"all-in": 0.25, "check": 0.75}}
    local = rm.solve(GAME, fixed=fixed, target=TARGET)
    result = rm.solve(GAME, fixed=fixed, target=TARGET, scheduler=using(2))
    assert result.profile.weights.tobytes() == local.profile.weights.tobytes()


def test_the_memory_that_counts_is_the_workers(using, monkeypatch):
    size = rm.to_sequence_form(GAME).pieces.tasks.size
    with pytest.raises(rm.GameError, match=r"too big for this cluster.*Add workers"):
        rm.solve(GAME, target=TARGET, scheduler=using(1, room=5 * size))
    form = rm.to_sequence_form(GAME)
    monkeypatch.setattr(limits, "usable_memory", lambda: size)
    with pytest.raises(rm.GameError, match="too big"):
        rm.solve(form, target=TARGET)
    assert rm.solve(form, target=TARGET, scheduler=using(2, room=5 * size)).converged


def test_workers_are_emptied_before_the_call_returns(cluster, using, monkeypatch):
    """Otherwise the next run might find no room."""

    def held(dask_worker):
        return [len(actor._vectors) for actor in dask_worker.state.actors.values()]

    seen, close = [], workers.Workers.close
    assert_free(cluster)
    monkeypatch.setattr(
        workers.Workers,
        "close",
        lambda self: (seen.extend(cluster.run(held).values()), close(self)),
    )
    rm.solve(GAME, target=100, scheduler=using(2))
    assert sorted(seen) == [[], [0], [0]]


def test_what_is_not_in_pieces_is_said_to_stay_here():
    with pytest.warns(rm.GameWarning, match="cluster is not used"):
        rm.solve(GAME, "cfr+", target=100, scheduler="tcp://127.0.0.1:1")


def test_another_version_is_refused(cluster, tmp_path):
    def move_to(origin):
        spec = sys.modules["rm_openspiel"].__spec__
        spec.origin, was = origin, spec.origin
        return was

    (other := tmp_path / "__init__.py").write_text("")
    one = [min(cluster.nthreads())]
    cluster.run(limits.usable_memory)
    (origin,) = cluster.run(move_to, str(other), workers=one).values()
    try:
        with pytest.raises(rm.GameError, match=f"{one[0]} has another version"):
            rm.solve(GAME, scheduler=cluster.scheduler.address)
    finally:
        cluster.run(move_to, origin, workers=one)


def weights_in(path):
    with np.load(path) as arrays:
        return arrays["weights"].tobytes()


def test_ctrl_c_saves_and_frees_the_workers(cluster, using, cli, monkeypatch, tmp_path):
    run, policy = tmp_path / "run.npz", tmp_path / "policy.npz"
    after_passes(monkeypatch, 15, lambda _: signal.raise_signal(signal.SIGINT))
    status, _, errors = cli(*solve_command(using(3), f"--game={GAME}", f"--checkpoint={run}"))
    assert status == 130 and "Interrupted" in errors and rm.load_solver(run).iteration == 7
    assert_free(cluster)
    expected = rm.solve(GAME, target=TARGET).profile.weights.tobytes()
    for scheduler in using(2), None:
        assert cli(*solve_command(scheduler, f"--resume={run}", f"--output={policy}"))[0] == 0
        assert weights_in(policy) == expected


def test_a_killed_worker_stops_the_run_and_the_others_resume_it(
    cluster, using, cli, monkeypatch, tmp_path
):
    run, policy = tmp_path / "run.npz", tmp_path / "policy.npz"
    _, pid = min(cluster.run(os.getpid).items())
    after_passes(monkeypatch, 55, lambda _: os.kill(pid, signal.SIGKILL))
    saving = f"--checkpoint={run}", "--checkpoint_seconds=0", f"--output={policy}"
    status, output, errors = cli(*solve_command(using(3), f"--game={GAME}", *saving))
    assert (status, output) == (2, "") and "lost" in errors and "--resume=FILE" in errors
    assert not policy.exists() and rm.load_solver(run).iteration == 20
    assert cli(*solve_command(using(2), f"--resume={run}", f"--output={policy}"))[0] == 0
    assert weights_in(policy) == rm.solve(GAME, target=TARGET).profile.weights.tobytes()
