import copy
import dataclasses
import pickle

import numpy as np
import pytest

import rm_openspiel as rm
from rm_openspiel.algorithms.custom.attributes import Packer, Unpacker
from tests.algorithms.custom.rules import HARD_3X3, SMALL_RIVER, MyCFRPlus, Noisy, same_play


@pytest.mark.parametrize(
    ("game", "form"), [("kuhn_poker", "auto"), ("kuhn_poker", "normal"), (SMALL_RIVER, "auto")]
)
def test_a_run_goes_on_bit_for_bit(walked, game, form, tmp_path):
    solver = Noisy(walked(game), 0.1, form=form)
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


def test_what_cannot_be_saved_is_named(tmp_path):
    solver = MyCFRPlus(HARD_3X3)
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
