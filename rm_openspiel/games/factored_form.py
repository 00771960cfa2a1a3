"""The form of a game that a family builds without a walk."""

import dataclasses
import functools
import hashlib
import json
import math
from collections.abc import Mapping
from typing import Any

from rm_openspiel.arrays import Arrays, Floats, Header
from rm_openspiel.errors import GameError
from rm_openspiel.forms.index import Worth
from rm_openspiel.forms.pieces import Pieces
from rm_openspiel.forms.profile import FlatProfile, Profile
from rm_openspiel.forms.report import Report
from rm_openspiel.forms.sequence_form import SequenceForm, Targets
from rm_openspiel.forms.table import Table, tabulate
from rm_openspiel.games.family import BuildProgress, Family
from rm_openspiel.limits import MAX_HISTORIES, MAX_TABLE_SETS, require_memory
from rm_openspiel.policies.making import computed_policy
from rm_openspiel.spiel.handle import GameHandle

_BYTES_PER_SEQUENCE = 150  # the treeplexes, a solver's vectors, and those that measure it


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class FactoredForm(SequenceForm):
    family: Family = dataclasses.field(kw_only=True)

    @functools.cached_property
    def fingerprint(self) -> str:
        """Stands for the game alone, however its sequences are laid out."""
        game, shape = self.handle.original, list(map(int, self.shape))
        identity = self.family.identity or [game.get_type().short_name, game.get_parameters()]
        text = json.dumps([*identity, shape], sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()

    @functools.cached_property
    def table(self) -> Table:
        self.require_table()
        return tabulate(self.handle, self.index)

    def require_table(self) -> None:
        if (sets := self.information_sets) > MAX_TABLE_SETS:
            raise GameError(
                f"{self.handle.name} has {sets:,} information sets, too many to list by string; "
                f"the limit is {MAX_TABLE_SETS:,}. Ask a policy for action_probabilities(state), "
                "and save it as .npz."
            )

    def cut(self) -> Pieces:
        return self.pieces or self.family.pieces()

    def policy(self, behaviour: Floats) -> Any:
        return computed_policy(FlatProfile(self, behaviour.copy()))

    def pack(self) -> tuple[Header, Arrays]:
        """Building it again is quicker than reading it would be."""
        return self.handle.record() | {"family": "factored", "factored": self.fingerprint}, {}

    @property
    def openspiel_can_walk(self) -> bool:
        return self.walk_cost <= MAX_HISTORIES and not self.pruned

    @property
    def rule(self) -> Mapping[str, float]:
        return self.family.rule

    def default_targets(self, iterations: int) -> Targets | None:
        reduction = self.reduction if self.histories <= MAX_HISTORIES else None
        if (reduction.form if reduction else self).payoffs.finish:
            return None
        return self.family.default_targets(self.scale, iterations)

    def worth_at(self, profile: Profile, state: Any) -> Worth | None:
        if state.get_game().get_parameters() != self.game.get_parameters():
            raise GameError(f"The state is one of another game than {self.handle.name}.")
        return self.family.worth_at(profile, state)

    @property
    def recalls_at_forced_moves(self) -> bool:
        return self.perfect_recall

    @property
    def advice(self) -> str:
        return self.family.advice

    @property
    def title(self) -> str:
        return self.family.title or super().title

    def in_proportion(self, amount: float) -> str:
        return self.family.in_proportion(amount)

    def report(self, options: Mapping[str, str]) -> Report | None:
        known = {*self.family.report_flags, *self.family.figure_flags}
        return self.family.report(self, options) if options.keys() <= known else None


def factored_form(
    handle: GameHandle, family: Family, progress: BuildProgress = lambda _: None, advice: str = ""
) -> FactoredForm:
    size = family.size
    needed = _BYTES_PER_SEQUENCE * size.sequences + size.operator_bytes
    least = needed if size.sequences < 2**32 else math.inf  # Treeplexes have 32-bit indices.
    require_memory(handle.name, least, advice or family.advice, size.sequences, needed)
    return FactoredForm(
        handle,
        **vars(family.build(progress)),
        histories=family.size.histories,
        pruned=family.lists_impossible_outcomes,
        notes=tuple(family.notes),
        family=family,
    )
