"""The sample tables do what `expected.tsv` lists."""

import csv

import pytest

import rm_openspiel as rm
from tests.oracles import DATA
from tests.table_readings import attempt, outcomes

TABLES = DATA / "tables"
with open(TABLES / "expected.tsv", encoding="utf-8") as table:
    EXPECTED = {row["file"]: row for row in csv.DictReader(table, delimiter="\t")}


@pytest.mark.parametrize("name", [name for name in EXPECTED if EXPECTED[name]["value"]])
def test_the_value_comes_at_once_or_by_following_the_advice(name):
    assert EXPECTED[name]["must"] != "read" or not attempt(TABLES / name)[1]
    values = [rm.solve(payoffs, verify=False).value for payoffs in outcomes(TABLES / name)]
    assert pytest.approx(float(EXPECTED[name]["value"]), abs=1e-4) in values


@pytest.mark.parametrize(
    ("name", "expected"),
    [("commented_out_row.csv", [[3, -1], [-2, 4]]), ("player_as_a_label.csv", [[1, 2], [4, -3]])],
)
def test_the_likelier_reading_comes_with_a_warning(name, expected):
    payoffs, message = attempt(TABLES / name)
    assert payoffs == expected and message


def test_general_sum_pairs_are_not_taken_for_decimals():
    payoffs, message = attempt(TABLES / "prisoners_dilemma.tsv")
    assert payoffs is None and "--pairs" in message
    assert attempt(TABLES / "prisoners_dilemma.tsv", pairs=True) == ([[3, 0], [5, 1]], "")
