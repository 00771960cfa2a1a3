"""Policies for games that were built without a walk."""

import functools
import weakref
from collections.abc import Callable
from typing import Any

import pyspiel

from rm_openspiel import markup
from rm_openspiel.arrays import Floats
from rm_openspiel.forms.infosets import InfoSets
from rm_openspiel.forms.profile import Profile
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.pickling import Pickled, pickled
from rm_openspiel.policies.probabilities import missing_state
from rm_openspiel.policies.tabular import GamePolicy

_QUICK_TABLE = 200_000  # information sets

_Pairs = list[tuple[int, float]]


class ComputedPolicy(GamePolicy):
    """Finds a state's probabilities by arithmetic.

    The table is made only when something asks for it, and from then on it is what counts.
    """

    def __init__(self, profile: Profile) -> None:
        self._profile = profile
        self._form = form = profile.form
        self._handle, self._names = form.handle, None
        self.player_ids = list(range(form.players))

    @property
    def _infosets(self) -> InfoSets:  # type: ignore[override]
        return self._form.infosets.in_openspiel_order[0]

    @property
    def _slots(self) -> Any:
        return self._form.table.slots[self._form.infosets.in_openspiel_order[1]]

    @functools.cached_property
    def action_probability_array(self) -> Floats:  # type: ignore[override]
        slots = self._slots  # It refuses a table that is too large, before anything is lifted.
        return self._array_of(self._profile.behaviour[slots])

    @property
    def _has_table(self) -> bool:
        return "action_probability_array" in vars(self)

    def action_probabilities(self, state: pyspiel.State, player_id: int | None = None) -> Any:
        actions = state.legal_actions() if player_id is None else state.legal_actions(player_id)
        if not actions:
            return {0: 1.0}  # As `TabularPolicy` answers a player who is not to move.
        in_turn = self._handle.in_turn(state, player_id)
        if (probabilities := self._profile.probabilities_at(in_turn)) is None:
            return dict.fromkeys(actions, 1 / len(actions))  # A hand that is not in the range.
        if self._has_table:
            return super().action_probabilities(state, player_id)
        return dict(zip(actions, probabilities.tolist(), strict=True))

    def behaviour_on(self, form: SequenceForm) -> Floats | None:
        as_built = not self._has_table and form.fingerprint == self._form.fingerprint
        return self._profile.behaviour if as_built else None

    def in_pieces_of(self, form: SequenceForm) -> Profile | None:
        return None if self._has_table else self._profile.in_pieces_of(form)

    def _in_cpp(self) -> pyspiel.Policy:
        if self._has_table or self._form.information_sets <= _QUICK_TABLE:
            return super()._in_cpp()
        return self._off_table

    @functools.cached_property
    def _off_table(self) -> pyspiel.Policy:
        return _AskedFromCpp(self._answer_cpp)

    def _answer_cpp(self, state: pyspiel.State | str, player: int | None) -> _Pairs:
        """A state is answered by arithmetic. An information-state string needs the table."""
        try:
            if not isinstance(state, str):
                return list(self.action_probabilities(state, player).items())
            row = self.state_lookup[state]
        except LookupError as error:
            key = state if isinstance(state, str) else state.information_state_string()
            raise missing_state(key, self._handle.name) from error
        actions = self._infosets.actions[self._infosets.entries(row)].tolist()
        probabilities = self.action_probability_array[row].tolist()
        return [(action, probabilities[action]) for action in actions]

    def _repr_html_(self) -> str:
        if self._has_table or not (report := self._form.report({})):
            return super()._repr_html_()
        return markup.paragraphs([f"Policy for {self._handle.name}"]) + report.html(self._profile)

    def __copy__(self, copy_action_probability_array: bool = True) -> "ComputedPolicy":
        twin = ComputedPolicy(self._profile)
        if self._has_table:
            twin.action_probability_array = self.action_probability_array.copy()
        return twin

    def __reduce__(self) -> Pickled:
        call = pickled("factored policy", form=self._form, **self._profile.stored())
        table = (
            {"action_probability_array": self.action_probability_array} if self._has_table else {}
        )
        return *call, table


class _AskedFromCpp(pyspiel.Policy):
    """A C++ policy that calls a method of ours."""

    def __init__(self, answer: Callable[[Any, int | None], _Pairs]) -> None:
        super().__init__()
        # The policy owns this object through C++, where a cycle would never be collected.
        self._answer: Any = weakref.WeakMethod(answer)

    def get_state_policy(self, state: pyspiel.State | str, player: int | None = None) -> Any:
        return self._answer()(state, player)
