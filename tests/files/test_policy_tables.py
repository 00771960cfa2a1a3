"""A policy in CSV survives what a spreadsheet does to it."""

import pandas as pd
import pytest

import rm_openspiel as rm
from rm_openspiel.files.policy_tables import read_policy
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


def in_header(change):
    return lambda lines: [change(lines[0]), *lines[1:]]


RETYPED = {
    "blank lines": lambda lines: ["", *(f"{line}\n" for line in lines)],
    "lines of spaces": lambda lines: [" ", *(f"{line}\n \t" for line in lines)],
    "rows of spaces": lambda lines: [*lines, " , , "],
    "upper case": in_header(str.upper),
    "words": in_header(lambda header: header.replace("_", " ").title()),
    "padded header": in_header(lambda header: header.replace(",", " , ")),
    "padded quotes": in_header(lambda header: '"' + header.replace(",", '" , "') + '"'),
    "spaces after commas": lambda lines: [line.replace(",", ", ") for line in lines],
    "a player spelled twice": lambda lines: [lines[0], f" 0.0{lines[1][1:]}", *lines[2:]],
    "exponents": lambda lines: [line.replace(",24", ",2.4E+01") for line in lines],
}


@pytest.mark.parametrize("change", RETYPED)
def test_case_and_spacing_do_not_matter(tmp_path, change):
    lines = RETYPED[change](SAMPLE.read_text().splitlines())
    (tmp_path / "policy.csv").write_text("\n".join(lines))
    assert read_policy(tmp_path / "policy.csv") == read_policy(SAMPLE)


def test_the_information_state_may_be_the_last_column(tmp_path):
    table = pd.read_csv(SAMPLE, dtype=str)
    table["information_state"] = table.pop("information_state")
    table.to_csv(tmp_path / "policy.csv", index=False)
    assert read_policy(tmp_path / "policy.csv") == read_policy(SAMPLE)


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
