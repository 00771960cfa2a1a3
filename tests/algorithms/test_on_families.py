"""Rules in NumPy, and the fast start of adaptive steps, on games that are built without a walk."""

import pickle

import numpy as np
import pyspiel
import pytest
from open_spiel.python import policy

import rm_openspiel as rm
from rm_openspiel.experiments.last_iterates import GAMES
from tests.algorithms.custom.rules import MyCFRPlus, Noisy, assert_iterates_as_compiled, same_play
from tests.factored_oracles import factored

SMALL_RIVER = "rm_holdem(board=Ks7h2h9c4d,pot=100,stack=400,range0=QQ+ AK,range1=JJ+ AQ)"


def test_a_rule_in_numpy_iterates_as_the_compiled_one_on_poker(walked):
    assert_iterates_as_compiled(walked(SMALL_RIVER))


def test_and_on_a_phantom_game():
    """From uniform play, many regrets are zero up to rounding, and the last bit would decide."""
    spec = "dark_hex(board_size=2,gameversion=adh)"
    uniform = policy.TabularPolicy(pyspiel.load_game(spec))
    start = uniform.copy_with_noise(1, 1, np.random.RandomState(0))
    figures = []
    for form in factored(spec), rm.to_sequence_form(spec):
        solver = MyCFRPlus(form, initial_policy=start)
        solver.run(10)
        figures.append(pyspiel.exploitability(solver.game, solver.average_policy()))
    assert figures[0] == pytest.approx(figures[1], rel=1e-9)


def test_its_arrays_are_saved_in_the_order_of_files(walked, tmp_path):
    solver = Noisy(walked(SMALL_RIVER), 0.1)
    solver.run(5)
    solver.save(tmp_path / "run.npz")
    twins = rm.load_solver(tmp_path / "run.npz"), pickle.loads(pickle.dumps(solver))
    solver.run(5)
    for twin in twins:
        twin.run(5)
        assert same_play(twin, solver)


def test_its_errors_name_a_state_of_the_game(walked):
    solver = MyCFRPlus(walked(SMALL_RIVER))
    solver.totals[1][7] = np.nan
    with pytest.raises(rm.GameError, match=r"iteration 1: .*nan for player 1 at the information"):
        solver.run(1)


@pytest.mark.parametrize(("name", "iterations"), [("exrm+", 150), ("sprm+", 300)])
def test_adaptive_steps_start_fast_on_the_river(walked, name, iterations):
    solver = rm.make_solver(name, river := walked(GAMES["River"]))
    solver.run(iterations)
    assert rm.evaluate(river, solver.current_policy()).exploitability < 0.02 * 500
