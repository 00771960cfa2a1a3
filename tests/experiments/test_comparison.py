import csv

import pyspiel
import pytest

import rm_openspiel as rm
from rm_openspiel.experiments import contestants
from rm_openspiel.experiments.comparison import Row
from rm_openspiel.solving.driver import Measurement
from tests.oracles import DATA
from tests.toy_games import ToyGame, pennies


def test_openspiels_solvers_really_run():
    expected = {
        "openspiel-cfr": 0.008225977315915206,
        "openspiel-python-cfr": 0.008225977315915206,
        "cfr": 0.008225977315915206,
        "openspiel-cfr+": 0.0011944041011116846,
    }
    rows = rm.compare(
        "kuhn_poker", [*expected, "openspiel-python-dcfr", "dcfr"], iterations=100
    ).rows
    assert {row.algorithm: row.average for row in rows[:4]} == pytest.approx(expected)
    assert (rows[4].last, rows[4].average) == pytest.approx((rows[5].last, rows[5].average))
    assert all(row.evaluator == "openspiel" and row.setup_seconds > 0 for row in rows)


def test_defaults_leave_out_what_needs_a_normal_form(walked):
    rows = rm.compare(walked("leduc_poker"), iterations=1).rows
    assert len(rows) == 11 and {row.status for row in rows} == {"iteration limit"}


def test_a_race_ends_at_its_time_limit(a_second_an_iteration):
    (row,) = rm.compare("kuhn_poker", ["rm+"], iterations=999, max_seconds=30).rows
    assert (row.status, row.curve[-1].iteration, row.curve[-1].seconds) == ("time limit", 30, 30)


def test_a_failed_run_is_a_row():
    game = ToyGame(pennies("same", "same"))
    rows = rm.compare(game, ["exrm+", "openspiel-cfr"], step_sizes=[0.1, 1e200]).rows
    assert [row.status.split(":")[0] for row in rows] == ["solved", "failed", "failed"]
    assert "overflow" in rows[1].status and "merge" in rows[2].status


def test_a_run_that_diverges_is_a_row(monkeypatch):
    monkeypatch.setattr(contestants._Ours, "exploitabilities", lambda _: [float("nan"), 1.0])
    assert "diverged" in rm.compare("kuhn_poker", ["rm+"]).rows[0].status


def test_the_speed_up_is_at_an_accuracy_that_both_reached():
    def row(*points):
        return Row("x", None, "", curve=[Measurement(1, s, 1.0, e) for s, e in points])

    fast, slow = row((1, 0.5), (2, 1e-3), (3, 1e-9)), row((10, 0.1), (50, 1e-2), (60, 2e-2))
    assert fast.speedup_over(slow) == (25, 1e-2)
    assert (fast.seconds_to(1e-6), slow.seconds_to(1e-6)) == (3, None)


def test_the_output_keeps_a_games_name_as_text(tmp_path):
    name = r"=cmd|$\frac{$"
    game = pyspiel.create_matrix_game(name, name, ["a", "b"], ["c"], [[1], [2]], [[-1], [-2]])
    comparison = rm.compare(game, ["cfr", "openspiel-cfr"], iterations=5, output_dir=tmp_path)
    with open(tmp_path / "curves.csv") as ours, open(DATA / "v1" / "curves.csv") as sample:
        rows, columns = list(csv.DictReader(ours)), next(csv.reader(sample))
    assert list(rows[0]) == columns and rows[0]["game"] == f"'{name}"
    assert len(rows) == 2 * sum(len(row.curve) for row in comparison.rows)
    assert len(list(tmp_path.glob("*.png"))) == len(list(tmp_path.glob("*.pdf"))) == 2
