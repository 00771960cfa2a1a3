"""A policy in CSV survives what a spreadsheet does to it."""

import pandas as pd
import pytest

import rm_openspiel as rm
from tests.oracles import DATA

SAMPLE = DATA / "v1" / "kuhn_policy.csv"


@pytest.mark.parametrize(("separator", "mark"), [(",", "."), (";", ","), ("\t", ",")])
def test_saved_again_sorted_and_rounded(tmp_path, separator, mark):
    table = pd.read_csv(SAMPLE).sort_values("probability")
    path = tmp_path / "policy.csv"
    table.to_csv(
        path, sep=separator, decimal=mark, index=False, encoding="utf-8-sig", float_format="%.9f"
    )
    before, after = (rm.load_policy(file).to_dict() for file in (SAMPLE, path))
    assert after.keys() == before.keys()
    for state, actions in before.items():
        assert dict(after[state]) == pytest.approx(dict(actions), abs=1e-8)


@pytest.mark.parametrize("column", ["probability", "action", "player", "history"])
def test_a_bad_cell_is_named_by_row(tmp_path, column):
    table = pd.read_csv(SAMPLE, dtype=str)
    table.loc[4, column] = "#REF!"
    table.to_csv(tmp_path / "policy.csv", sep=";", index=False)
    with pytest.raises(rm.GameError, match=f"Row 6 has '#REF!' as its {column}"):
        rm.load_policy(tmp_path / "policy.csv")


def test_a_field_of_any_length(tmp_path):
    labels = ["a" * 140_000, "b"]
    result = rm.solve(pd.DataFrame([[3, -1], [-2, 4]], labels, labels))
    result.save_policy(tmp_path / "policy.csv")
    assert rm.load_policy(tmp_path / "policy.csv").to_dict() == result.policy.to_dict()
