"""Each test makes one step seem to take an hour."""

import importlib
import time

import numba
import pytest

import rm_openspiel as rm
from rm_openspiel.solving.auto import AutoEngine
from rm_openspiel.solving.driver import Budget, Driver


@pytest.fixture
def pass_an_hour(monkeypatch):
    hours, real = [], time.perf_counter
    monkeypatch.setattr(time, "perf_counter", lambda: real() + sum(hours))
    return lambda: hours.append(3600)


def assert_uncharged(result):
    assert result.converged and max(result.seconds, result.history[-1].seconds) < 3600


def test_compiling_in_the_middle_of_a_run_is_not_counted(monkeypatch, pass_an_hour):
    def nothing():
        pass

    @numba.extending.overload(nothing)
    def _():
        pass_an_hour()
        return lambda: None

    kernel = numba.njit(lambda: nothing())
    monkeypatch.setattr(AutoEngine, "assist", lambda *_: kernel())
    assert_uncharged(rm.solve("kuhn_poker", max_seconds=3000))
    assert kernel.overloads


def test_nor_is_importing_the_linear_programs_solver(monkeypatch, pass_an_hour):
    def slowly(name, real=importlib.import_module):
        pass_an_hour()
        return real(name)

    form = rm.to_sequence_form(rm.holdem("4s8hTc9h2s", 2, 20_000, ranges=("KK,QJs", "AA,T9s")))
    monkeypatch.setattr(importlib, "import_module", slowly)
    result = rm.solve(form, target=1e-10, max_seconds=3000, verify=False)
    assert result.iterate == "linear program"
    assert_uncharged(result)


def test_nor_is_showing_progress(pass_an_hour):
    driver = Driver(rm.CFRSolver("kuhn_poker").engine, Budget(0.0, 100, 3000))
    outcome = driver.drive(lambda _: pass_an_hour())
    assert outcome.ended_by == "iterations" and outcome.seconds < 3600
