"""A game in which some decisions are given, so that only the others are solved for.

A fixed decision is a move of chance. This form has only the free ones, and so every rule, best
response and figure counts only those.
"""

import dataclasses
import functools
import hashlib
import json
import operator
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from rm_openspiel.arrays import Arrays, Floats, Header, Ints
from rm_openspiel.errors import GameError
from rm_openspiel.forms.free_game import FreeGame, free_game
from rm_openspiel.forms.index import Decision, Fixed, Index
from rm_openspiel.forms.payoffs import Payoffs
from rm_openspiel.forms.pieces import Pieces
from rm_openspiel.forms.profile import FlatProfile, Profile
from rm_openspiel.forms.sequence_form import SequenceForm, Targets
from rm_openspiel.forms.sites import Site
from rm_openspiel.forms.strategies import copy_ties
from rm_openspiel.forms.table import Table
from rm_openspiel.kernels.treeplexes import Treeplexes


def _of_the_whole(name: str) -> Any:
    return property(operator.attrgetter(f"whole.{name}"))


def with_fixed(whole: SequenceForm, decisions: list[Fixed]) -> SequenceForm:
    if not decisions:
        return whole
    facts: Any = {name: getattr(whole, name) for name in ("handle", "scale", "histories", "notes")}
    return FixedForm(**facts, cyclic=whole.cyclic, whole=whole, decisions=decisions)


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class FixedForm(SequenceForm):
    """Its arrays are made when first asked for, which a run in pieces never does."""

    treeplexes: Treeplexes = dataclasses.field(init=False)
    index: Index = dataclasses.field(init=False)
    payoffs: Payoffs = dataclasses.field(init=False)
    whole: SequenceForm = dataclasses.field(kw_only=True)
    decisions: list[Fixed] = dataclasses.field(kw_only=True)

    players = _of_the_whole("players")
    perfect_recall = _of_the_whole("perfect_recall")
    information_sets = _of_the_whole("information_sets")
    walk_cost = _of_the_whole("walk_cost")
    is_large = _of_the_whole("is_large")
    title = _of_the_whole("title")

    def __getattr__(self, name: str) -> Any:
        if name in ("treeplexes", "payoffs"):
            return getattr(self._free, name)
        if name == "index":
            return _FreeIndex(self.whole, self._free)
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")

    @functools.cached_property
    def _free(self) -> FreeGame:
        whole = self.whole
        given = np.full(sum(whole.shape), np.nan)
        for history, probabilities in self.decisions:
            sequences = whole.index.sequences_at(whole.handle.state_after(history))
            if not np.isnan(earlier := given[sequences]).all() and (earlier != probabilities).any():
                raise GameError(f"The decision after {history} is fixed in two different ways.")
            given[sequences] = probabilities
        copy_ties(whole.treeplexes, given)
        return free_game(whole, given)

    # Between this game and the whole one.

    @property
    def fixed_sets(self) -> int:
        return len(self.decisions)

    @property
    def unfixed(self) -> SequenceForm:
        return self.whole

    def free_part(self, behaviour: Floats) -> Floats:
        part, is_free = np.ones(sum(self.shape)), np.isnan(self._free.given)
        part[self._free.sources[is_free]] = behaviour[is_free]
        return part

    def completed(self, profile: Profile) -> Profile:
        if profile.form is not self:
            return profile
        return FlatProfile(self.whole, self._free.lifted(profile.filled().behaviour))

    def policy(self, behaviour: Floats) -> Any:
        return self.whole.policy(self._free.lifted(behaviour))

    def strategies_of(self, behaviour: Floats) -> tuple[Floats, ...]:
        return self.whole.strategies_of(self._free.lifted(behaviour))

    def by_action(self, regrets: Floats) -> Floats:
        raise GameError("A run with fixed decisions has no regrets for the whole game.")

    @property
    def table(self) -> Table:
        raise GameError("Only the game without fixed decisions has a table.")

    def normal_form_class(self) -> Any:
        raise GameError("Decisions can be fixed only in the sequence form.")

    # Solving.

    @functools.cached_property
    def pieces(self) -> Pieces | None:
        return self.whole.pieces and self.whole.pieces.fixing(self.decisions)

    def at(self, site: Site) -> SequenceForm:
        return with_fixed(self.whole.at(site), self.decisions)

    def cut(self) -> Pieces:
        return self.pieces or self.whole.cut().fixing(self.decisions)

    @property
    def rule(self) -> Mapping[str, float] | None:
        """A family's rule is for a few digits."""
        return self.whole.rule if self.default_targets(1) else None

    def default_targets(self, iterations: int) -> Targets | None:
        return self.whole.default_targets(iterations)

    @property
    def openspiel_can_walk(self) -> bool:
        return False  # Its best responses would change the fixed decisions too.

    def in_proportion(self, amount: float) -> str:
        return self.whole.in_proportion(amount)

    # Saving.

    @functools.cached_property
    def fingerprint(self) -> str:
        text = json.dumps([self.whole.fingerprint, self.decisions])
        return hashlib.sha256(text.encode()).hexdigest()

    def pack(self) -> tuple[Header, Arrays]:
        header, arrays = self.whole.pack()
        return header | {"fixed": [list(decision) for decision in self.decisions]}, arrays

    def resumed_in(self, given: SequenceForm) -> SequenceForm | None:
        whole = self.whole.resumed_in(given)
        return whole and with_fixed(whole, self.decisions)


@dataclasses.dataclass(frozen=True)
class _FreeIndex(Index):
    """A fixed decision is like a forced move: each action has its player's empty sequence."""

    whole: SequenceForm
    free: FreeGame

    def count(self, player: int) -> int:
        return self.whole.index.count(player)

    def sequences_at(self, state: Any) -> Ints | None:
        sequences = self.whole.index.sequences_at(state)
        return None if sequences is None else self._own(sequences, state.current_player())

    def decisions(self, player: int) -> Iterator[Decision]:
        for decision in self.whole.index.decisions(player):
            yield decision._replace(sequences=self._own(decision.sequences, player))

    def tensor_runs(self, player: int) -> None:
        """Networks are asked in the whole game."""

    def stored_order(self) -> Ints:
        """That of the whole game, without the fixed moves."""
        sources, given = map(self.whole.stored, (self.free.sources, self.free.given))
        return sources[np.isnan(given)]

    def _own(self, sequences: Ints, player: int) -> Ints:
        is_free, empty = np.isnan(self.free.given[sequences]), self.free.treeplexes[player].stop - 1
        return np.where(is_free, self.free.sources[sequences], empty)
