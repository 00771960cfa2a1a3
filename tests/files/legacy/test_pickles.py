"""Pickles of every release open and go on. The samples are this project's own."""

import pickle
import re
import subprocess
import sys
import types

import numpy as np
import pytest

import rm_openspiel as rm
from tests.oracles import DATA, ROOT, openspiel_exploitability

SAMPLES = sorted(DATA.glob("v*/pickles/*.pickle"))


def assert_usable(thing):
    if isinstance(thing, rm.Solver):
        fresh = type(thing)(thing.form, step_size=thing.engine.step_size)
        fresh.run(40)
        np.testing.assert_allclose(thing.trace(20), fresh.trace(20), rtol=1e-6, atol=1e-12)
        scored = openspiel_exploitability(thing.game, thing.average_policy())
        assert scored == pytest.approx(thing.engine.measure()[1].exploitability)
    elif isinstance(thing, rm.Result):
        assert thing.value == pytest.approx(-1 / 18)
        assert_usable(thing.policy)
    elif isinstance(thing, rm.GamePolicy):
        assert openspiel_exploitability(thing.game, thing) < 1e-7
    elif isinstance(thing, rm.Comparison):
        assert thing.rows[0].curve[-1].iteration == 3
    else:
        assert thing.matrix.shape == (27, 64)


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: f"{path.parts[-3]}/{path.stem}")
def test_samples_go_on_and_are_pickled_again_without_internal_names(path):
    thing = pickle.loads(path.read_bytes())
    again = pickle.dumps(thing)
    assert not re.search(rb"rm_openspiel\.", again)
    assert_usable(thing)
    assert_usable(pickle.loads(again))


@pytest.mark.parametrize("sample", ["v1/pickles/policy_kuhn", "v2/pickles/result"])
def test_nothing_need_be_imported_first(sample):
    code = "import pickle as p, sys; p.dump(p.load(open(sys.argv[1], 'rb')), sys.stdout.buffer)"
    command = sys.executable, "-c", code, DATA / f"{sample}.pickle"
    assert_usable(pickle.loads(subprocess.check_output(command, cwd=ROOT)))


class Labelled(rm.CFRSolver):
    def __init__(self, game, label):
        super().__init__(game)
        self.label = label


def test_a_subclass_keeps_its_own_attributes():
    assert pickle.loads(pickle.dumps(Labelled("kuhn_poker", "mine"))).label == "mine"


def test_so_does_one_that_the_first_release_pickled(monkeypatch):
    monkeypatch.setitem(sys.modules, "my_solvers", types.SimpleNamespace(Labelled=Labelled))
    saved, fresh = (
        pickle.loads((DATA / "v1/subclass.pickle").read_bytes()),
        rm.CFRSolver("kuhn_poker"),
    )
    fresh.run(40)
    expected = fresh.trace(20)
    for solver in pickle.loads(pickle.dumps(saved)), saved:
        assert (type(solver), solver.label, solver.iteration) == (Labelled, "mine", 40)
        np.testing.assert_allclose(solver.trace(20), expected, rtol=1e-6)


@pytest.mark.parametrize("version", ["v1", "v2"])
def test_classes_and_functions_that_were_pickled_by_name(version):
    """The sample has a pickled `functools.partial` of each of the release's public names."""
    pickles = pickle.loads((DATA / version / "names.pickle").read_bytes())
    if version == "v1":  # Its instances name it too, and cannot be of today's abstract class.
        del pickles["SequenceForm"]
    found = {name: pickle.loads(data).func for name, data in pickles.items()}
    assert found == {name: getattr(rm, name) for name in pickles}
    assert type(pickle.loads(pickles["CFRSolver"])("kuhn_poker")) is rm.CFRSolver


def test_a_newer_pickle_asks_for_an_upgrade(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("rm_openspiel.pickling.VERSION", 99)
        data = pickle.dumps(rm.CFRSolver("kuhn_poker"))
    with pytest.raises(rm.GameError, match="Upgrade"):
        pickle.loads(data)
