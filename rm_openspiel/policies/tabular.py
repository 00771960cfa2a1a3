"""Our strategies as OpenSpiel policies."""

import functools
import itertools
from typing import Any

import numpy as np
import pyspiel
from open_spiel.python.policy import TabularPolicy

from rm_openspiel.arrays import Floats
from rm_openspiel.forms.infosets import InfoSets
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.limits import require_dense_fits
from rm_openspiel.pickling import Pickled, pickled
from rm_openspiel.spiel.handle import GameHandle
from rm_openspiel.spiel.keys import with_player


class GamePolicy(TabularPolicy):
    """A `TabularPolicy` that is built without walking the game.

    For a game with simultaneous moves it is keyed on the turn-based version, and answers
    `action_probabilities(state, player)` on the original as well. If two players have
    an information-state string in common, every key starts with `Player N: `.

    >>> import rm_openspiel as rm
    >>> policy = rm.solve("kuhn_poker").policy
    >>> state = policy.game.new_initial_state()
    >>> for action in 0, 2, 1:  # Player 0 gets the jack, player 1 the king, and player 0 bets.
    ...     state.apply_action(action)
    >>> print(f"{policy.action_probabilities(state)[1]:.3f}")  # The king calls.
    1.000
    """

    _native: Any = None
    _native_entries: Floats

    def __init__(
        self, handle: GameHandle, infosets: InfoSets, probabilities: Floats, names: list[str] | None
    ) -> None:
        # The base constructor is skipped on purpose: it visits every history.
        self._handle, self._infosets, self._names = handle, infosets, names
        self.player_ids = list(range(handle.players))
        self.action_probability_array = self._array_of(probabilities)

    def _array_of(self, probabilities: Floats) -> Floats:
        infosets = self._infosets
        shape = len(infosets), max(self._handle.num_actions, infosets.actions.max(initial=-1) + 1)
        require_dense_fits("OpenSpiel's policy table", shape, "Use the strategies instead.")
        array = np.zeros(shape)
        array[infosets.owners, infosets.actions] = probabilities
        return array

    @functools.cached_property
    def game(self) -> pyspiel.Game:
        return self._handle.game

    @functools.cached_property
    def game_type(self) -> pyspiel.GameType:
        return self.game.get_type()

    @functools.cached_property
    def state_lookup(self) -> dict[str, int]:
        keys = self._infosets.keys
        if self._infosets.keys_collide:
            keys = list(map(with_player, keys, self._infosets.players.tolist()))
        return dict(zip(keys, range(len(keys)), strict=True))

    @functools.cached_property
    def states_per_player(self) -> list[list[str]]:
        keys, players = list(self.state_lookup), self._infosets.players
        cuts = np.searchsorted(players, range(len(self.player_ids) + 1))
        return [keys[start:stop] for start, stop in itertools.pairwise(cuts)]

    @functools.cached_property
    def legal_actions_mask(self) -> Any:
        mask = np.zeros(self.action_probability_array.shape, np.int64)
        mask[self._infosets.owners, self._infosets.actions] = 1
        return mask

    @functools.cached_property
    def states(self) -> list[pyspiel.State]:
        histories = map(self._infosets.history, range(len(self._infosets)))
        return [self._handle.state_after(history) for history in histories]

    @functools.cached_property
    def state_in(self) -> Any:
        if self.game_type.provides_information_state_tensor:
            return np.array([state.information_state_tensor() for state in self.states])
        if self.game_type.provides_observation_tensor:
            return np.array([state.observation_tensor() for state in self.states])
        return None

    @functools.cached_property
    def _random_state(self) -> np.random.RandomState:
        return np.random.RandomState()

    def _state_key(self, state: pyspiel.State, player: int | None) -> str:
        player = state.current_player() if player is None else player
        key = self._handle.key(state, player)
        return with_player(key, player) if self._infosets.keys_collide else key

    def action_names(self, row: int) -> list[str]:
        """The names of the legal actions in one row of the table."""
        if self._names is not None:
            return self._names[self._infosets.entries(row)]
        return self._handle.action_names(self._infosets.history(row))

    def is_for(self, handle: GameHandle) -> bool:
        """Whether the policy was made for this very tree, and so numbers its actions alike."""
        return handle.fingerprint is not None and handle.fingerprint == self._handle.fingerprint

    def behaviour_on(self, form: SequenceForm) -> Floats | None:
        """The policy on a form's sequences, if that is known without reading the table."""
        return None

    def to_dict(self) -> dict[str, list[tuple[int, float]]]:
        """Lists only the legal actions, as OpenSpiel's C++ evaluators require."""
        pairs = list(zip(self._infosets.actions.tolist(), self._entries().tolist(), strict=True))
        spans = itertools.pairwise(self._infosets.action_starts.tolist())
        return {key: pairs[a:b] for key, (a, b) in zip(self.state_lookup, spans, strict=True)}

    def _entries(self) -> Floats:
        """The probability of every legal action, as the array now has it."""
        array = np.asarray(self.action_probability_array, np.float64)
        return array[self._infosets.owners, self._infosets.actions]

    def _pybind11_conduit_v1_(self, *request: object) -> object:
        """Hands pyspiel's C++ functions a policy of their own kind, brought up to date.

        pybind11 calls this on any argument that it does not know, so the table is made only if
        it is needed. It is updated in place, because a bot may still point to it.
        """
        return self._in_cpp()._pybind11_conduit_v1_(*request)  # pybind11's protocol

    def _in_cpp(self) -> pyspiel.Policy:
        entries = self._entries()
        if self._native is None:
            self._native = pyspiel.PartialTabularPolicy(self.to_dict(), self._off_table)
        elif not np.array_equal(entries, self._native_entries):
            for key, pairs in self.to_dict().items():
                self._native.set_state_policy(key, pairs)
        self._native_entries = entries
        return self._native

    @property
    def _off_table(self) -> pyspiel.Policy:
        """What C++ asks about a state that the table lacks. Its default would play uniformly."""
        return pyspiel.TabularPolicy({})

    def __copy__(self, copy_action_probability_array: bool = True) -> "GamePolicy":
        twin: GamePolicy = object.__new__(type(self))
        twin.__dict__.update(self.__dict__, _native=None)
        if copy_action_probability_array:
            twin.action_probability_array = self.action_probability_array.copy()
        return twin

    def __reduce__(self) -> Pickled:
        parts = {"handle": self._handle, "infosets": self._infosets, "names": self._names}
        return pickled("policy", probabilities=self._entries(), **parts)
