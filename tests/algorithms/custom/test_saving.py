import copy
import dataclasses
import pickle

import numpy as np
import pytest

import rm_openspiel as rm
from rm_openspiel.algorithms.custom.attributes import Packer, Unpacker
from tests.algorithms.custom.rules import MyCFRPlus, Noisy, same_play
from tests.oracles import DATA, PAPER_3X3


@pytest.mark.parametrize("form", ["sequence", "normal"])
def test_a_run_goes_on_bit_for_bit(walked, form, tmp_path):
    solver = Noisy(walked("kuhn_poker"), 0.1, form=form)
    solver.run(5)
    solver.save(tmp_path / "run.npz")
    twins = (
        rm.load_solver(tmp_path / "run.npz"),
        pickle.loads(pickle.dumps(solver)),
        copy.copy(solver),
    )
    solver.run(5)
    for twin in twins:
        twin.run(5)
        assert same_play(twin, solver)
        assert repr(twin.more[3]) == repr(solver.more[3])


def test_the_sample_with_every_kind_of_attribute_continues(walked):
    saved, fresh = rm.load_solver(DATA / "v3" / "custom_run.npz"), Noisy(walked("kuhn_poker"), 0.1)
    fresh.run(10)
    assert saved.trace(10) == pytest.approx(fresh.trace(10), rel=1e-9)
    assert saved.more["same"] is saved.totals and saved.tree is saved.treeplexes[1]
    assert repr(saved.more[3]) == repr(fresh.more[3])


def test_a_checkpoint_asks_for_its_class(tmp_path):
    cls = type("Gone", (MyCFRPlus,), {"__module__": "my_rules"})
    cls(PAPER_3X3).save(tmp_path / "run.npz")
    cls.__qualname__ = "Renamed"
    with pytest.raises(rm.GameError, match=r"import that class first.*--algorithm=my_rules:Gone"):
        rm.load_solver(tmp_path / "run.npz")


def test_what_cannot_be_saved_is_named(tmp_path):
    solver = MyCFRPlus(PAPER_3X3)
    solver.schedules = {"step": [1, lambda t: t]}
    with pytest.raises(
        rm.GameError, match=r"self.schedules\['step'\]\[1\], which is of type function"
    ):
        solver.save(tmp_path / "run.npz")


def test_arrays_outlive_a_change_of_layout(walked):
    old = walked("kuhn_poker")
    new = dataclasses.replace(old)
    vars(new)["stored_order"] = np.r_[11:-1:-1, 12, np.roll(np.arange(13, 25), 1), 25]
    v = np.arange(12.0)

    def moved(value):
        packer = Packer(old, [None, None])
        packed = packer.pack(value, "self.value")
        return Unpacker(new, [None, None], packer.arrays).unpack(packed)

    first, second = moved([v, {"history": np.stack([v, v, v])}])
    assert np.array_equal(first, v[::-1])
    assert np.array_equal(second["history"][2], np.roll(v, -1))
    assert np.array_equal(moved(v[:5]), v[:5])
    with pytest.raises(rm.GameError, match=r"self\.value could be either player's"):
        moved(v)
