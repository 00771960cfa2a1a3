import csv
import functools
import os
import signal
import sys

import numpy as np
import pyspiel
import pytest

import rm_openspiel as rm
from tests.algorithms.custom.rules import (
    FORGETFUL,
    Broken,
    MyCFRPlus,
    Noisy,
    assert_iterates_as_compiled,
    same_play,
)
from tests.oracles import PAPER_3X3

RULES = "tests.algorithms.custom.rules"


def test_the_average_on_leduc_is_openspiels(walked):
    solver = MyCFRPlus(walked("leduc_poker"))
    solver.run(100)
    score = pyspiel.exploitability(solver.game, solver.tabular_average_policy())
    assert score == pytest.approx(0.0134159950, abs=1e-10)


@pytest.mark.parametrize(
    "game",
    [PAPER_3X3 + 50, [[1.0, 2.0]], FORGETFUL, "kuhn_poker(players=3)"],
    ids=["offset", "no choice", "forgetful", "three players"],
)
def test_it_iterates_as_the_compiled_rule_does(game, tmp_path):
    if game is FORGETFUL:
        (game := tmp_path / "game.efg").write_text(FORGETFUL)
    assert_iterates_as_compiled(rm.to_sequence_form(game))


def test_copies_of_a_set_that_forgets_are_played_alike(tmp_path):
    class Random(rm.CustomSolver):
        def step(self):
            draw = np.random.default_rng(0).random
            self.play = [tree.normalize(draw(tree.size)) for tree in self.treeplexes]

    (path := tmp_path / "game.efg").write_text(FORGETFUL)
    solver = Random(path)
    solver.run(1)
    assert len(solver.play[0]) == 6 and len(set(solver.play[0])) == 4


def test_forms_traces_warm_starts_and_restarts(walked):
    form = walked("kuhn_poker")
    assert MyCFRPlus(form).form.kind == "sequence"
    normal = MyCFRPlus(form, form="normal")
    assert normal.utilities(0, normal.play) == pytest.approx(normal.form.matrix.mean(axis=1))

    solver = MyCFRPlus(form)
    trace = solver.trace(5)
    assert 2 * trace[-1] == pytest.approx(
        pyspiel.nash_conv(form.game, solver.tabular_current_policy())
    )
    warm = MyCFRPlus(form, initial_policy=solver.current_policy())
    assert np.concatenate(warm.play) == pytest.approx(np.concatenate(solver.play))

    before = np.concatenate(solver.current_strategies())
    solver.restart_average()
    solver.run(1)
    assert np.concatenate(solver.average_strategies()) == pytest.approx(before)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda play: play[:3], r"shape \(3,\)"),
        (lambda play: play * np.nan, "probability nan"),
        (lambda play: play * 2, "sums to 2,"),
        (lambda play: 3 * play - 1, "probability -"),
    ],
)
def test_bad_play_names_the_iteration_the_player_and_a_state(walked, spoil, words):
    class Spoiled(MyCFRPlus):
        def step(self):
            super().step()
            if self.iteration == 2:
                self.play[1] = spoil(self.play[1])

    pattern = f"Spoiled, iteration 3: .*{words}.* player 1 .*information state '[012][pb]'"
    with pytest.raises(rm.GameError, match=pattern):
        Spoiled(walked("kuhn_poker")).run(5)


def test_a_users_exception_keeps_its_traceback():
    with pytest.raises(ZeroDivisionError) as caught:
        rm.solve(PAPER_3X3, Broken)
    assert caught.traceback[-1].name == "step"
    (row,) = rm.compare(PAPER_3X3, [Broken]).rows
    assert "ZeroDivisionError" in row.status and "return 1 / 0" in row.traceback


def test_ctrl_c_waits_for_the_step():
    class Interrupted(MyCFRPlus):
        def step(self):
            if self.iteration == 3:
                os.kill(os.getpid(), signal.SIGINT)
            super().step()

    solver, whole = Interrupted(PAPER_3X3), MyCFRPlus(PAPER_3X3)
    with pytest.raises(KeyboardInterrupt):
        solver.run(10)
    whole.run(4)
    assert solver.iteration == 4 and same_play(solver, whole)


@pytest.mark.parametrize(
    "algorithm",
    [MyCFRPlus, f"{RULES}:MyCFRPlus", functools.partial(Noisy, size=0), lambda f: MyCFRPlus(f)],
)
def test_solve_takes_classes_and_callables(walked, algorithm):
    result = rm.solve(walked("kuhn_poker"), algorithm, target=1e-3)
    assert result.converged and result.value == pytest.approx(-1 / 18, abs=2e-3)


@pytest.mark.parametrize(
    ("algorithm", "words"),
    [
        ("mdd", "Did you mean 'mmd'.*solve --help"),
        (3, "An algorithm is a name"),
        (rm.CustomSolver, "Define step"),
        (Noisy, "missing a required argument"),
        (lambda form: None, "must return a Solver"),
        ("no_such_rules:Rule", "Cannot import"),
        (f"{RULES}:MyCFRplus", "Unknown class 'MyCFRplus'.* MyCFRPlus"),
        ("folder/rules.py:Rule", "write rules:MyRule"),
    ],
)
def test_bad_algorithms_are_explained(algorithm, words):
    with pytest.raises(rm.GameError, match=words):
        rm.solve(PAPER_3X3, algorithm)


def test_races_on_workers_keep_labels_as_text_and_save_no_users_run(walked, tmp_path):
    class Odd(MyCFRPlus):
        algorithm = r"=$\bad$"

    entries = ["cfr+", MyCFRPlus, MyCFRPlus, Odd, lambda f: Odd(f), lambda f: MyCFRPlus(f)]
    rows = rm.compare(
        walked("kuhn_poker"), entries, iterations=20, workers=2, output_dir=tmp_path
    ).rows
    assert [row.label for row in rows] == [
        "cfr+",
        "MyCFRPlus",
        Odd.algorithm,
        "<lambda>",
        "<lambda> #2",
    ]
    assert [row.average for row in rows] == pytest.approx([rows[0].average] * 5)
    assert len(list((tmp_path / "runs").iterdir())) == 1
    with open(tmp_path / "curves.csv") as file:
        assert f"'{Odd.algorithm}" in {line["algorithm"] for line in csv.DictReader(file)}


def test_the_command_line_runs_resumes_and_races_a_class(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "my_rules.py").write_text(f"import {RULES} as r\nclass Mine(r.MyCFRPlus): pass")
    solve = functools.partial(cli, "solve", "--algorithm=my_rules:Mine")
    assert solve("--game=kuhn_poker", "--iterations=7", "--checkpoint=run.npz")[0] == 0
    assert solve("--resume=run.npz", "--iterations=30", "--checkpoint=run.npz")[0] == 0
    whole = MyCFRPlus("kuhn_poker")
    whole.run(30)
    assert same_play(rm.load_solver("run.npz"), whole)

    flags = "--game=kuhn_poker", "--algorithms=my_rules:Mine,mmd", "--iterations=5"
    status, table, _ = cli("compare", *flags)
    assert status == 0 and "Mine" in table and "quantal response" in table
