import json
import math

import numpy as np
import pyspiel
import pytest
from open_spiel.python.algorithms import discounted_cfr, exploitability

import rm_openspiel as rm
from rm_openspiel.solving.catalogue import SOLVERS
from tests.oracles import (
    DATA,
    PAPER_3X3,
    matrix_exploitability,
    openspiel_exploitability,
    random_matrix,
)

REFERENCE = json.loads((DATA / "iterates.json").read_text())
# The others converge to something else, and say so.
NASH = [name for name, solver in SOLVERS.items() if not solver.caveat]
STEPPED = ["exrm+", "sprm+", "rs-exrm+", "rs-sprm+", "eg", "og"]


@pytest.mark.parametrize("case", REFERENCE, ids=lambda case: f"{case['game']}-{case['algorithm']}")
def test_iterates_match_an_independent_transcription(case):
    solver = rm.make_solver(case["algorithm"], case["payoffs"], step_size=case["step_size"])
    for iteration, expected in case["after"].items():
        solver.run(int(iteration) - solver.iteration)
        for ours, theirs in zip(solver.current_strategies(), expected, strict=True):
            np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-9)


@pytest.mark.parametrize("algorithm", SOLVERS)
def test_a_run_equals_single_steps_and_a_trace(walked, algorithm):
    solvers = [rm.make_solver(algorithm, walked("kuhn_poker")) for _ in range(3)]
    solvers[0].run(150)
    solvers[1].trace(150)
    for _ in range(150):
        solvers[2].evaluate_and_update_policy()
        solvers[2].average_strategies()
    for solver in solvers:
        assert solver.iteration == 150
        np.testing.assert_equal(solver.current_strategies(), solvers[0].current_strategies())
        np.testing.assert_equal(solver.average_strategies(), solvers[0].average_strategies())


@pytest.mark.parametrize("algorithm", NASH)
def test_every_solver_drops_in_for_openspiels_cfr(algorithm):
    game = pyspiel.load_game("kuhn_poker")
    solver = getattr(rm, SOLVERS[algorithm].__name__, SOLVERS[algorithm])(game)
    for _ in range(1000):
        solver.evaluate_and_update_policy()
    assert solver.game is game
    assert exploitability.exploitability(game, solver.average_policy()) < 1e-2


@pytest.mark.parametrize("algorithm", sorted(set(NASH) - {"eg", "og"}))
@pytest.mark.filterwarnings("ignore:Stopped short")
def test_regret_matching_runs_on_the_sequence_form(walked, algorithm):
    result = rm.solve(walked("leduc_poker"), algorithm, max_iterations=2000, verify=False)
    assert result.form == "sequence" and result.exploitability < 0.1


@pytest.mark.parametrize("scale", [1, 1e-9, 1e9])
@pytest.mark.parametrize("algorithm", STEPPED)
def test_adaptive_steps_converge_and_stay(algorithm, scale):
    for matrix in [rm.to_normal_form("kuhn_poker").matrix, *map(random_matrix, range(3))]:
        solver = rm.make_solver(algorithm, scale * matrix)
        solver.run(15_000)
        assert solver.trace(10_000).max() < 1e-9 * scale
        assert matrix_exploitability(matrix, *solver.current_strategies()) < 1e-9


@pytest.mark.parametrize("algorithm", STEPPED)
@pytest.mark.parametrize("matrix", [[[2, 2], [2, 2]], [[1, 2], [0, 3]], [[1, 2, 3]], [[7]]])
def test_adaptive_steps_survive_games_that_are_solved_at_once(algorithm, matrix):
    solver = rm.make_solver(algorithm, matrix)
    solver.run(50_000)
    assert matrix_exploitability(np.array(matrix), *solver.current_strategies()) < 1e-12


@pytest.mark.parametrize("shape", [(3, 4), (90, 70)])
@pytest.mark.parametrize("algorithm", STEPPED)
def test_the_theoretical_step_is_the_papers(algorithm, shape):
    matrix = random_matrix(0, shape) + 50
    lipschitz = np.linalg.norm(matrix, 2) * (math.sqrt(6) * max(shape) if "rm" in algorithm else 1)
    step = 1 / (lipschitz * (8 if algorithm.endswith(("sprm+", "og")) else math.sqrt(2)))
    theory, constant = (rm.make_solver(algorithm, matrix, step_size=s) for s in ("theory", step))
    np.testing.assert_allclose(theory.trace(50), constant.trace(50), rtol=1e-9)


@pytest.mark.parametrize(("algorithm", "power"), [("rm+", 0), ("alt-rm+", 1), ("alt-prm+", 2)])
def test_average_weights(algorithm, power):
    solver, played = rm.make_solver(algorithm, PAPER_3X3), []
    for _ in range(30):
        played.append(solver.current_strategies())
        solver.evaluate_and_update_policy()
    expected = np.average(played, axis=0, weights=np.arange(1, 31) ** power)
    np.testing.assert_allclose(solver.average_strategies(), expected)


def test_the_best_iterate_is_the_best_of_the_trace():
    solver = rm.ExRMPlusSolver(PAPER_3X3, step_size=0.1)
    trace = np.concatenate([solver.trace(40), solver.trace(25)])
    assert trace.min() < trace[-1]
    assert matrix_exploitability(PAPER_3X3, *solver.best_strategies()) == pytest.approx(trace.min())
    assert openspiel_exploitability(solver.game, solver.best_policy()) == pytest.approx(trace.min())


@pytest.mark.parametrize("spec", ["kuhn_poker", "leduc_poker"])
@pytest.mark.parametrize("name", ["CFRSolver", "CFRPlusSolver"])
def test_cfr_agrees_with_openspiel(walked, spec, name):
    ours = getattr(rm, name)(walked(spec))
    theirs = getattr(pyspiel, name)(ours.game)
    ours.run(100)
    for _ in range(100):
        theirs.evaluate_and_update_policy()
    expected = theirs.tabular_average_policy()
    assert openspiel_exploitability(ours.game, ours.average_policy()) == pytest.approx(
        pyspiel.exploitability(ours.game, expected), abs=1e-9
    )
    table = ours.average_policy().to_dict()
    for key, pairs in expected.policy_table().items():
        np.testing.assert_allclose(table[key], pairs, rtol=0, atol=1e-9)


def test_dcfr_agrees_with_openspiel():
    game = pyspiel.load_game("kuhn_poker")
    ours, theirs = rm.DCFRSolver(game), discounted_cfr.DCFRSolver(game)
    for _ in range(100):
        ours.evaluate_and_update_policy()
        theirs.evaluate_and_update_policy()
    for kind in "average_policy", "current_policy":
        table = getattr(ours, kind)().to_dict()
        for key, pairs in getattr(theirs, kind)().to_dict().items():
            np.testing.assert_allclose(table[key], pairs, rtol=0, atol=1e-9)
