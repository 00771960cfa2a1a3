import json

import numpy as np
import pytest


def test_the_report_starts_with_what_was_read_and_skipped(cli, tmp_path):
    (path := tmp_path / "game.csv").write_text("Harvest\nCrop,2021,2022\nWheat,3,-1\nCorn,-2,4")
    status, output, _ = cli("solve", f"--game={path}")
    assert status == 0
    assert output.splitlines()[:5] == [
        "Read a 2×2 matrix:",
        "         2021  2022",
        "  Wheat     3    -1",
        "  Corn     -2     4",
        "Skipped row 1, a title: 'Harvest'.",
    ]


def test_a_large_matrix_shows_its_corner(cli, tmp_path):
    np.save(tmp_path / "game.npy", np.eye(30, 20))
    _, output, _ = cli("convert", f"--game={tmp_path}/game.npy", f"--output={tmp_path}/game.csv")
    assert output.startswith("Read a 30×20 matrix, which starts:") and output.count("\n") < 14


@pytest.mark.parametrize(
    ("text", "flag", "value"),
    [
        ("0,3,-1\n1,-2,4", "--labels=rows", 1),
        ("3.000;-1.000\n-2.000;4.000", "--decimal=,", 1000),
        ("1,0;0,1\n0,1;1,0", "--pairs", 0.5),
        ("1,0;0,1\n0,1;1,0", "--nopairs", 0.55),
    ],
)
def test_the_flag_that_is_advised_settles_the_table(cli, tmp_path, text, flag, value):
    (path := tmp_path / "game.csv").write_text(text)
    assert flag in cli("solve", f"--game={path}")[2]
    status, output, errors = cli("solve", f"--game={path}", flag, "--json")
    assert (status, errors) == (0, "")
    assert json.loads(output)["value"] == pytest.approx(value)
