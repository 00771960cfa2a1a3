import os
import signal
import subprocess
import sys
import time

import pytest

import rm_openspiel as rm
from rm_openspiel.cli.interrupts import raising_on_signals
from tests.oracles import ROOT

MODULE = "-m", "rm_openspiel"
SOLVE = *MODULE, "solve", "--game=kuhn_poker"
MISSED = *SOLVE, "--algorithm=cfr", "--iterations=1", "--target=1e-9"
TABLE = *MODULE, "compare", "--game=kuhn_poker", "--algorithms=cfr", "--iterations=1"

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and a shell")


def python(*arguments, redirect="", path=(), unbuffered="", **streams):
    """Runs Python behind a shell's redirection. Returns its status and error output."""
    search_path = os.pathsep.join(map(str, [*path, ROOT]))
    done = subprocess.run(
        ["sh", "-c", f'exec "$@" {redirect}', "sh", sys.executable, *arguments],
        **{"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE} | streams,
        env=os.environ | {"PYTHONPATH": search_path, "PYTHONUNBUFFERED": unbuffered},
        cwd=ROOT,
        text=True,
        timeout=120,
    )
    errors = done.stderr or ""
    assert "Traceback" not in errors and "Exception ignored" not in errors
    return done.returncode, errors


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


@pytest.mark.parametrize(
    ("arguments", "status"), [(TABLE, 0), (MODULE, 2), ((*SOLVE, "--colour"), 2), (MISSED, 3)]
)
def test_a_closed_pipe_keeps_the_status(closed_pipe, arguments, status):
    assert python(*arguments, stdout=closed_pipe, stderr=closed_pipe)[0] == status


def test_a_run_goes_on_and_is_saved_when_its_first_message_is_lost(closed_pipe, tmp_path):
    arguments = *MISSED, "--game=goofspiel", f"--output={tmp_path / 'policy.json'}"
    assert python(*arguments, stdout=closed_pipe, stderr=closed_pipe, unbuffered="1")[0] == 3
    assert rm.load_policy(tmp_path / "policy.json").action_probability_array.size


@pytest.mark.parametrize("redirect", [">/dev/full", "<&- >&-"])
def test_lost_output_is_an_error_but_files_are_saved(tmp_path, redirect):
    status, errors = python(*SOLVE, f"--output={tmp_path / 'policy.json'}", redirect=redirect)
    assert status == 2 and "error: Cannot write to standard output" in errors
    assert rm.load_policy(tmp_path / "policy.json").action_probability_array.size


@pytest.mark.parametrize("redirect", ["2>/dev/full", "2>&-"])
def test_lost_warnings_change_nothing(tmp_path, redirect):
    with open(tmp_path / "report", "w") as report:
        assert python(*MISSED, redirect=redirect, stdout=report)[0] == 3
    text = (tmp_path / "report").read_text()
    assert "not reached" in text and "warning" not in text


@pytest.mark.parametrize(
    "entry",
    [
        MODULE,
        ("-c", "from rm_openspiel.cli.main import launch; launch()"),
        *((f"scripts/{script.name}",) for script in sorted(ROOT.glob("scripts/*.py"))),
    ],
    ids=" ".join,
)
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_a_signal_during_imports(tmp_path, entry, name):
    (tmp_path / "numpy.py").write_text(f"import signal; signal.raise_signal(signal.{name})")
    assert python(*entry, path=[tmp_path]) == (130, "Interrupted.\n")


def test_an_interrupt_that_python_would_drop_is_raised_again():
    class Finalised:
        def __del__(self):
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt), raising_on_signals():
        Finalised()
        for _ in range(1000):
            time.sleep(0.01)


@pytest.mark.parametrize("flag", ["--json", "--nojson"])
def test_a_comparison_in_which_every_run_failed(cli, tmp_path, flag):
    arguments = "--algorithms=exrm+", "--step_sizes=1e200", f"--output_dir={tmp_path}", flag
    status, output, errors = cli("compare", "--game=kuhn_poker", *arguments)
    assert status == 2 and "failed: " in output and "error: Every run failed" in errors
