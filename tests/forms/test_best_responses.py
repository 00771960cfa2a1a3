import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rm_openspiel as rm
from rm_openspiel.forms.best_responses import filled_off_path
from rm_openspiel.forms.strategies import behaviour_of, copy_ties, plan_of
from tests.toy_games import ToyGame, random_tree


def folds_of_pairs(policy):
    """A pair with the board cannot lose in Leduc poker."""
    for key in policy.state_lookup:
        cards = re.findall(r"(?:Private|Public): (\d)", key)
        if len(cards) == 2 and int(cards[0]) // 2 == int(cards[1]) // 2:
            yield policy.policy_for_key(key)[0]


@pytest.mark.parametrize("algorithm", ["auto", "pcfr+"])
def test_solve_never_folds_an_unbeatable_hand(walked, algorithm):
    result = rm.solve(walked("leduc_poker"), algorithm, verify=False)
    assert max(folds_of_pairs(result.policy)) < 1e-6
    assert rm.evaluate(walked("leduc_poker"), result.policy).exploitability <= result.target


def test_a_solver_object_stays_as_its_rule_defines(walked):
    solver = rm.RestartedCFRPlusSolver(walked("leduc_poker"))
    solver.run(500)
    assert max(folds_of_pairs(solver.average_policy())) > 0.3


@given(st.integers(0, 10**6), st.sampled_from([None, 3, "goofspiel(num_cards=4)"]))
def test_filling_changes_no_plan(walked, seed, kind):
    game = walked(kind) if isinstance(kind, str) else ToyGame(random_tree(seed, 5, kind), kind or 2)
    form = rm.to_sequence_form(game)
    weights = np.maximum(np.random.default_rng(seed).normal(size=sum(form.shape)), 0)
    copy_ties(form.treeplexes, behaviour := behaviour_of(form.treeplexes, weights))
    filled = filled_off_path(form, behaviour)
    assert (plan_of(form.treeplexes, filled) == plan_of(form.treeplexes, behaviour)).all()
    np.testing.assert_allclose(behaviour_of(form.treeplexes, filled), filled)
    assert (np.append(form.probabilities_of(filled), 1.0)[form.sequence_entries] == filled).all()
