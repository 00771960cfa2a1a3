"""What a strategy profile proves about the value, with rounding error accounted for."""

import math
from typing import NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats, dot
from rm_openspiel.forms.outliers import DEVIATIONS
from rm_openspiel.forms.payoffs import Uneven
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.forms.strategies import plan_of
from rm_openspiel.kernels.best_play import best_value
from rm_openspiel.kernels.problem import all_utilities, evaluate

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
    if form.payoffs.uneven is None:
        return form.scale.spread
    return _range_of_plan(form, plan_of(form.treeplexes, behaviour))


def accuracy_of(form: SequenceForm, behaviour: Floats) -> Accuracy:
    """Each player's best response bounds the value from one side."""
    scale, treeplexes = form.scale, form.treeplexes
    plan, best_play = np.zeros(len(behaviour)), np.zeros(len(behaviour))
    with form.problem.threaded():  # It leaves the plan, and the values of best play.
        evaluate(form.problem._replace(spare_plan=plan, spare_utility=best_play), behaviour)
    in_play, terms = _range_of_plan(form, plan), max(form.shape)
    if form.zero_sum:  # Sequences that are never played add exact zeros.
        sets = len(treeplexes[0].parents) + len(treeplexes[1].parents)
        terms = min(terms, int(np.count_nonzero(plan)) + sets)
    share = relative_error(terms)
    values = [float(best_play[treeplex.stop - 1]) for treeplex in treeplexes]

    if in_play == scale.spread or (uneven := form.payoffs.uneven) is None:
        largest = max(scale.high - scale.offset, scale.offset - scale.low) / scale.unit
        errors = [share * largest] * len(values)
    else:
        errors = _errors_beside_outliers(form, uneven, plan, share, values)
    rounding = sum(errors) / len(errors) * scale.unit

    if not form.zero_sum:
        return Accuracy(None, in_play, rounding)
    low, high = scale.outward(-values[1] - errors[1]), scale.outward(values[0] + errors[0])
    if scale.offset and scale.spread:  # Adding it back rounds once more.
        low, high = math.nextafter(low, -math.inf), math.nextafter(high, math.inf)
    return Accuracy((max(low, scale.low), min(high, scale.high)), in_play, rounding)


def _range_of_plan(form: SequenceForm, plan: Floats) -> float:
    if (uneven := form.payoffs.uneven) is None:
        return form.scale.spread
    deviations = uneven.deviations(form.treeplexes, plan, ordinary_deviation(form))
    least = min(filter(None, deviations), default=0.0) * form.scale.unit
    return float(min(form.scale.spread, DEVIATIONS * least))


def _errors_beside_outliers(
    form: SequenceForm, uneven: Uneven, plan: Floats, share: float, values: list[float]
) -> list[float]:
    """Of each best value. An outlier's counts only if it could make its action look the best."""
    utility, sizes = np.zeros_like(plan), np.zeros_like(plan)
    with form.problem.threaded():
        all_utilities(form.problem, plan, utility)
    all_utilities(uneven.absolute().problem(form.treeplexes), plan, sizes)
    noise = share * np.abs(sizes)
    utility += noise
    # Without a constant sum, what the players earn no longer cancels.
    earned = 0.0 if form.zero_sum else dot(plan, noise) / form.players
    return [
        best_value(treeplex, utility) - value + _SMALLEST * len(plan) + earned
        for treeplex, value in zip(form.treeplexes, values, strict=True)
    ]
