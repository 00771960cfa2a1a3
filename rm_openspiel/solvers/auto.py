"""The solver behind `algorithm="auto"`. When it focuses and finishes is in `finishing.py`."""

import functools
from collections.abc import Mapping
from typing import Any

import numpy as np

from rm_openspiel.adapters.normal_form import Form, NormalForm
from rm_openspiel.arrays import Flags, Floats
from rm_openspiel.forms.iterate import Iterate
from rm_openspiel.forms.reductions.focusing import Focus, in_play, is_loaded, load_kernels
from rm_openspiel.forms.reductions.merging import SparseGame
from rm_openspiel.forms.reductions.reducing import (
    Reduction,
    can_contract,
    reduction_of,
    sparse_game_of,
)
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.forms.stakes import has_outliers
from rm_openspiel.inputs.forms import to_form, to_sequence_form
from rm_openspiel.kernels.matching import Matching, run_matching
from rm_openspiel.kernels.problem import evaluate
from rm_openspiel.kernels.tracing import Rule
from rm_openspiel.solvers.cfr import DCFRPlusSolver, DCFRSolver
from rm_openspiel.solvers.solver import Solver
from rm_openspiel.solvers.step_sizes import StepSize
from rm_openspiel.storage.checkpoints import Schedule, Snapshot

# Poker gains from remembering its worst actions for a while, the more so when no card is to come.
# Games of long lines lose by it.
_RIVER = Matching(alternating=True, prediction=1 / 3, alpha=1.0, beta=0.7, average_power=5.0)
_POKER = Matching(alternating=True, alpha=1.5, beta=0.0, average_power=4.0)
_LINES = Matching(alternating=True, alpha=1.5, average_power=4.0)
# In a tree, the first regrets are too large to be outgrown soon, and a long average lags behind.
_TREES = Matching(
    alternating=True, alpha=1.0, last_discount=30.0, restart_ratio=0.4, longest_average=0.2
)
_NAMESAKES: dict[Rule, type[Solver]] = {
    _RIVER: DCFRSolver,
    _POKER: DCFRSolver,
    _LINES: DCFRPlusSolver,
}
_SHRUNK = 0.8  # A focus is narrowed only if that leaves under this share.


class RestartedRMPlusSolver(Solver):
    """Alternating RM+ that restarts from a uniform average, in either form."""

    algorithm = "rs-rm+"
    _rule = Matching(alternating=True, restart_ratio=0.5)


class AutoSolver(RestartedRMPlusSolver):
    """`rs-rm+` on the game's reduction; or, where a few digits are all to expect, discounting."""

    schedule = Schedule()
    _focus: Focus | None = None

    @classmethod
    def catalogue_name(cls) -> str:
        return "auto"

    def evaluate_and_update_policy(self) -> None:
        self._focus = None
        super().evaluate_and_update_policy()

    def run(self, iterations: int) -> None:
        self._focus = None
        super().run(iterations)

    def trace(self, iterations: int) -> Floats:
        self._focus = None
        return super().trace(iterations)

    def compile(self) -> None:
        if not is_loaded() and self._whole:
            load_kernels(self._whole, self.snapshot().state)
        super().compile()

    def advance(self, iterations: int, enough: float = -1.0) -> bool:
        if self._focus:
            self._focus.run(self._rule, self._state, iterations)
            return False
        rule = self._rule._replace(enough=enough / self.form.scale.unit)
        with (problem := self.arena.problem).threaded(iterations):
            return run_matching(problem, rule, self._state, iterations)

    def refocus(self) -> float:
        """Keeps `advance` to the sequences in play. Returns the share of the work that is left."""
        if self._whole is None:
            return 1.0
        # Another thread on this form may overwrite its scratch array once the kernel returns.
        problem = self.arena.problem._replace(spare_utility=np.zeros_like(self._state.plan))
        focus = self._focus
        gap, _ = evaluate(problem, self._average())  # It leaves the values of best play.
        kept = in_play(problem.trees, self._state, problem.spare_utility, gap)
        count = np.count_nonzero
        if not focus or count(kept > focus.kept) or count(kept) < _SHRUNK * count(focus.kept):
            self._focus = focus = Focus(self._whole, kept)
        if focus.share > _SHRUNK:
            self._focus = None
        return focus.share if self._focus else 1.0

    def leave_reduction(self, iterate: Iterate) -> None:
        super().leave_reduction(iterate)
        self._focus_on(None)

    def snapshot(self, copy: bool = True) -> Snapshot:
        kept = self._focus.kept if self._focus else None
        return super().snapshot(copy)._replace(schedule=self.schedule, in_play=kept)

    def restore(self, snapshot: Snapshot) -> None:
        super().restore(snapshot)
        self.schedule = snapshot.schedule
        self._focus_on(snapshot.in_play)

    def _focus_on(self, kept: Flags | None) -> None:
        vars(self).pop("_whole", None)  # The arena may have changed.
        self._focus = Focus(self._whole, kept) if kept is not None and self._whole else None

    @functools.cached_property
    def _whole(self) -> SparseGame | None:
        arena = self.arena
        suits = isinstance(arena, SequenceForm) and can_contract(arena)
        return sparse_game_of(arena.sequence_form) if suits else None

    @classmethod
    def _form_for(cls, game: Any, form: str) -> Form:
        if form == "auto" and not isinstance(game, NormalForm):
            # A pure strategy can hide a penalty off the path of play, where no regret finds it.
            game = to_sequence_form(game)
            if game.outcomes is not None and has_outliers(game.outcomes.payoffs):
                return game
        return to_form(game, form)

    @classmethod
    def _reduction_for(cls, form: Form) -> Reduction | None:
        return reduction_of(form) if isinstance(form, SequenceForm) else None

    def _settings_for(self, form: Form) -> Mapping[str, Any]:
        if not (tree := form.sequence_form).factored:
            return _TREES._asdict() if form is tree and can_contract(tree) else {}
        if not tree.pot:
            return _LINES._asdict()
        return (_POKER if tree.payoffs.operator.deals_cards else _RIVER)._asdict()

    def _set_rule(self, step_size: StepSize) -> None:
        super()._set_rule(step_size)
        self.algorithm = _NAMESAKES.get(self._rule, RestartedRMPlusSolver).name_for(self._rule)
