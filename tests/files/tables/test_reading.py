import csv
import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

import rm_openspiel as rm
from rm_openspiel.files.cells import as_text, from_text
from rm_openspiel.files.labelled import LabelledMatrix
from rm_openspiel.files.tables import parse_table, write_table

PAYOFFS = [[3, -1.5], [-2, 4]]
MATRICES = arrays(float, array_shapes(min_dims=2, max_dims=2), elements=st.floats(-1e300, 1e300))


@pytest.mark.parametrize(
    "text",
    [
        "3, -1.5\n-2, 4",
        "3;-1,5\n-2;4\n",
        "3 -1,5\n-2 4\n",
        '"3","-1,5"\n"-2","4"\n',
        "  3   -3/2\n\n  −2  +4e0  \n",
        "3,-1.5,\n-2,4,\n,,\n",
        ",,\n,3,-1.5\n,-2,4\n",
        "sep=|\n3|-150%\n-2|4\n",
        "# saved by numpy\n3 -1.5\n-2 4\n",
        "Penalty kicks\n3,-1.5\n-2,4\n",
        "Penalty kicks,\nSaved,2024-01-31,by hand\n3,-1.5\n-2,4\n",
        "Our game 1\n3 -1.5\n-2 4\n",
        "The game of 2024\n3 -1.5\n-2 4\n",
    ],
)
def test_tables_without_labels(text):
    table = parse_table(text)
    assert table.payoffs.tolist() == PAYOFFS and table.row_labels is None


@pytest.mark.parametrize(
    ("text", "rows", "columns"),
    [
        (",L,R\nU,3,-1.5\nD,-2,4", "U D", "L R"),
        ("Title\nme\\you\tL\tR\nU\t3\t-1.5\nD\t-2\t4", "U D", "L R"),
        ("Cup, 2024\n,L,R\nU,3,-1.5\nD,-2,4", "U D", "L R"),
        ("L,R\n3,-1.5\n-2,4", None, "L R"),
        ("U,3,-1.5\nD,-2,4", "U D", None),
        ('"L" "R"\n"U" 3 -1.5\n"D" -2 4', "U D", "L R"),
        (",0,1\n0,3,-1.5\n1,-2,4", "0 1", "0 1"),
        (",10,20\nU,3,-1.5\nD,-2,4", "U D", "10 20"),
        (",L,2\nU,3,-1.5\nD,-2,4", "U D", "L 2"),
        (",L,R\n10,3,-1.5\n20,-2,4", "10 20", "L R"),
        ("| | L | R |\n|---|---|---|\n| U | 3 | -1.5 |\n| D | -2 | 4 |", "U D", "L R"),
        (',"a,b","c\nd"\n"e;f",3,-1.5\n"g""",-2,4', 'e;f g"', ["a,b", "c\nd"]),
    ],
)
def test_labels_are_kept(text, rows, columns):
    table = parse_table(text)
    assert table.payoffs.tolist() == PAYOFFS
    assert table.row_labels == (rows and rows.split())
    assert table.column_labels == (columns.split() if isinstance(columns, str) else columns)


@pytest.mark.parametrize(
    ("text", "payoffs"),
    [
        ("1.234,5;2\n", [[1234.5, 2]]),
        ('"1,234.5",2\n', [[1234.5, 2]]),
        ("1,234;0,5\n", [[1.234, 0.5]]),
        ("1.234,2\n", [[1.234, 2]]),
        ("1\n2\n", [[1], [2]]),
    ],
)
def test_other_cells_settle_what_a_separator_in_a_number_means(text, payoffs):
    assert parse_table(text).payoffs.tolist() == payoffs


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no numbers"),
        ("1,2\n3\n", "Row 2, column 2 is missing"),
        ("1,2,3\n\n4,,6\n", "Row 3, column 2 is empty"),
        (",5,7\n4,5,6\n", "Row 1, column 1 is empty"),
        ("1,x\n3,4\n", "Row 1, column 2 has 'x'"),
        ("x,2\n3,4\n", "Row 1, column 1 has 'x'"),
        ("NA,2\nNA,4\n", "Row 1, column 1 has 'NA'"),
        ("NA,NA\n3,4\n", "Row 1, column 1 has 'NA'"),
        ("1.2.3,4\n", "Row 1, column 1"),
        ("1,1/0\n", "Row 1, column 2"),
        ("1,1e999\n", "Row 1, column 2"),
        ("1,1_0\n", "Row 1, column 2"),
        ("1,234;5\n", "Row 1, column 1 is ambiguous"),
        ("1.234;5\n", "Row 1, column 1 is ambiguous"),
        ("1,5;2.5\n", "Row 1, column 2 has '2.5', but the table uses a decimal comma"),
        (",L,R\nU,,\nD,1,2\n", "Row 2 is below the column labels"),
        (",L,R\n,-,-\nD,1,2\n", "Row 2, column 2"),
        (",L,R\nU,1,\nD,2,\n", "Row 2, column 3 has a label but no payoff"),
        ("L,R\n1,5,6\n2,7,8\n", "row numbers or payoffs"),
        ("Row 1 3\nRow 2 4\n", "Row 1, column 2 may be a payoff or part of a label"),
        ("U,1\nD,3,4\n", "Row 1, column 3 is missing"),
        ("about 3 4\n5 6\n", "Row 2, column 3 is missing"),
        ("High ball 3 4\nLow 1 2\n", "Row 2, column 4 is missing"),
        ("U,1,2\nD,3,4\n2024\n", "Row 3, column 2 is missing"),
        ("U,1,2\nTotal,1,2\n", "Row 2 looks like totals"),
        ("L,Sum\n1,1\n", "Column 2 looks like totals"),
        ('1,2\n"3,4\n', "Row 2 has a quote"),
    ],
)
def test_doubtful_tables_are_refused_with_the_place(text, message):
    with pytest.raises(rm.GameError, match=message):
        parse_table(text)


