"""When an iterate is good enough."""

from rm_openspiel.algorithms.engine import Engine
from rm_openspiel.forms.accuracy import Accuracy
from rm_openspiel.forms.form import Iterate

DEFAULT_TARGET = 1e-8  # of the range of the payoffs in play
FLOOR = 1e-12  # of the same: a run that gets here has nothing left to show


class Goal:
    """An exploitability to reach: `target`, or else a `share` of the range in play.

    Iterates belong to the form that the engine iterates on.
    """

    def __init__(self, engine: Engine, target: float | None, share: float = DEFAULT_TARGET) -> None:
        self._form = form = engine.whole.sequence_form
        self._profile, self._target, self._share = engine.profile, target, share
        self.ceiling = share * form.scale.spread if target is None else target
        # A default run goes on to its next measurement, which often adds digits at little cost.
        self.surely_enough = target or 0.0
        self._aimed: tuple[Iterate, float] | None = None
        self._latest: tuple[Iterate, bool] | None = None

    def target_for(self, iterate: Iterate) -> float:
        if self._target is not None:
            return self._target
        if self._aimed is None or self._aimed[0] is not iterate:
            self._aimed = iterate, self._share * self._profile(iterate.behaviour).range_in_play()
        return self._aimed[1]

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
        accuracy = self._profile(iterate.behaviour).accuracy()
        return iterate.exploitability <= accuracy.rounding and not resolves(accuracy, target)


def resolves(accuracy: Accuracy, target: float) -> bool:
    """Whether float64 can confirm the target, or at least the default one."""
    return accuracy.rounding <= max(target, DEFAULT_TARGET * accuracy.in_play)
