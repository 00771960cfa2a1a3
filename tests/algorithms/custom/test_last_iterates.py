import ast
import inspect
import re

import numpy as np
import pyspiel
import pytest
import scipy.optimize
from hypothesis import given, settings
from hypothesis import strategies as st
from open_spiel.python.algorithms import exploitability, mmd_dilated

import rm_openspiel as rm
from rm_openspiel.algorithms.ireg_prm_plus import shifted_to_norm
from rm_openspiel.experiments import last_iterates
from rm_openspiel.solving.catalogue import SOLVERS
from tests.algorithms.custom.rules import FORGETFUL
from tests.oracles import PAPER_3X3

FOUR = "ada-exrm+", "rtcfr+", "ireg-prm+", "mmd"
BATTLESHIP = (
    "battleship(board_width=2,board_height=2,ship_sizes=[2],ship_values=[2],num_shots=3,"
    "allow_repeated_shots=False)"
)
seeds = st.integers(0, 2**32 - 1)


@pytest.mark.parametrize("name", FOUR)
def test_only_the_public_interface_is_used(name):
    source = inspect.getsource(inspect.getmodule(SOLVERS[name]))
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("rm_openspiel"):
            assert {alias.name for alias in node.names} <= set(rm.__all__)
        if isinstance(node, ast.Import):
            assert not any(alias.name.startswith("rm_openspiel") for alias in node.names)
        if isinstance(node, ast.Attribute):
            assert not re.fullmatch("engine|form|_(?!_init__).*", node.attr)


@pytest.mark.parametrize(
    ("period", "adaptive", "authors"), [(125, False, 0.098603253), (200, True, 0.082123179)]
)
def test_rtcfr_matches_its_authors_curves(walked, period, adaptive, authors):
    solver = rm.RTCFRPlusSolver(
        walked("leduc_poker(suit_isomorphism=True)"), 1e-3, period, adaptive
    )
    assert 2 * solver.trace(100)[-1] == pytest.approx(authors, abs=1e-9)


def test_ireg_matches_a_transcription():
    trace = rm.make_solver("ireg-prm+", PAPER_3X3).trace(353)
    assert trace[[9, 99]] == pytest.approx([0.402248832137, 0.033262501591], abs=1e-11)
    assert trace[-1] < 1e-9 < trace[:-1].min()


@given(seeds, st.integers(2, 9))
def test_iregs_shift_keeps_the_norm(seed, actions):
    v, totals = np.random.default_rng(seed).integers(0, 4, (2, 5, actions)).astype(float)
    q = shifted_to_norm(v, totals)
    assert np.ptp(q - v, axis=1) == pytest.approx(0, abs=1e-12)
    assert np.linalg.norm(q.clip(0), axis=1) == pytest.approx(np.linalg.norm(totals, axis=1))


@pytest.mark.parametrize(("alpha", "step"), [(0.1, 0.5), (0.05, None), (0, 1)])
def test_mmd_matches_openspiels(walked, alpha, step):
    form = walked("kuhn_poker")
    ours = rm.MMDSolver(form, alpha, step_size=step)
    theirs = mmd_dilated.MMDDilatedEnt(form.game, alpha, step)
    for _ in range(20):
        theirs.update_sequences()
    expected = exploitability.exploitability(form.game, theirs.get_policies())
    assert ours.trace(20)[-1] == pytest.approx(expected, abs=1e-12)


def test_a_default_mmd_stops_at_a_quantal_response_and_says_so():
    solver = rm.MMDSolver(PAPER_3X3)
    with pytest.warns(rm.GameWarning):
        result = rm.solve(PAPER_3X3, lambda _: solver)
    assert "quantal response" in result.notes[0] and "come to rest" in result.notes[1]
    assert result.iterations < 5000 and not result.converged
    x, y = solver.play
    logit = np.exp(PAPER_3X3 @ y / solver.alpha)
    assert x == pytest.approx(logit / logit.sum(), abs=1e-7)


