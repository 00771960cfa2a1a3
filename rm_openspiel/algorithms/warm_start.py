"""Regrets that hold a regret matcher near the policy it starts from."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from rm_openspiel.arrays import Floats
from rm_openspiel.forms.strategies import blocks_of, copy_ties, plan_of, uniform_behaviour
from rm_openspiel.kernels.problem import Problem, all_utilities, evaluate
from rm_openspiel.kernels.state import State

if TYPE_CHECKING:
    from rm_openspiel.forms.form import Form

_TRIAL_ITERATIONS = 50
_MAX_DOUBLINGS = 10
_TOLERATED_GROWTH = 4


def warm_regrets(
    form: "Form", run: Callable[[Problem, State, int], object], state: State
) -> Floats:
    """Regrets in proportion to the state's behaviour, just large enough to hold it.

    Their size acts as an inverse step size. From zero the first update would throw the
    policy away, and too much would freeze it; so they double until a short trial is stable.
    """
    regrets = _scaled_by_payoffs(form, state.behaviour)
    tolerated = _TOLERATED_GROWTH * evaluate(form.problem, state.behaviour)[0] + 1e-14
    for _ in range(_MAX_DOUBLINGS):
        trial = State(*(array.copy() for array in state))
        trial.weights[:] = regrets
        run(form.problem, trial, _TRIAL_ITERATIONS)
        if evaluate(form.problem, trial.behaviour)[0] <= tolerated:
            break
        regrets *= 2
    return regrets


def _scaled_by_payoffs(form: "Form", behaviour: Floats) -> Floats:
    """`behaviour`, times the size of the payoffs below each set against a varied opponent."""
    treeplexes = form.treeplexes
    uniform = uniform_behaviour(treeplexes)
    plan = (plan_of(treeplexes, behaviour) + plan_of(treeplexes, uniform)) / 2
    # Random signs keep payoffs from cancelling, as they all do in rock-paper-scissors.
    sizes, sample = np.zeros((2, len(behaviour)))
    generator = np.random.default_rng(0)
    for _ in range(8):
        signs = generator.choice([-1.0, 1.0], len(behaviour))
        all_utilities(form.problem, signs * plan, sample)
        sizes = np.maximum(sizes, np.abs(sample))

    regrets = np.zeros_like(behaviour)
    for treeplex in treeplexes:
        for sequences, parents in blocks_of(treeplex):
            largest = sizes[sequences].max(axis=0)
            regrets[sequences] = largest * behaviour[sequences]
            np.add.at(sizes, parents, largest)
    copy_ties(treeplexes, regrets)
    return regrets
