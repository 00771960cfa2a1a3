import zipfile

import openpyxl
import pytest
from openpyxl.worksheet._reader import WorkSheetParser

import rm_openspiel as rm
from tests.table_readings import attempt

SMALL = [[3, -1], [-2, 4]]


@pytest.fixture
def workbook(tmp_path):
    def save(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            page = book.create_sheet(name)
            for row in rows:
                page.append(row)
        book.save(tmp_path / "game.xlsx")
        return tmp_path / "game.xlsx"

    return save


def test_a_sheet_is_chosen_by_name_or_number(workbook):
    path = workbook(Old=[[1, 5]], New=SMALL)
    assert "several sheets: 'Old', 'New'" in attempt(path)[1]
    for sheet in "New", 2, "2":
        assert attempt(path, sheet=sheet) == (SMALL, "")
    assert "New" in attempt(path, sheet="Nwe")[1]


def test_empty_sheets_need_no_choice(workbook):
    assert attempt(workbook(Blank=[], Game=SMALL)) == (SMALL, "")


def test_stored_numbers_have_no_decimal_mark_to_doubt(workbook):
    path = workbook(Game=[[1.234, "2,5"], [500, 1]])
    assert attempt(path) == ([[1.234, 2.5], [500, 1]], "")


def test_a_formula_without_a_result_is_named(workbook):
    with pytest.raises(rm.GameError, match="Row 2, column 2 is a formula"):
        rm.load_game(workbook(Game=[[3, -1], [-2, "=2+2"]]))


def test_a_file_that_is_no_workbook(tmp_path):
    (tmp_path / "game.xlsx").write_text("3,-1\n-2,4")
    with pytest.raises(rm.GameError, match="damaged"):
        rm.load_game(tmp_path / "game.xlsx")


def edit_sheet(path, old, new):
    with zipfile.ZipFile(path) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    sheet = parts["xl/worksheets/sheet1.xml"].decode()
    assert old in sheet
    with zipfile.ZipFile(path, "w") as target:
        for name, part in (parts | {"xl/worksheets/sheet1.xml": sheet.replace(old, new)}).items():
            target.writestr(name, part)


@pytest.mark.parametrize(
    "row",
    [
        '<row r="{0}" ht="20" customHeight="1"/>',
        '<row r="{0}"><c r="A{0}" s="0"/><c r="XFD{0}" s="0"></c></row>',
        "<row><c/><c/></row>",
    ],
)
def test_empty_rows_and_cells_are_never_parsed(workbook, monkeypatch, row):
    path, parsed, parse_row = workbook(Game=SMALL), [], WorkSheetParser.parse_row
    edit_sheet(path, "</sheetData>", "".join(map(row.format, range(3, 2000))) + "</sheetData>")
    monkeypatch.setattr(
        WorkSheetParser, "parse_row", lambda self, row: parsed.append(row) or parse_row(self, row)
    )
    assert attempt(path) == (SMALL, "")
    assert len(parsed) < 10


def test_an_empty_cell_still_counts_where_cells_have_no_address(workbook):
    path = workbook(Game=SMALL)
    edit_sheet(path, "</sheetData>", "<row/><row><c/><c><v>5</v></c></row></sheetData>")
    assert "Row 4, column 1 is empty" in attempt(path)[1]


@pytest.mark.parametrize("size", ["A1:A1", "A1:XFD1048576"])
def test_the_declared_size_is_ignored(workbook, size):
    edit_sheet(path := workbook(Game=SMALL), "A1:B2", size)
    assert attempt(path) == (SMALL, "")
