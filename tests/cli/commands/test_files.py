import json
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

import rm_openspiel as rm
from tests.oracles import DATA, ROOT


@pytest.fixture(autouse=True)
def in_scratch_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def solved(cli):
    def solve(*arguments):
        status, output, errors = cli("solve", "--json", *arguments)
        assert status == 0, errors
        return json.loads(output) | {"seconds": None}

    return solve


@pytest.mark.parametrize("suffix", ["csv", "npy", "nfg", "npz"])
def test_converted_games_solve_the_same(cli, solved, suffix):
    assert cli("convert", "--game=kuhn_poker", f"--output=kuhn.{suffix}")[0] == 0
    assert solved(f"--game=kuhn.{suffix}")["value"] == pytest.approx(-1 / 18)
    original, copied = rm.to_normal_form("kuhn_poker"), rm.to_normal_form(f"kuhn.{suffix}")
    np.testing.assert_array_equal(copied.matrix, original.matrix)
    assert (copied.column_labels == original.column_labels) == (suffix != "npy")


def test_labels_appear_in_the_report_as_text(cli, tmp_path):
    (tmp_path / "game.csv").write_text(
        ",[red]L[/],\x1b[2JR\nCôté,2,-1\nLow,-1,1\n", encoding="utf-8"
    )
    _, output, _ = cli("solve", "--game=game.csv")
    assert "Côté 0.4000" in output and "[red]L[/] 0.4000" in output and "\x1b" not in output


def test_minimize(cli, tmp_path):
    (tmp_path / "paper.txt").write_text("3 0 -3\n0 3 -4\n0 0 1\n")
    _, output, _ = cli("solve", "--game=paper.txt", "--minimize", "--target=1e-13")
    assert "-0.25 to player 0, which is a loss of 0.25" in output


def test_a_saved_policy_is_a_warm_start(solved):
    solved("--game=kuhn_poker", "--output=policy.csv")
    assert solved("--game=kuhn_poker", "--initial_policy=policy.csv")["iterations"] == 0


@pytest.mark.parametrize("algorithm", ["auto", "rm+", "rs-exrm+"])
def test_a_resumed_run_ends_like_an_unbroken_one(solved, algorithm):
    start = "--game=leduc_poker", f"--algorithm={algorithm}", "--noverify"
    solved(*start, "--iterations=333", "--checkpoint=run.npz")
    unbroken = solved(*start, "--iterations=1500")
    assert solved("--resume=run.npz", "--iterations=1500", "--noverify") == unbroken
    assert solved(*start, "--resume=run.npz", "--iterations=1500") == unbroken


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve --game=chess --checkpoint=nowhere/run.npz", "Cannot write"),
        ("solve --game=chess --output=policy.xml", "Use .json, .csv or .npz"),
        ("solve --game=game.csv --output=./game.csv", "same file"),
        ("solve --resume=SAVED --game=matrix_rps", "different game"),
        ("solve --resume=SAVED --algorithm=cfr", "was run with --algorithm=rs-sprm+"),
        ("solve --resume=SAVED --initial_policy=p.json", "Leave out --initial_policy"),
        ("convert --game=kuhn_poker", "Name the file"),
        ("convert --game=kuhn_poker --output=kuhn.xls", "Use .csv"),
        ("convert --game=leduc_poker --output=leduc.csv", "too big"),
    ],
)
def test_slips_are_reported_before_any_work(cli, tmp_path, arguments, message):
    saved = str(DATA / "v1" / "kuhn_checkpoint.npz")
    status, output, errors = cli(*(word.replace("SAVED", saved) for word in arguments.split()))
    assert (status, output) == (2, "") and message in errors
    assert not list(tmp_path.iterdir())


def test_sigterm_saves_the_run_and_the_policy(tmp_path):
    command = [sys.executable, ROOT / "scripts" / "solve.py", "--game=kuhn_poker", "--json"]
    command += ["--algorithm=rm+", "--target=0", "--iterations=1e12", "--max_seconds=60"]
    command += ["--checkpoint=run.npz", "--checkpoint_seconds=0.1", "--output=policy.json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        while not (tmp_path / "run.npz").exists() and process.poll() is None:
            time.sleep(0.02)
        process.send_signal(signal.SIGTERM)
        result = json.loads(process.communicate()[0])
    assert process.returncode == 130
    assert rm.load_solver("run.npz").iteration == result["iterations"] > 0
    assert len(rm.load_policy("policy.json").state_lookup) == 12


@pytest.mark.parametrize("pause", [250, 5000])
def test_a_finish_survives_a_checkpoint(solved, pause):
    np.save("game.npy", np.random.default_rng(0).normal(size=(200, 200)))
    solved("--game=game.npy", f"--iterations={pause}", "--checkpoint=run.npz")
    resumed = solved("--resume=run.npz", "--plot=run.svg")
    assert resumed == solved("--game=game.npy") and resumed["iterate"] == "linear system"
