import errno
import os

import pytest

import rm_openspiel as rm
from rm_openspiel.files.writing_safely import replacing, require_writable


def test_a_full_disk_leaves_the_previous_file_whole(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    solver, path = rm.CFRSolver("kuhn_poker"), tmp_path / "run.npz"
    solver.save(path)
    solver.run(5)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(rm.GameError, match=r"Cannot write .*run\.npz: No space"):
        solver.save(path)
    assert rm.load_solver(path).iteration == 0 and list(tmp_path.iterdir()) == [path]


def test_links_and_permissions_are_kept(tmp_path):
    (target := tmp_path / "real").write_text("old")
    target.chmod(0o640)
    (link := tmp_path / "link").symlink_to(target)
    with replacing(link) as file:
        file.write("new")
    assert link.is_symlink() and target.read_text() == "new"
    assert target.stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize("name", ["missing/file", "."])
def test_unwritable_paths(tmp_path, name):
    with pytest.raises(rm.GameError, match="Cannot write"):
        require_writable(tmp_path / name)
