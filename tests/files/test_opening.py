import contextlib
import csv
import json
import pickle
import warnings

import numpy as np
import pyspiel
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st

import rm_openspiel as rm
from rm_openspiel.files import archives
from rm_openspiel.files.exports import write_sequence_form
from tests.oracles import DATA, PAPER_3X3
from tests.toy_games import ToyGame, random_tree

INPUTS = DATA / "inputs"
with open(INPUTS / "expected.tsv", encoding="utf-8") as table:
    EXPECTED = {row["file"]: row["expected"] for row in csv.DictReader(table, delimiter="\t")}


@pytest.mark.parametrize("name", EXPECTED)
def test_sample_inputs(name):
    if EXPECTED[name] == "refused":
        with pytest.raises(rm.GameError):
            rm.solve(INPUTS / name)
        return
    game = rm.load_game(INPUTS / name)
    assert isinstance(game, pyspiel.Game)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = rm.solve(game)
    if EXPECTED[name] == "general":
        assert result.converged and "not constant-sum" in str(caught[0].message)
    elif EXPECTED[name] == "warned":
        assert any("forget" in str(warning.message) for warning in caught)
        assert result.value + 2 * result.exploitability == pytest.approx(3)
    else:
        assert result.value == pytest.approx(
            float(EXPECTED[name]), rel=1e-12, abs=2 * result.target
        )
        assert result.evaluator == "openspiel" or name == "offset.csv"


@pytest.mark.parametrize("name", ["plain.csv", "labelled.csv", "tiny.csv", "offset.csv"])
def test_scale_and_labels_leave_the_strategies_alone(name):
    strategies = rm.solve(INPUTS / name, verify=False).strategies
    np.testing.assert_allclose(np.concatenate(strategies), [0.6, 0.4, 0.5, 0.5, 0], atol=1e-7)


def test_minimize(tmp_path):
    np.save(tmp_path / "losses.npy", -PAPER_3X3)
    game = rm.load_game(tmp_path / "losses.npy", minimize=True)
    np.testing.assert_array_equal(game.row_utilities(), PAPER_3X3)
    for spec in "kuhn_poker", INPUTS / "constant_sum.nfg":
        with pytest.raises(rm.GameError, match="one matrix of losses"):
            rm.load_game(spec, minimize=True)


@pytest.mark.parametrize("layout", ["dense", "csr", "csc", "coo", "dia", "bsr"])
def test_npz_matrices(tmp_path, layout):
    if layout == "dense":
        np.savez_compressed(tmp_path / "m.npz", payoffs=PAPER_3X3, seed=3)
    else:
        scipy.sparse.save_npz(
            tmp_path / "m.npz", scipy.sparse.coo_array(PAPER_3X3).asformat(layout)
        )
    np.testing.assert_array_equal(rm.to_normal_form(tmp_path / "m.npz").matrix, PAPER_3X3)


@given(st.integers(0, 10**6))
def test_sequence_form_round_trip(tmp_path, seed):
    form = rm.to_sequence_form(ToyGame(random_tree(seed)))
    write_sequence_form(form, tmp_path / "form.npz")
    again = rm.to_sequence_form(tmp_path / "form.npz")
    assert again.fingerprint == form.fingerprint
    np.testing.assert_equal(*(rm.CFRSolver(f).trace(5) for f in (form, again)))


def test_version_1_sequence_forms_still_open():
    result = rm.solve(DATA / "v1" / "kuhn_form.npz")
    assert result.value == pytest.approx(-1 / 18) and result.evaluator == "openspiel"


class Tripwire:
    def __reduce__(self):
        return pytest.fail, ("unpickled",)


def test_nothing_is_unpickled(tmp_path):
    np.save(tmp_path / "a.npy", np.array([[Tripwire()]]), allow_pickle=True)
    np.savez(tmp_path / "b.npz", np.array([[Tripwire()]]))
    (tmp_path / "c.npy").write_bytes(pickle.dumps(Tripwire()))
    for path in tmp_path.iterdir():
        for load in rm.load_game, rm.load_solver, rm.load_policy:
            with pytest.raises(rm.GameError):
                load(path)


def test_files_past_a_limit_are_refused_unread(tmp_path):
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(257 * 2**20)
    with open(tmp_path / "huge.npy", "wb") as file:
        header = {"descr": "<f8", "fortran_order": False, "shape": (20_000, 20_000)}
        np.lib.format.write_array_header_1_0(file, header)
    scipy.sparse.save_npz(tmp_path / "huge.npz", scipy.sparse.coo_array((10**12, 2)))
    for name, limit in ("csv", "256 MiB"), ("npy", "2 GiB"), ("npz", "1,000,000"):
        with pytest.raises(rm.GameError, match=limit):
            rm.load_game(tmp_path / f"huge.{name}")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("missing.csv", "No such file"),
        ("game.ods", "Cannot tell the format"),
        ("two.npz", "exactly one"),
    ],
)
def test_unusable_files(tmp_path, name, message):
    np.savez(tmp_path / "two.npz", np.eye(2), np.eye(2))
    with pytest.raises(rm.GameError, match=message):
        rm.load_game(str(tmp_path / name))


LOADERS = {
    **{INPUTS / name: rm.to_sequence_form for name in EXPECTED},
    DATA / "v1" / "kuhn_form.npz": rm.to_sequence_form,
    DATA / "v1" / "matrix.npy": rm.to_sequence_form,
    DATA / "v1" / "kuhn_checkpoint.npz": rm.load_solver,
    DATA / "v1" / "kuhn_policy.json": rm.load_policy,
    DATA / "v1" / "kuhn_policy.csv": rm.load_policy,
}
SCRAPS = [
    b"",
    b'"',
    b"{",
    b"}",
    b",",
    b"\n",
    b"\0",
    b"-1",
    b"1e999",
    b"9" * 30,
    b"\xff",
    b" x ",
    b"0",
]


@pytest.mark.filterwarnings("ignore::rm_openspiel.GameWarning")
@pytest.mark.parametrize("sample", LOADERS, ids=lambda path: path.name)
@settings(max_examples=60)
@given(
    st.lists(
        st.tuples(st.floats(0, 1), st.sampled_from([0, 1, 3, 9999]), st.sampled_from(SCRAPS)),
        max_size=3,
    )
)
def test_a_damaged_file_loads_or_raises_game_error(tmp_path, sample, edits):
    data = bytearray(sample.read_bytes())
    for place, length, scrap in edits:
        start = int(place * len(data))
        data[start : start + length] = scrap
    (tmp_path / sample.name).write_bytes(data)
    with contextlib.suppress(rm.GameError):
        LOADERS[sample](tmp_path / sample.name)


@pytest.mark.parametrize("name", ["parents0", "blocks1", "slots", "indices", "action_starts"])
def test_indices_that_point_outside_never_reach_a_kernel(tmp_path, name):
    arrays = archives.read_npz(DATA / "v1" / "kuhn_form.npz")
    arrays[name].flat[-1] += 10_000
    np.savez(tmp_path / "form.npz", **arrays)
    with pytest.raises(rm.GameError, match="damaged"):
        rm.solve(tmp_path / "form.npz")


def test_a_newer_archive_asks_for_an_upgrade(tmp_path):
    header = json.dumps({"format": "rm_openspiel sequence form", "version": 99})
    np.savez(tmp_path / "form.npz", rm_openspiel=np.frombuffer(header.encode(), np.uint8))
    with pytest.raises(rm.GameError, match="Upgrade"):
        rm.load_game(tmp_path / "form.npz")
