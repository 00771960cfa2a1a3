"""What a strategy profile proves about the value, with rounding error accounted for."""

import math
from typing import NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats, dot
from rm_openspiel.forms.outliers import DEVIATIONS
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.forms.strategies import plan_of
from rm_openspiel.kernels.best_play import best_value
from rm_openspiel.kernels.problem import all_utilities

_EPSILON = float(np.finfo(float).eps)
_SMALLEST = float(np.finfo(float).smallest_subnormal)


class Accuracy(NamedTuple):
    """In the game's own payoffs."""

    value_bounds: tuple[float, float] | None  # Only a constant-sum game of two has a value.
    in_play: float  # the range of the payoffs that play meets
    rounding: float  # how far float64 may have moved its exploitability


def relative_error(terms: int) -> float:
    """The rounding error of a long sum of products, as a share of their absolute sum."""
    return _EPSILON * (4 + math.sqrt(terms))


def ordinary_deviation(form: SequenceForm) -> float:
    """The least deviation at which the whole range counts as in play, in the kernels' units."""
    return form.scale.spread / form.scale.unit / DEVIATIONS


def range_in_play(form: SequenceForm, behaviour: Floats) -> float:
    """The game's range, or less if its extremes are far from all that some player meets."""
    if (uneven := form.payoffs.uneven) is None:
        return form.scale.spread
    plan = plan_of(form.treeplexes, behaviour)
    deviations = uneven.deviations(form.treeplexes, plan, ordinary_deviation(form))
    least = min(filter(None, deviations), default=0.0) * form.scale.unit
    return float(min(form.scale.spread, DEVIATIONS * least))


def accuracy_of(form: SequenceForm, behaviour: Floats) -> Accuracy:
    """Each player's best response bounds the value from one side."""
    scale, in_play = form.scale, range_in_play(form, behaviour)
    plan, terms = plan_of(form.treeplexes, behaviour), max(form.shape)
    if form.zero_sum:  # Sequences that are never played add exact zeros.
        sets = sum(len(treeplex.parents) for treeplex in form.treeplexes)
        terms = min(terms, int(np.count_nonzero(plan)) + sets)
    share = relative_error(terms)
    utility = np.zeros_like(plan)
    with form.problem.threaded():
        all_utilities(form.problem, plan, utility)

    def best_values(utility: Floats) -> Floats:
        return np.array([best_value(treeplex, utility) for treeplex in form.treeplexes])

    if in_play == scale.spread or (uneven := form.payoffs.uneven) is None:
        largest = max(abs(payoff - scale.offset) for payoff in (scale.low, scale.high)) / scale.unit
        values, errors = best_values(utility), np.full(form.players, share * largest)
    else:  # An outlier's error counts only if it could make its action look the best.
        all_utilities(
            uneven.absolute().problem(form.treeplexes), plan, sizes := np.zeros_like(plan)
        )
        noise = share * np.abs(sizes)
        raised = best_values(utility + noise)
        values = best_values(utility)
        errors = raised - values + _SMALLEST * len(plan)
        if not form.zero_sum:  # What the players earn no longer cancels.
            errors += dot(plan, noise) / form.players

    if not form.zero_sum:
        return Accuracy(None, in_play, float(errors.mean()) * scale.unit)
    high, low = (values + errors).tolist()
    bounds = scale.outward(-low), scale.outward(high)
    if scale.offset and scale.spread:  # Adding it back rounds once more.
        bounds = math.nextafter(bounds[0], -math.inf), math.nextafter(bounds[1], math.inf)
    bounds = max(bounds[0], scale.low), min(bounds[1], scale.high)
    return Accuracy(bounds, in_play, float(errors.mean()) * scale.unit)
