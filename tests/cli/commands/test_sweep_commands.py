import json

import pytest

from rm_openspiel.experiments.paper import runs as experiments

SHORT = "compare", "--game=kuhn_poker", "--iterations=400"


def test_the_comparison_table(cli):
    status, output, errors = cli(
        *SHORT, "--algorithms=auto,exrm+,openspiel-cfr", "--step_sizes=1,1e200"
    )
    assert (status, errors) == (0, "")
    for expected in "To 1e-9", "Speed-up", "exrm+ η=1 ", "exrm+ η=1e+200 failed: ", "1.0×":
        assert expected in output


def test_a_comparison_as_json_resumes_and_remembers_that_it_was_parallel(cli, tmp_path):
    arguments = *SHORT, "--algorithms=auto,openspiel-cfr", "--json", f"--output_dir={tmp_path}"
    _, first, _ = cli(*arguments, "--workers=2")
    _, second, errors = cli(*arguments)
    assert first == second and "Resuming: 2 of 2" in errors and "not comparable" in errors
    ours, theirs = json.loads(first)["rows"]
    assert ours["seconds_to"]["1e-9"] > 0 and theirs["seconds_to"]["1e-9"] is None


@pytest.mark.parametrize(
    ("flag", "message"),
    [
        ("--algorithms=openspiel_cfr", "Did you mean 'openspiel-cfr'"),
        ("--step_sizes=0.1,fast", "step size"),
        ("--workers=0", "workers"),
        ("--iterations=0", "iteration limit"),
        (f"--output_dir={__file__}/below", "Cannot create"),
    ],
)
def test_bad_comparisons_are_refused(cli, flag, message):
    status, _, errors = cli(*SHORT, flag)
    assert status == 2 and message in errors


def test_solve_draws_its_run(cli, tmp_path):
    assert cli("solve", "--game=kuhn_poker", f"--plot={tmp_path / 'run.png'}")[0] == 0
    assert (tmp_path / "run.png").read_bytes().startswith(b"\x89PNG")
    assert cli("solve", "--game=kuhn_poker", f"--plot={tmp_path / 'run.bmp'}")[:2] == (2, "")


def test_reproduce_draws_every_figure_and_reports_disagreements(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(experiments, "QUICK", experiments.Size(3000, 10, 2))
    status, output, _ = cli("reproduce", "--quick", f"--output_dir={tmp_path}")
    assert status == 0 and len(list(tmp_path.glob("*.png"))) == 6
    assert "alt-prm+ floor at 209; exrm+ floor at 688; sprm+ floor at 593" in output
    claims = (tmp_path / "claims.md").read_text(encoding="utf-8")
    assert "| Goofspiel is 72×7,808 | 7,808×7,808 | no |" in claims
    assert "| Kuhn is 27×64 | 27×64 | yes |" in claims
