"""What a strategy profile proves about the value, with rounding error accounted for."""

import math
from typing import NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats, dot
from rm_openspiel.forms.layout import plan_of
from rm_openspiel.forms.leaves import Leaves
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.forms.stakes import DEVIATIONS, Stake, width_among
from rm_openspiel.kernels.problem import all_utilities
from rm_openspiel.kernels.responses import best_value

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


def stake_of(form: SequenceForm, behaviour: Floats) -> Stake:
    """For a form whose payoffs are a matrix."""
    x, y = form.strategies_of(behaviour)
    return form.stakes.at(x, y, _ordinary_width(form))


def widths_in_play(form: SequenceForm, behaviour: Floats) -> list[float]:
    """The width of each player's stake, in the kernels' units."""
    if form.is_even:
        return [form.scale.spread / form.scale.unit] * 2
    if not isinstance(leaves := form.payoffs, Leaves):
        return [stake_of(form, behaviour).width] * 2
    probabilities = leaves.probabilities(plan_of(form.trees, behaviour))
    return [width_among(own, probabilities, _ordinary_width(form)) for own in leaves.payoffs]


def _ordinary_width(form: SequenceForm) -> float:
    return form.scale.spread / form.scale.unit / DEVIATIONS


def range_in_play(form: SequenceForm, behaviour: Floats) -> float:
    """The game's range, or less if its extremes are far from all that some player meets."""
    width = min(filter(None, widths_in_play(form, behaviour)), default=0.0) * form.scale.unit
    return float(min(form.scale.spread, DEVIATIONS * width))


def accuracy_of(form: SequenceForm, behaviour: Floats) -> Accuracy:
    """Each player's best response bounds the value from one side."""
    scale, in_play = form.scale, range_in_play(form, behaviour)
    plan, terms = plan_of(form.trees, behaviour), max(form.shape)
    if form.zero_sum and form.labels is not None:  # A matrix's unplayed strategies add exact zeros.
        terms = min(terms, int(np.count_nonzero(plan)))
    share = relative_error(terms)
    utility = np.zeros_like(plan)
    with form.problem.threaded():
        all_utilities(form.problem, plan, utility)

    def best_values(utility: Floats) -> Floats:
        return np.array([best_value(tree, utility) for tree in form.trees])

    if in_play == scale.spread:
        largest = max(abs(payoff - scale.offset) for payoff in (scale.low, scale.high)) / scale.unit
        values, errors = best_values(utility), np.full(form.players, share * largest)
    else:  # An outlier's error counts only if it could make its action look the best.
        noise = share * _magnitudes(form, plan)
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


def _magnitudes(form: SequenceForm, plan: Floats) -> Floats:
    """The utilities if every payoff were a gain."""
    sizes = np.zeros_like(plan)
    if isinstance(leaves := form.payoffs, Leaves):
        gains = leaves._replace(payoffs=np.abs(leaves.payoffs))
        all_utilities(gains.problem(form.trees), plan, sizes)
        return sizes
    matrix, split = form.stakes.magnitudes(), form.trees[1].start
    rows, columns = slice(matrix.shape[0]), slice(split, split + matrix.shape[1])
    sizes[rows], sizes[columns] = matrix @ plan[columns], plan[rows] @ matrix
    return sizes
