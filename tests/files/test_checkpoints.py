import copy
import pickle
import signal
import subprocess
import sys

import numpy as np
import pyspiel
import pytest
import scipy.sparse

import rm_openspiel as rm
from rm_openspiel.solving.catalogue import SOLVERS
from tests.oracles import DATA, openspiel_exploitability, random_matrix
from tests.toy_games import ToyGame, pennies


def assert_resumes(solver, path):
    solver.run(37)
    solver.save(path)
    twins = [rm.load_solver(path), pickle.loads(pickle.dumps(solver)), copy.deepcopy(solver)]
    solver.run(150)
    for twin in twins:
        assert type(twin) is type(solver) and twin.iteration == 37
        twin.run(150)
        np.testing.assert_equal(twin.current_strategies(), solver.current_strategies())
        np.testing.assert_equal(twin.average_strategies(), solver.average_strategies())
    return twins


@pytest.mark.parametrize("algorithm", SOLVERS)
def test_every_algorithm_resumes_bit_for_bit(tmp_path, walked, algorithm):
    assert_resumes(rm.make_solver(algorithm, walked("kuhn_poker")), tmp_path / "run")


@pytest.mark.parametrize("step_size", [np.float32(0.05), "theory"])
def test_step_sizes_resume(tmp_path, step_size):
    assert_resumes(rm.RestartedExRMPlusSolver("kuhn_poker", step_size=step_size), tmp_path / "run")


@pytest.mark.parametrize(
    "make_game",
    [
        lambda: random_matrix(0) + 100,
        lambda: scipy.sparse.diags_array(np.arange(1.0, 9)),
        lambda: "goofspiel(num_cards=3)",
        lambda: DATA / "inputs" / "constant_sum.nfg",
        lambda: DATA / "inputs" / "half_named_infoset.efg",
        lambda: pyspiel.load_efg_game(pyspiel.get_kuhn_poker_efg_data()),
    ],
)
def test_every_kind_of_game_comes_back(tmp_path, make_game):
    solver = rm.CFRPlusSolver(make_game())
    for twin in assert_resumes(solver, tmp_path / "run"):
        assert openspiel_exploitability(twin.game, twin.average_policy()) == pytest.approx(
            openspiel_exploitability(solver.game, solver.average_policy())
        )


def test_an_unregistered_game_resumes_and_can_be_supplied(tmp_path):
    game = ToyGame(pennies())
    twin, *_ = assert_resumes(rm.CFRSolver(game), tmp_path / "run")
    with pytest.raises(rm.GameError, match="register it"):
        _ = twin.game
    assert rm.load_solver(tmp_path / "run", game).game is game


def test_results_can_be_pickled():
    result = rm.solve("kuhn_poker")
    assert len(result.policy.states) == 12
    assert pickle.loads(pickle.dumps(result)).policy.to_dict() == result.policy.to_dict()


def test_version_1_checkpoints_still_open():
    saved, fresh = (
        rm.load_solver(DATA / "v1" / "kuhn_checkpoint.npz"),
        rm.make_solver("rs-sprm+", "kuhn_poker"),
    )
    fresh.run(saved.iteration)
    assert saved.iteration == 40
    np.testing.assert_allclose(saved.trace(30), fresh.trace(30), rtol=1e-6)


def test_unusable_checkpoints(tmp_path):
    sample = DATA / "v1" / "kuhn_checkpoint.npz"
    (tmp_path / "cut").write_bytes(sample.read_bytes()[:-100])
    np.savez(tmp_path / "foreign.npz", np.eye(2))
    for arguments, message in [
        ([tmp_path / "cut"], "truncated"),
        ([tmp_path / "foreign.npz"], "not an rm_openspiel checkpoint"),
        ([DATA / "v1" / "kuhn_form.npz"], "It is an rm_openspiel sequence form"),
        ([sample, "matrix_rps"], "different game"),
        ([tmp_path / "absent"], "No such file"),
    ]:
        with pytest.raises(rm.GameError, match=message):
            rm.load_solver(*arguments)


def test_a_process_killed_while_saving_resumes_from_its_last_checkpoint(tmp_path):
    code = """
import os, signal, sys, numpy, rm_openspiel as rm
solver = rm.CFRSolver("kuhn_poker")
solver.run(10)
solver.save(sys.argv[1])
solver.run(10)
def die_halfway(file, *_, **__):
    file.write(b"half an array")
    os.kill(os.getpid(), signal.SIGKILL)
numpy.lib.format.write_array = die_halfway
solver.save(sys.argv[1])
"""
    assert (
        subprocess.run([sys.executable, "-c", code, tmp_path / "run"]).returncode == -signal.SIGKILL
    )
    assert rm.load_solver(tmp_path / "run").iteration == 10
