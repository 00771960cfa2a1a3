"""When an iterate is good enough."""

from rm_openspiel.forms.accuracy import Accuracy, accuracy_of, range_in_play
from rm_openspiel.forms.iterate import Iterate
from rm_openspiel.forms.reductions.reducing import reduction_of
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.solvers.solver import Solver

DEFAULT_TARGET = 1e-8  # of the range of the payoffs in play
_LOOSE_TARGET = 1e-4  # of the pot, or of half the range
# In poker, `auto`'s exploitability after t iterations stays under these shares of the range,
# divided by t: with no card to come, and otherwise. That holds from some hundreds of iterations.
_RIVER_RATE, _POKER_RATE, _RATE_HOLDS_FROM = 0.03, 0.1, 400


class Goal:
    """An exploitability to reach: `target`, or else a `share` of the range in play.

    Iterates belong to the solver's arena.
    """

    def __init__(self, solver: Solver, target: float | None, share: float = DEFAULT_TARGET) -> None:
        form = solver.form.sequence_form
        self._form, self._to_tree, self._target, self._share = form, solver.to_tree, target, share
        self.ceiling = share * form.scale.spread if target is None else target
        # A default run goes on to its next measurement, which often adds digits at little cost.
        self.surely_enough = target or 0.0
        self._latest: tuple[Iterate, bool] | None = None

    def target_for(self, iterate: Iterate) -> float:
        if self._target is not None:
            return self._target
        return self._share * range_in_play(self._form, self._to_tree(iterate.behaviour))

    def is_settled_by(self, iterate: Iterate) -> bool:
        """Whether the iterate meets the target, or rounding hides any further progress."""
        if iterate.exploitability > max(self.ceiling, DEFAULT_TARGET * self._form.scale.spread):
            return False  # Most measurements end here, at no cost.
        if self._latest is None or self._latest[0] is not iterate:
            self._latest = iterate, self._settles(iterate)
        return self._latest[1]

    def _settles(self, iterate: Iterate) -> bool:
        if iterate.exploitability <= (target := self.target_for(iterate)):
            return True
        if iterate.exploitability > 1e-12 * self._form.scale.spread:
            return False
        accuracy = accuracy_of(self._form, self._to_tree(iterate.behaviour))
        return iterate.exploitability <= accuracy.rounding and not resolves(accuracy, target)


def stays_factored(form: SequenceForm) -> bool:
    """Whether its payoffs are too many to list, so that no exact finish can give nine digits."""
    if form.is_large or not form.factored:
        return form.factored
    return (reduction := reduction_of(form)) is None or reduction.form.factored


def loose_target(form: SequenceForm, iterations: int) -> float:
    """The default for a game that stays factored, within reach of so many iterations."""
    if not form.pot:
        return _LOOSE_TARGET * form.scale.spread / 2
    rate = _POKER_RATE if form.payoffs.operator.deals_cards else _RIVER_RATE
    within_reach = rate * form.scale.spread / max(iterations, _RATE_HOLDS_FROM)
    return max(_LOOSE_TARGET * form.pot, float(f"{within_reach:.2g}"))


def resolves(accuracy: Accuracy, target: float) -> bool:
    """Whether float64 can confirm the target, or at least the default one."""
    return accuracy.rounding <= max(target, DEFAULT_TARGET * accuracy.in_play)
