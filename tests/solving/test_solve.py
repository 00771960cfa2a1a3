import os
import sys
from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

import rm_openspiel as rm
from rm_openspiel.policies import verification
from tests.oracles import (
    GAMES,
    PAPER_3X3,
    VALUES,
    matrix_exploitability,
    matrix_value,
    openspiel_exploitability,
)

LARGEST = {"Liar's dice 6", "Goofspiel 6", "Battleship 3x2"}


@pytest.mark.parametrize("name", [name for name in GAMES if name not in LARGEST])
def test_reference_games_with_default_options(walked, name):
    result = rm.solve(walked(GAMES[name]))
    assert result.converged and result.evaluator == "openspiel"
    assert result.value == pytest.approx(VALUES[name], abs=2 * result.target)


@pytest.mark.parametrize(
    "name", ["Leduc", "Goofspiel 5", "Liar's dice 4", "Battleship 2x2", "Goofspiel 4, open bids"]
)
def test_nine_digits_as_scored_by_openspiel(walked, name):
    form = walked(GAMES[name])
    result = rm.solve(form, target=1e-9, verify=False)
    assert result.evaluator == "internal"
    assert openspiel_exploitability(form.game, result.policy) < 1e-9


@given(
    arrays(np.int64, array_shapes(min_dims=2, max_dims=2, max_side=8), elements=st.integers(-3, 3))
)
def test_small_matrices_agree_with_a_linear_program(matrix):
    result = rm.solve(matrix, target=1e-10)
    assert matrix_exploitability(matrix, *result.strategies) < 1.1e-10
    assert result.value == pytest.approx(matrix_value(matrix), abs=1e-8)


@pytest.mark.parametrize(("factor", "shift"), [(1e-200, 0), (1e200, 0), (3, 1e9), (1, -7)])
def test_scaling_and_shifting_change_nothing_else(factor, shift):
    result = rm.solve(factor * PAPER_3X3 + shift, verify=False)
    assert result.converged
    assert result.value == pytest.approx(-0.25 * factor + shift, rel=1e-6, abs=0)
    expected = [[1 / 12, 1 / 12, 5 / 6], [1 / 3, 5 / 12, 1 / 4]]
    np.testing.assert_allclose(result.strategies, expected, atol=1e-6)


@pytest.mark.filterwarnings("ignore:Stopped short")
def test_the_result_is_the_best_measured_and_says_which():
    result = rm.solve(PAPER_3X3, "rm+", max_iterations=1234)
    assert (result.iterations, result.converged, result.iterate) == (1234, False, "average")
    least = min(min(point.last, point.average) for point in result.history)
    assert result.exploitability == pytest.approx(least)
    assert rm.solve(PAPER_3X3, "alt-prm+").iterate == "last"


@pytest.mark.filterwarnings("ignore:Stopped short")
def test_auto_names_what_ran():
    result = rm.solve("kuhn_poker")
    assert (result.form, result.shape) == ("normal", (27, 64))
    assert rm.make_solver(result.algorithm, "kuhn_poker").algorithm == result.algorithm != "auto"
    assert rm.solve("kuhn_poker", "cfr+", max_iterations=1).form == "sequence"


@pytest.mark.filterwarnings("ignore:Stopped short")
def test_a_figure_that_our_best_response_contradicts_is_not_passed_on(monkeypatch):
    monkeypatch.setattr(verification, "openspiel_best_values", lambda *_: [0.0, 0.0])
    with pytest.warns(rm.GameWarning, match="disagrees"):
        result = rm.solve("kuhn_poker", max_iterations=0)
    assert result.evaluator == "internal" and result.exploitability > 0.1


def test_verification_is_skipped_on_large_games_unless_forced(monkeypatch):
    monkeypatch.setattr(verification, "AUTO_VERIFY_HISTORIES", 57)
    assert rm.solve("kuhn_poker").evaluator == "internal"
    assert rm.solve("kuhn_poker", verify=True).evaluator == "openspiel"


@pytest.mark.filterwarnings("ignore:Stopped short")
@pytest.mark.skipif(sys.platform != "linux", reason="forks")
def test_verification_on_worker_processes(monkeypatch):
    form = rm.to_sequence_form("kuhn_poker")
    expected = rm.solve(form, "cfr", max_iterations=9).exploitability
    monkeypatch.setattr("rm_openspiel.policies.openspiel_scores.QUICK_HISTORIES", 0)
    monkeypatch.setattr(os, "fork", fork := mock.Mock(wraps=os.fork))
    result = rm.solve(form, "cfr", max_iterations=9, workers=2)
    assert fork.called and (result.exploitability, result.evaluator) == (expected, "openspiel")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"algorithm": "exrm"}, r"Did you mean 'exrm\+'"),
        ({"form": "sequential"}, "Did you mean 'sequence'"),
        ({"algorithm": "cfr", "form": "normal"}, "only on the sequence form"),
        ({"algorithm": "eg", "form": "sequence"}, "only on the normal form"),
        ({"algorithm": "rm+", "step_size": 0.1}, "takes no step size"),
        *(
            ({"algorithm": "exrm+", "step_size": bad}, "step size")
            for bad in (0, -1, float("nan"), float("inf"), "fast", True, 1e200, np.ones(2))
        ),
        ({"algorithm": "exrm+", "step_size": "theory", "form": "sequence"}, "only in the normal"),
        ({"target": -1}, "target"),
        ({"max_iterations": 1.5}, "iteration limit"),
        ({"max_seconds": float("nan")}, "time limit"),
    ],
)
def test_bad_options_are_explained(options, message):
    with pytest.raises(rm.GameError, match=message):
        rm.solve("kuhn_poker", **options)
