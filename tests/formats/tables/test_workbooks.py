import openpyxl
import pytest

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
