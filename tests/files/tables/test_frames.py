import subprocess
import sys

import pandas as pd
import pytest

import rm_openspiel as rm

FRAME = pd.DataFrame([[3, -1], [-2, 4]], ["Wheat", "Corn"], [2021, 2022])


def test_a_frame_keeps_its_labels():
    form = rm.to_normal_form(FRAME)
    assert (form.row_labels, form.column_labels) == (["Wheat", "Corn"], ["2021", "2022"])
    assert rm.solve(FRAME).value == pytest.approx(1)


def test_labels_in_a_column_are_asked_about():
    with pytest.raises(rm.GameError, match=r"set_index\('index'\)"):
        rm.solve(FRAME.reset_index())


def test_a_summary_gets_a_warning():
    with pytest.warns(rm.GameWarning, match="'Total' was read as payoffs"):
        rm.to_normal_form(FRAME.assign(Total=FRAME.sum(axis=1)))


def test_the_library_imports_neither_pandas_nor_openpyxl():
    code = "import sys, rm_openspiel; print({'pandas', 'openpyxl'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
