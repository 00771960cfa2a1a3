"""Regrets that hold a regret matcher near the policy it starts from."""

import numpy as np

from rm_openspiel.adapters.normal_form import Form
from rm_openspiel.arrays import Floats
from rm_openspiel.forms.layout import blocks_of, copy_ties, plan_of, uniform_behaviour
from rm_openspiel.kernels.matching import Matching, run_matching
from rm_openspiel.kernels.problem import all_utilities, evaluate
from rm_openspiel.kernels.state import State

_TRIAL_ITERATIONS = 50
_MAX_DOUBLINGS = 10
_TOLERATED_GROWTH = 4


def warm_regrets(form: Form, rule: Matching, state: State) -> Floats:
    """Regrets in proportion to the state's behaviour, just large enough to hold it.

    Their size acts as an inverse step size. From zero the first update would throw the
    policy away, and too much would freeze it; so they double until a short trial is stable.
    """
    regrets = _stakes(form, state.behaviour)
    tolerated = _TOLERATED_GROWTH * evaluate(form.problem, state.behaviour)[0] + 1e-14
    for _ in range(_MAX_DOUBLINGS):
        trial = State(*(array.copy() for array in state))
        trial.weights[:] = regrets
        run_matching(form.problem, rule._replace(restart_ratio=0.0), trial, _TRIAL_ITERATIONS)
        if evaluate(form.problem, trial.behaviour)[0] <= tolerated:
            break
        regrets *= 2
    return regrets


def _stakes(form: Form, behaviour: Floats) -> Floats:
    """`behaviour`, times the size of the payoffs below each set against a varied opponent."""
    trees = form.trees
    uniform = uniform_behaviour(trees)
    plan = (plan_of(trees, behaviour) + plan_of(trees, uniform)) / 2
    # Random signs keep payoffs from cancelling, as they all do in rock-paper-scissors.
    stakes, sample = np.zeros((2, len(behaviour)))
    generator = np.random.default_rng(0)
    for _ in range(8):
        signs = generator.choice([-1.0, 1.0], len(behaviour))
        all_utilities(form.problem, signs * plan, sample)
        stakes = np.maximum(stakes, np.abs(sample))

    regrets = np.zeros_like(behaviour)
    for tree in trees:
        for sequences, parents in blocks_of(tree):
            at_stake = stakes[sequences].max(axis=0)
            regrets[sequences] = at_stake * behaviour[sequences]
            np.add.at(stakes, parents, at_stake)
    copy_ties(trees, regrets)
    return regrets