def test_a_row_that_only_counts_gets_a_warning():
    with pytest.warns(rm.GameWarning, match="first row counts"):
        assert parse_table("0,1,2,3\n5,6,7,8\n").payoffs.shape == (2, 4)


@settings(max_examples=150)
@given(
    shape=st.sampled_from([(2, 2), (3, 5), (12, 30)]),
    separator=st.sampled_from(",;\t| "),
    mark=st.sampled_from(".,"),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "utf-32-le"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    title=st.booleans(),
    labelled=st.booleans(),
)
def test_any_way_of_saving(
    tmp_path, shape, separator, mark, line_end, encoding, quoting, title, labelled
):
    payoffs = np.random.default_rng(0).normal(size=shape)
    rows = [[repr(value).replace(".", mark) for value in row] for row in payoffs.tolist()]
    names = [f"é, {n}" for n in range(max(shape))]
    if labelled:
        rows = [["vs", *names[: shape[1]]]] + [[names[n], *row] for n, row in enumerate(rows)]
    with open(tmp_path / "game.txt", "w", encoding=encoding, newline="") as file:
        writer = csv.writer(file, delimiter=separator, lineterminator=line_end, quoting=quoting)
        writer.writerows([["Title"], []] * title + rows)
    form = rm.to_normal_form(tmp_path / "game.txt")
    np.testing.assert_array_equal(form.matrix, payoffs)
    assert (form.row_labels == names[: shape[0]]) == labelled


@pytest.mark.parametrize("cell", ["", "nan", "x", "1e999", "2,5", "1;1"])
def test_a_fault_deep_in_a_wide_table_is_still_found(cell):
    rows = [["0.25"] * 50 for _ in range(12)]
    rows[9][20] = cell
    with pytest.raises(rm.GameError, match=r"Row 10, column 21|column 51 is missing"):
        parse_table("\n".join(map(";".join, rows)))


def test_a_legacy_code_page_is_read_with_a_warning(tmp_path):
    (tmp_path / "old.csv").write_bytes("Côté;–1;2\n".encode("cp1252"))
    with pytest.warns(rm.GameWarning, match="Windows-1252"):
        form = rm.to_normal_form(tmp_path / "old.csv")
    assert (form.row_labels, form.matrix.tolist()) == (["Côté"], [[-1, 2]])


@settings(max_examples=300)
@given(MATRICES, st.data())
def test_round_trip(payoffs, data):
    label = st.text(alphabet="a1,;|\"'=#-.é (e", max_size=5).map(lambda s: " ".join(s.split()))
    label |= st.sampled_from(["NA", "Total", "---", "# x", "```"])
    labels = [data.draw(st.lists(label, min_size=n, max_size=n)) for n in payoffs.shape]
    write_table(LabelledMatrix(payoffs, *labels), file := io.StringIO())
    table = parse_table(file.getvalue())
    np.testing.assert_array_equal(table.payoffs, payoffs)
    assert [table.row_labels, table.column_labels] == labels


@given(st.text())
def test_text_stays_text_and_comes_back(text):
    assert from_text(as_text(text)) == text
    assert not as_text(text).lstrip().startswith(("=", "+", "-", "@"))