def test_ada_exrm_follows_its_equations():
    def regrets(points):
        x, y = (point / point.sum() for point in points)
        return np.array([a @ y - x @ a @ y, x @ a @ y - x @ a])

    def projected(v):
        if v.clip(0).sum() >= 1:
            return v.clip(0)
        return (v + scipy.optimize.brentq(lambda s: (v + s).clip(0).sum() - 1, 0, 9)).clip(0)

    def norms(rows):
        return np.square(rows).sum(axis=1, keepdims=True)

    a, z = np.random.default_rng(2).normal(size=(4, 4)), np.full((2, 4), 0.25)
    sums, level, restarts = norms(regrets(z)), regrets(z).max(axis=1).sum(), 0
    for t in range(1, 61):
        here = regrets(z)
        ahead = regrets(map(projected, z + here / np.sqrt(sums)))
        sums += norms(ahead - here)
        z = np.array([*map(projected, z + ahead / np.sqrt(sums) / 2)])
        if t % 10 == 0 and (gap := regrets(z).max(axis=1).sum()) < level / 4:
            z, level, restarts = z / z.sum(axis=1, keepdims=True), gap, restarts + 1
    solver = rm.make_solver("ada-exrm+", a)
    solver.run(60)
    assert restarts > 0
    assert np.array(solver.play) == pytest.approx(z / z.sum(axis=1, keepdims=True), abs=1e-9)


@pytest.mark.parametrize(
    "game", [last_iterates.GAMES["Goofspiel 5"], "liars_dice(dice_sides=4)", BATTLESHIP]
)
def test_ada_exrm_reaches_nine_digits_on_trees(walked, game):
    solver = rm.make_solver("ada-exrm+", walked(game))
    while solver.iteration < 5000 and solver.nash_conv(solver.play) > 1e-9:
        solver.run(50)
    assert pyspiel.exploitability(solver.game, solver.tabular_current_policy()) < 1e-9


@pytest.mark.parametrize("name", FOUR[:3])
def test_the_value_is_a_linear_programs(name):
    a = np.random.default_rng(1).uniform(1, 3, (4, 5))
    value = 1 / scipy.optimize.linprog(np.ones(4), -a.T, -np.ones(5)).fun
    result = rm.solve(a, name)
    assert result.iterate == "last" and result.value == pytest.approx(value, abs=1e-7)


@settings(max_examples=5)
@pytest.mark.parametrize("name", FOUR)
@given(seeds)
def test_defaults_do_not_depend_on_units(name, seed):
    a = np.random.default_rng(seed).normal(size=(4, 6))
    small, large = (rm.make_solver(name, a * unit).trace(30) / unit for unit in (1, 1000))
    assert large == pytest.approx(small, abs=1e-9)


@pytest.mark.parametrize("name", FOUR)
def test_nor_on_a_tree_that_forgets(name, tmp_path):
    traces = []
    for zeros in "", "000":
        text = re.sub(r"\{ (-?\d) (-?\d) \}", rf"{{ \g<1>{zeros} \g<2>{zeros} }}", FORGETFUL)
        (path := tmp_path / f"game{zeros}.efg").write_text(text)
        traces.append(rm.make_solver(name, path).trace(30))
    assert traces[1] == pytest.approx(1000 * traces[0], abs=1e-6)


def test_nor_does_the_default_pull_on_poker():
    """Chance is folded into this game's scale, as it is not into a matrix's."""
    spec = "universal_poker(betting=limit,numRanks=3,numSuits=1,numRounds=1,numBoardCards=0,{})"
    small, large = (
        rm.RTCFRPlusSolver(spec.format(f"blind={n} {n},raiseSize={n},maxRaises=1,firstPlayer=1"))
        for n in (1, 1000)
    )
    assert small.mu == pytest.approx(2 / 6 / 200)  # a called bet, at one of six deals
    assert large.trace(30) == pytest.approx(1000 * small.trace(30))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: rm.MMDSolver(PAPER_3X3, alpha=-1), "alpha must"),
        (lambda: rm.MMDSolver(PAPER_3X3, alpha=0), "Give a step_size"),
        (lambda: rm.RTCFRPlusSolver(PAPER_3X3, mu="1"), "mu must"),
        (lambda: rm.RTCFRPlusSolver(PAPER_3X3, period=0), "period must"),
    ],
)
def test_bad_parameters_are_named(make, words):
    with pytest.raises(rm.GameError, match=words):
        make()


def test_one_command_makes_the_figure_and_the_table(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(last_iterates, "GAMES", {"3×3": PAPER_3X3})
    status, table, _ = cli("reproduce", "--last_iterates", "--quick", f"--output_dir={tmp_path}")
    assert status == 0 and all(name in table for name in last_iterates.METHODS)
    assert (tmp_path / "last_iterate_methods.png").exists()
    # Two players, each at the prediction and at the play.
    assert last_iterates.Run("3×3", "ireg-prm+", 8)()["curve"][-1][0] == 8
