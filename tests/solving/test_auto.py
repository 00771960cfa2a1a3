"""`auto`'s plan on trees: keeping to the support, finishing, and stopping anywhere."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rm_openspiel as rm
from rm_openspiel.forms.finishes import linear_system
from rm_openspiel.forms.reductions.support import support_of
from rm_openspiel.solving import auto
from rm_openspiel.solving.driver import Budget, Driver
from tests.oracles import DATA, GAMES, VALUES, random_matrix, tree_value
from tests.toy_games import ToyGame, random_tree


def drive(solver, budget):
    return Driver(solver.engine, budget).drive()


@pytest.fixture
def eager(monkeypatch):
    monkeypatch.setattr(auto, "_FIRST_RESTRICTION", 0)


@settings(max_examples=15)
@given(st.integers(0, 10**6))
def test_keeping_to_the_support_alone_reaches_the_value(seed):
    game = ToyGame(random_tree(seed, depth=7))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(auto, "_FIRST_RESTRICTION", 0)
        patch.setattr(auto, "_FIRST_FINISH", 10**9)
        result = rm.solve(game, form="sequence", target=1e-10, verify=False)
    assert result.converged and result.value == pytest.approx(tree_value(game), abs=1e-8)


def test_keeping_to_the_support_alone_saves_work(eager, walked, monkeypatch):
    monkeypatch.setattr(auto, "_FIRST_FINISH", 10**9)
    solver = rm.make_solver("auto", walked(GAMES["Goofspiel 5"]))
    best = drive(solver, Budget(1e-7)).best
    assert solver.engine.schedule.saved > 0 and best.exploitability <= 1e-7
    assert best.value == pytest.approx(VALUES["Goofspiel 5"], abs=2e-7)


@pytest.mark.parametrize("pause", [55, 97, 170])
def test_a_restricted_run_resumes_bit_for_bit(eager, walked, tmp_path, pause):
    form = walked(GAMES["Goofspiel 5"])
    unbroken = drive(rm.make_solver("auto", form), Budget(0.0, 400)).best
    drive(solver := rm.make_solver("auto", form), Budget(0.0, pause))
    assert pause < 97 or "support" in solver.engine.pack()[1]
    solver.save(tmp_path / "run.npz")
    for resumed in rm.load_solver(tmp_path / "run.npz"), pickle.loads(pickle.dumps(solver)):
        np.testing.assert_array_equal(drive(resumed, Budget(0.0, 400)).best[0], unbroken[0])


def test_a_finish_that_the_clock_cut_short_is_tried_again(monkeypatch):
    (solver := rm.make_solver("auto", random_matrix(0, (100, 100)))).run(300)
    with monkeypatch.context() as patch:
        patch.setattr(linear_system, "solve_from_guess", lambda *_: None)
        solver.engine.assist(deadline=0.0)
    assert solver.engine.best is None
    solver.engine.assist(deadline=math.inf)
    assert solver.engine.best.kind == "linear system"


def test_a_saved_reduction_keeps_its_layout():
    saved = rm.load_solver(DATA / "v2" / "leduc_focused.npz")
    engine = saved.engine
    assert engine.form is not engine.whole and "support" in engine.pack()[1]
    assert engine.confirmed(engine.best).exploitability == pytest.approx(engine.best.exploitability)
    assert drive(saved, Budget(1e-9)).best.exploitability < 1e-9


@pytest.mark.parametrize(
    "spec",
    [
        "leduc_poker(suit_isomorphism=True,starting_player=1)",
        "goofspiel(num_cards=4,imp_info=True,returns_type=point_difference,points_order=ascending)",
        "liars_dice(dice_sides=5,bidding_rule=reset-quantity)",
    ],
)
def test_auto_needs_no_more_arithmetic_than_plain_iteration(walked, spec):
    def work(algorithm):
        solver = rm.make_solver(algorithm, walked(spec))
        assert drive(solver, Budget(1e-7)).best.exploitability <= 1e-7
        return solver.iteration * solver.engine.form.problem.iteration_work

    assert work("auto") <= work("rs-rm+")


def test_a_factored_run_ends_alike_wherever_it_was_stopped():
    form = rm.to_sequence_form(rm.holdem("Ks7h2h9c4d", 100, 400, ("22+,A2+,K9+", "55+,Q8+,AT+")))
    unbroken = drive(rm.make_solver("auto", form), Budget(0.01))
    assert unbroken.history[-1].iteration > 100 and not form.reduction
    for pause in range(20, unbroken.history[-1].iteration, 60):
        first = drive(solver := rm.make_solver("auto", form), Budget(0.01, pause))
        if first.best.exploitability > 0.01:
            assert drive(solver, Budget(0.01)).best[1:] == unbroken.best[1:]


def test_another_thread_on_the_form_changes_nothing(eager, walked, monkeypatch):
    form = walked("leduc_poker")
    alone = drive(rm.make_solver("auto", form), Budget(0.0, 300)).best
    other = rm.make_solver("auto", form)

    interruptions = []

    def overtaken(*arguments):
        interruptions.append(other.engine.measure())  # as a thread may, between any two kernels
        return support_of(*arguments)

    monkeypatch.setattr(auto, "support_of", overtaken)
    shared = drive(rm.make_solver("auto", form), Budget(0.0, 300)).best
    assert interruptions
    np.testing.assert_array_equal(shared.behaviour, alone.behaviour)


def test_only_autos_rule_is_named_with_its_departures(walked, cli, tmp_path):
    tuned = "rs-rm+ (alpha=1, restart_ratio=0.4, longest_average=0.2, last_discount=30)"
    assert rm.solve(walked("leduc_poker"), target=0.1, verify=False).algorithm == tuned
    assert rm.DCFRSolver("kuhn_poker", gamma=3).algorithm == "dcfr"
    rm.DCFRSolver("kuhn_poker", gamma=3).save(path := tmp_path / "run.npz")
    status, output, _ = cli("solve", f"--resume={path}", "--target=0.1", f"--plot={path}.svg")
    assert status == 0 and "dcfr" in output and "gamma" not in output
