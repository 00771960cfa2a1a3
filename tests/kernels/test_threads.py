import os
import threading

import numba
import numpy as np
import pytest

import rm_openspiel as rm
from rm_openspiel.executors import map_forked
from rm_openspiel.forms import levels
from rm_openspiel.kernels import threads
from tests.factored_oracles import factored

CAP = "RM_OPENSPIEL_THREADS"


FORMS = {
    "sparse": lambda: rm.to_sequence_form("liars_dice(dice_sides=5)"),
    "forgetful": lambda: rm.to_sequence_form("goofspiel(num_cards=4)"),
    "four players": lambda: rm.to_sequence_form("kuhn_poker(players=4)"),
    "turn": lambda: rm.to_sequence_form(rm.holdem("KsQh7s2d", 100, 400, ranges=("88+", "AT+"))),
    "dice": lambda: factored("liars_dice(numdice=2,dice_sides=3)"),
    "phantom": lambda: factored("dark_hex(num_rows=2,num_cols=3,gameversion=adh)"),
}


@pytest.fixture
def eager(monkeypatch):
    """Small games get threads, and tasks to share. Returns the sizes of the pools."""
    sizes, pool = [], threads._pool
    monkeypatch.setattr(threads, "_WORK_PER_THREAD", 1)
    monkeypatch.setattr(threads, "_WORK_PER_START", 1)
    monkeypatch.setattr(threads, "_pool", lambda size: sizes.append(size) or pool(size))
    monkeypatch.setattr(levels, "_TASK", 64)
    return sizes


def bits(form, algorithm="pcfr+"):
    solver = rm.make_solver(algorithm, form, form="sequence")
    solver.run(14)
    figures = [iterate[1:3] for iterate in solver.engine.measure()]
    return np.concatenate([*figures, *solver.average_strategies()]).tobytes()


@pytest.mark.parametrize("name", FORMS)
def test_no_bit_depends_on_the_number_of_threads(eager, monkeypatch, name):
    form, found = FORMS[name](), set()
    for count in "125":
        monkeypatch.setenv(CAP, count)
        found.add(bits(form))
    assert len(found) == 1 and set(eager) == {2, 5}


def test_nor_does_a_trace(eager, monkeypatch):
    form, found = FORMS["sparse"](), set()
    for count in "125":
        monkeypatch.setenv(CAP, count)
        found.add(rm.PCFRPlusSolver(form).trace(14).tobytes())
    assert len(found) == 1 and set(eager) == {2, 5}


def test_no_bit_depends_on_how_a_pass_is_cut_into_tasks(eager, monkeypatch):
    monkeypatch.setenv(CAP, "3")
    cut = bits(form := FORMS["sparse"](), "exrm+")
    monkeypatch.setattr(levels, "_TASK", 10**9)
    assert len(form.treeplexes[0].schedule.tasks) > 10 and bits(FORMS["sparse"](), "exrm+") == cut


@pytest.mark.skipif(not hasattr(os, "fork"), reason="forks")
def test_threads_are_gone_between_calls_so_that_a_fork_is_safe(eager, monkeypatch):
    monkeypatch.setenv(CAP, "2")
    form, before = FORMS["sparse"](), set(threading.enumerate())
    expected = bits(form)
    assert eager and set(threading.enumerate()) <= before
    with map_forked(lambda _: bits(form), [0], 1) as outcomes:
        assert list(outcomes) == [expected]


def test_a_users_own_threads_may_share_a_form(eager, monkeypatch):
    monkeypatch.setenv(CAP, "2")
    form, found = FORMS["sparse"](), []
    users = [threading.Thread(target=lambda: found.append(bits(form))) for _ in range(3)]
    for user in users:
        user.start()
    for user in users:
        user.join()
    assert found == [bits(form)] * 3


def test_loops_run_on_one_thread_where_the_pool_does_not_compile(eager, monkeypatch):
    monkeypatch.setenv(CAP, "2")
    for private in "_entry_point", "_run", "cgutils":
        monkeypatch.setattr(threads, private, None)
    monkeypatch.setattr(threads, "_probe", numba.njit(threads._probe.py_func))
    monkeypatch.setattr(threads, "_pool_compiles", threads._pool_compiles.__wrapped__)

    @threads.parallel_for
    def square(task, thread, out):
        out[thread, task] = task * task

    out = np.zeros((2, 5))
    with pytest.warns(RuntimeWarning, match="one thread"), threads.thread_pool(100, 100):
        numba.njit(lambda out: square(2, 5, out))(out)
    assert out.tolist() == [[0, 0, 4, 9, 16], [0] * 5] and not eager


@pytest.mark.parametrize("cap", ["0", "two", "-1", "1.5"])
def test_a_bad_cap_is_named(eager, monkeypatch, cap):
    monkeypatch.setenv(CAP, cap)
    with pytest.raises(rm.GameError, match=CAP):
        rm.solve("kuhn_poker")
