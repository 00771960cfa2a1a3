import pytest

import rm_openspiel as rm
from rm_openspiel.policies import verification
from rm_openspiel.policies.openspiel_scores import mdp_value
from tests.oracles import openspiel_exploitability

DICE = "liars_dice(dice_sides=5)"


def failing(*_):
    raise rm.GameError("OpenSpiel could not find a best response")


@pytest.mark.parametrize("quick", [mdp_value, failing, lambda *_: 1.0])
def test_the_quicker_evaluator_only_ever_confirms(walked, monkeypatch, quick):
    calls = []
    monkeypatch.setattr(verification, "mdp_value", lambda *given: calls.append(1) or quick(*given))
    if quick is mdp_value:
        monkeypatch.setattr("pyspiel.TabularBestResponse", lambda *_: pytest.fail("scored twice"))
    result = rm.solve(walked(DICE), "cfr+", target=1e-2, workers=1)
    assert calls and result.converged and result.evaluator == "openspiel"
    expected = openspiel_exploitability(result.policy.game, result.policy)
    assert result.exploitability == pytest.approx(expected, abs=1e-12)


def test_a_slow_check_comes_after_the_answer(cli):
    status, output, _ = cli("solve", f"--game={DICE}")
    answer, verdict = output.split("OpenSpiel check")
    assert status == 0 and "Player 1" in answer and "if OpenSpiel agrees below" in answer
    assert "by OpenSpiel" in verdict and ", reached" in verdict


def test_a_dispute_after_the_answer_takes_the_target_back(cli, monkeypatch):
    monkeypatch.setattr(verification, "openspiel_best_values", lambda *_: [1.0, 1.0])
    status, output, errors = cli("solve", f"--game={DICE}", "--target=1e-6")
    assert status == 3 and output.rstrip().endswith("not reached") and "disagrees" in errors
