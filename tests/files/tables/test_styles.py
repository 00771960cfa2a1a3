"""Random matrices in every style, written by pandas where it can. None is misread in silence."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.table_readings import attempt, outcomes

WORDS = ["Wheat", "Oats", "Fallow land", "Maize", "Rye", "Sugar beet"]
LABELS = {
    "words": lambda n: WORDS[:n],
    "letters": lambda n: list("ABCDEF"[:n]),
    "numbered": lambda n: [f"Plan {i + 1}" for i in range(n)],
    "positions": lambda n: list(range(n)),
    "bids": lambda n: [10 * (i + 1) for i in range(n)],
    "years": lambda n: [2020 + i for i in range(n)],
}


@st.composite
def frames(draw):
    """Three or more strategies a side, since `0,1` above a table is also a row of payoffs."""
    shape = draw(st.integers(3, 6)), draw(st.integers(3, 6))
    size, digits = draw(st.sampled_from([(5, 0), (100, 0), (9000, 0), (1, 2), (50, 1), (9, 3)]))
    payoffs = np.random.default_rng(draw(st.integers(0, 10**6))).uniform(-size, size, shape)
    payoffs = payoffs.round(digits) + 0.0 if digits else payoffs.round().astype(int)
    rows, columns = (LABELS[draw(st.sampled_from(list(LABELS)))](n) for n in shape)
    return pd.DataFrame(payoffs, rows, columns)


def accounts(value):
    return f"(${-value:,})" if value < 0 else f"${value:,}"


def german(value):
    return f"{value:,}".translate(str.maketrans(",.", ".,"))


def paired(frame, spelling):
    return frame.map(lambda value: spelling.format(value, 0 - value))


def with_summaries(frame):
    table = frame.assign(**{"Row min": frame.min(axis=1)})
    return pd.concat([table, frame.max().to_frame("Column max").T])


STYLES = {
    "csv": lambda f: f.to_csv(),
    "tsv": lambda f: f.to_csv(sep="\t"),
    "semicolons": lambda f: f.to_csv(sep=";", decimal=","),
    "spaces": lambda f: f.to_csv(sep=" "),
    "no index": lambda f: f.to_csv(index=False),
    "no header": lambda f: f.to_csv(header=False),
    "bare": lambda f: f.to_csv(header=False, index=False),
    "named corner": lambda f: f.to_csv(index_label="Farm"),
    "no corner": lambda f: f.to_csv(index_label=False),
    "title": lambda f: "Harvest\n\n" + f.to_csv(),
    "printed": lambda f: f.to_string(),
    "printed with names": lambda f: f.rename_axis(index="mine", columns="theirs").to_string(),
    "markdown": lambda f: f.to_markdown(),
    "boxes": lambda f: f.to_markdown(tablefmt="grid"),
    "latex": lambda f: f.to_latex(),
    "json": lambda f: json.dumps(f.to_numpy().tolist(), indent=1),
    "json split": lambda f: f.to_json(orient="split"),
    "array": lambda f: str(f.to_numpy()),
    "array's repr": lambda f: repr(f.to_numpy()),
    "accounts": lambda f: f.map(accounts).to_csv(),
    "german": lambda f: f.map(german).to_csv(sep=";"),
    "german with tabs": lambda f: f.map(german).to_csv(sep="\t"),
    "pairs": lambda f: paired(f, "({}, {})").to_csv(),
    "bare pairs": lambda f: paired(f, "{},{}").to_csv(sep="\t"),
    "printed pairs": lambda f: paired(f, "({}, {})").to_string(),
    "markdown pairs": lambda f: paired(f, "{}, {}").to_markdown(),
    "summaries": lambda f: with_summaries(f).to_csv(),
}
# Where the advice is to edit the file, no option leads to the matrix.
NEED_EDITING = {"no corner", "summaries"}


def assert_read_or_asked(path, frame, *, by_options=True):
    expected, (payoffs, message) = frame.to_numpy().tolist(), attempt(path)
    if not message:
        assert payoffs == expected
    elif by_options:
        assert expected in list(outcomes(path)), message


@pytest.mark.parametrize("style", STYLES)
@settings(max_examples=15)
@given(frame=frames())
def test_text(tmp_path, style, frame):
    (path := tmp_path / "game.txt").write_text(STYLES[style](frame), encoding="utf-8")
    assert_read_or_asked(path, frame, by_options=style not in NEED_EDITING)


@settings(max_examples=15)
@given(frame=frames(), index=st.booleans(), header=st.booleans(), margin=st.integers(0, 2))
def test_workbooks(tmp_path, frame, index, header, margin):
    path = tmp_path / "game.xlsx"
    frame.to_excel(path, index=index, header=header, startrow=margin, startcol=margin)
    assert_read_or_asked(path, frame)


@given(frame=frames(), separator=st.sampled_from(",\t "))
def test_plain_numbers_get_no_warning_unless_they_look_numbered(tmp_path, frame, separator):
    frame.to_csv(path := tmp_path / "game.txt", sep=separator, header=False, index=False)
    payoffs, message = attempt(path)
    assert payoffs == frame.to_numpy().tolist()
    evenly_spaced = any(np.ptp(np.diff(line)) < 1e-9 for line in (frame.iloc[0], frame.iloc[:, 0]))
    assert evenly_spaced or not message
