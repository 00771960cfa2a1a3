"""The solver behind `algorithm="auto"`. What the driver adds to it is in `finishing.py`."""

from collections.abc import Mapping
from typing import Any

from rm_openspiel.adapters.normal_form import Form, NormalForm
from rm_openspiel.forms.stakes import has_outliers
from rm_openspiel.inputs.forms import to_form, to_sequence_form
from rm_openspiel.kernels.matching import Matching
from rm_openspiel.solvers.solver import Solver
from rm_openspiel.solvers.step_sizes import StepSize
from rm_openspiel.storage.checkpoints import Schedule, Snapshot

# Poker gains from remembering its worst actions for a while; games of long lines lose by it.
_DISCOUNTED = {
    "dcfr": Matching(alternating=True, alpha=1.0, beta=0.5, average_power=4.0),
    "dcfr+": Matching(alternating=True, alpha=1.5, average_power=4.0),
}


class RestartedRMPlusSolver(Solver):
    """Alternating RM+ that restarts from a uniform average, in either form."""

    algorithm = "rs-rm+"
    _rule = Matching(alternating=True, restart_ratio=0.5)


class AutoSolver(RestartedRMPlusSolver):
    """`rs-rm+`, with a schedule of exact finishes that `solve` keeps; or for a game that has no
    such finish, discounting."""

    schedule = Schedule()

    def _settings_for(self, form: Form) -> Mapping[str, Any]:
        tree = form.sequence_form
        return _DISCOUNTED["dcfr" if tree.pot else "dcfr+"]._asdict() if tree.factored else {}

    def _set_rule(self, step_size: StepSize) -> None:
        super()._set_rule(step_size)
        named = (name for name, rule in _DISCOUNTED.items() if rule == self._rule)
        self.algorithm = next(named, RestartedRMPlusSolver.algorithm)

    @classmethod
    def catalogue_name(cls) -> str:
        return "auto"

    @classmethod
    def _form_for(cls, game: Any, form: str) -> Form:
        if form == "auto" and not isinstance(game, NormalForm):
            # A pure strategy can hide a penalty off the path of play, where no regret finds it.
            game = to_sequence_form(game)
            if game.outcomes is not None and has_outliers(game.outcomes.payoffs):
                return game
        return to_form(game, form)

    def snapshot(self, copy: bool = True) -> Snapshot:
        return super().snapshot(copy)._replace(schedule=self.schedule)

    def restore(self, snapshot: Snapshot) -> None:
        super().restore(snapshot)
        self.schedule = snapshot.schedule
