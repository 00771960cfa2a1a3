import json
import os
import pty
import re
import signal
import subprocess
import sys

import pytest

from tests.oracles import ROOT

SCRIPT = [sys.executable, ROOT / "scripts" / "solve.py"]


def test_the_report(cli):
    status, output, errors = cli("solve", "--game=kuhn_poker")
    assert (status, errors) == (0, "")
    for expected in "27×64", "-0.055555", "last iterate", "by OpenSpiel", "2pb  Bet 1.0000":
        assert expected in output


def test_json(cli):
    status, output, _ = cli("solve", "--game=kuhn_poker", "--json", "--algorithm=rs-exrm+")
    result = json.loads(output)
    assert status == 0 and result.pop("seconds") > 0 and result.pop("iterations") > 0
    assert result == {
        "game": "kuhn_poker",
        "algorithm": "rs-exrm+",
        "form": "normal",
        "shape": [27, 64],
        "value": pytest.approx(-1 / 18),
        "exploitability": pytest.approx(0, abs=1e-7),
        "evaluator": "openspiel",
        "iterate": result["iterate"],
        "converged": True,
        "value_bounds": pytest.approx([-1 / 18] * 2, abs=1e-7),
        "values": pytest.approx([-1 / 18, 1 / 18]),
        "nash_conv": 2 * result["exploitability"],
        "check": "best responses",
    }


def test_bare_goofspiel_is_the_papers_and_is_shortened(cli):
    status, output, errors = cli("solve", "--game=goofspiel", "--iterations=10")
    assert status == 0 and "num_cards=4" in errors
    assert "7,808×7,808" in output and "more information states" in output


def test_only_an_explicit_target_can_be_missed(cli):
    short_run = "solve", "--game=kuhn_poker", "--algorithm=rm+", "--iterations=1e1"
    assert cli(*short_run)[0] == 0
    assert cli(*short_run, "--target=1e-9")[0] == 3


def test_a_module_can_register_the_game(cli, tmp_path, monkeypatch):
    (tmp_path / "my_games.py").write_text(
        "import pyspiel\nfrom tests.toy_games import *\n"
        "pyspiel.register_game(game_type('mine'), RegisteredPennies)\n"
    )
    monkeypatch.chdir(tmp_path)
    _, output, _ = cli("solve", "--game=mine", "--game_module=my_games", "--json")
    assert json.loads(output)["value"] == pytest.approx(0.2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "Name a game"),
        ("--game=kuhn_pokre", "Did you mean 'kuhn_poker'"),
        ("--game=kuhn_poker(player=2)", "Did you mean 'players'"),
        ("--game=misere(game=kuhn_pokre())", "Did you mean 'kuhn_poker'"),
        ("--game=kuhn_poker(players=two)", "Wrong type for parameter players"),
        ("--game=kuhn_poker(players=2", "brackets"),
        ("--game=mfg_crowd_modelling", "mean-field"),
        ("--game=zerosum(game=negotiation())", "samples its chance"),
        ("--game=leduc_poker --form=normal", "Use the sequence form"),
        ("--game=leduc_poker --max_histories=100", "too big"),
        ("--game=kuhn_poker --algorithm=cfrplus", "Did you mean"),
        ("--game=kuhn_poker --algorithm=exrm+ --step_size=-1", "positive number"),
        ("--game=kuhn_poker --algorithm=exrm+ --step_size=big", "positive number"),
        ("--game=kuhn_poker --iterations=many", "whole number"),
        ("--game=kuhn_poker --game_module=no_such_module", "Cannot import"),
        ("--gmae=kuhn_poker", "Did you mean '--game'"),
        ("kuhn_poker", "Unexpected argument"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(cli, arguments, message):
    status, output, errors = cli("solve", *arguments.split())
    assert (status, output) == (2, "")
    assert message in errors and "\n" not in errors


def test_help_lists_the_flags(cli):
    status, output, _ = cli("solve", "--help")
    assert status == 0 and "--[no]verify" in output


def test_ctrl_c_during_the_progress_bar_reports_the_best_so_far():
    terminal, child_end = pty.openpty()
    endless = ["--game=kuhn_poker", "--algorithm=rm+", "--target=0", "--iterations=1e12", "--json"]
    with subprocess.Popen(
        [*SCRIPT, *endless, "--max_seconds=60"], stdout=subprocess.PIPE, stderr=child_end
    ) as process:
        os.close(child_end)
        shown = b""
        while b"exploitability" not in shown:
            shown += os.read(terminal, 4096)
        process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate()[0])
    os.close(terminal)
    assert process.returncode == 130
    assert result["exploitability"] < 1e-2 and result["evaluator"] == "openspiel"


def test_the_report_shows_only_what_tells_something(cli):
    assert not re.search("Histories|OpenSpiel check", cli("solve", "--game=kuhn_poker")[1])
    assert "OpenSpiel check" in cli("solve", "--game=kuhn_poker", "--noverify")[1]
    large = cli("solve", "--game=liars_dice(dice_sides=5)", "--noverify", "--target=1")[1]
    assert re.search(r"Histories +51,181\n", large)
