"""The OpenSpiel game behind a form, and how its information sets are named."""

import functools
import threading
from collections.abc import Callable, Iterable

import pyspiel

from rm_openspiel.errors import GameError, shortened
from rm_openspiel.limits import PYTHON_GAME_SLOWNESS
from rm_openspiel.pickling import Pickled, Record, pickled
from rm_openspiel.spiel.failures import explained, stderr_held_back
from rm_openspiel.spiel.game_source import LiveGame, is_native, spec_of
from rm_openspiel.spiel.keys import turn_prefix
from rm_openspiel.spiel.registry import check_parameters

_Type = pyspiel.GameType
FACTS = ("num_actions", "simultaneous", "keyed_by_history")  # what looking up a state needs


class GameHandle:
    """A game, built only when something needs it. Solving never does."""

    def __init__(
        self,
        name: str,
        build: Callable[[], pyspiel.Game],
        *,
        num_actions: int,
        simultaneous: bool,
        keyed_by_history: bool = False,
        slowness: int = 1,
        fingerprint: str | None = None,
        histories: int = 0,
        players: int = 2,
    ) -> None:
        self.spec = name  # a game string or a path, in full
        self.name = shortened(name)
        self.build = build
        self.players, self.num_actions = players, num_actions
        self.simultaneous = simultaneous
        # Under perfect information, histories stand in for missing information-state strings.
        self.keyed_by_history = keyed_by_history
        self.slowness = slowness  # the rough cost of a history, where a C++ game's is 1
        # What the walk found, to check a rebuilt game against.
        self.fingerprint, self.histories = fingerprint, histories

    @classmethod
    def of(
        cls, game: pyspiel.Game, name: str | None = None, loaded_from: str | None = None
    ) -> "GameHandle":
        """Wraps a game, refusing the kinds that cannot be walked."""
        _require_supported(game)
        kind, spec = game.get_type(), spec_of(game, loaded_from)
        return cls(
            name or spec.removesuffix("()"),
            LiveGame(game, spec),
            num_actions=game.num_distinct_actions(),
            simultaneous=kind.dynamics == _Type.Dynamics.SIMULTANEOUS,
            keyed_by_history=not kind.provides_information_state_string,
            slowness=1 if is_native(game) else PYTHON_GAME_SLOWNESS,
            players=game.num_players(),
        )

    def record(self) -> Record:
        """What builds the game again, and what it is then checked against."""
        names = *FACTS, "slowness", "fingerprint", "histories", "players"
        source = getattr(self.build, "source", self.build)
        return {name: getattr(self, name) for name in names} | {"name": self.spec, "source": source}

    def __reduce__(self) -> Pickled:
        return pickled("game", record=self.record())

    def __deepcopy__(self, _: object) -> "GameHandle":
        return self  # A copy of a game is not always the same game.

    @property
    def native(self) -> bool:
        """Whether no Python code runs when the game is played."""
        return self.slowness == 1

    @property
    def learns(self) -> bool:
        """Whether playing is known to change the game: `add_noise` draws on a first visit."""
        return "add_noise(" in self.spec

    @property
    def can_fork(self) -> bool:
        """A fork loses all other threads, for which a Python game might then wait for ever."""
        return self.native or threading.active_count() == 1

    @functools.cached_property
    def original(self) -> pyspiel.Game:
        return self.build()

    @functools.cached_property
    def game(self) -> pyspiel.Game:
        """The game with its simultaneous moves taken in turn."""
        if not self.simultaneous:
            return self.original
        with stderr_held_back(), explained(f"take the moves of {self.name} in turn"):
            return pyspiel.convert_to_turn_based(self.original)

    def state_after(self, history: Iterable[int]) -> pyspiel.State:
        """Replays a history of the turn-based game."""
        state = self.game.new_initial_state()
        for action in history:
            state.apply_action(action)
        return state

    def action_names(self, history: Iterable[int]) -> list[str]:
        state = self.state_after(history)
        player = state.current_player()
        return [state.action_to_string(player, action) for action in state.legal_actions()]

    def original_state_after(self, history: Iterable[int]) -> pyspiel.State:
        """Replays a turn-based history in the original game, up to any half-made joint move."""
        state, chosen = self.original.new_initial_state(), []
        for action in history:
            if not state.is_simultaneous_node():
                state.apply_action(action)
                continue
            chosen.append(action)
            moves = [bool(state.legal_actions(player)) for player in range(self.players)]
            if len(chosen) == sum(moves):
                state.apply_actions([chosen.pop(0) if moving else 0 for moving in moves])
        return state

    def in_turn(self, state: pyspiel.State, player: int | None) -> pyspiel.State:
        """For a simultaneous move, a state of the turn-based game where the player is to make it.

        Every player must have had a move at each earlier one.
        """
        if not state.is_simultaneous_node():
            return state
        if player is None:
            raise GameError(f"The players of {self.name} move at once. Say whose move you mean.")
        unseen = [state.legal_actions(earlier)[0] for earlier in range(player)]
        return self.state_after(state.history() + unseen)

    def key(self, state: pyspiel.State, player: int) -> str:
        """Names the player's information set, at a state of either version of the game."""
        is_original = (
            self.simultaneous
            and state.get_game().get_type().dynamics == _Type.Dynamics.SIMULTANEOUS
        )
        if not self.keyed_by_history:
            key: str = state.information_state_string(player)
        elif self.simultaneous and not is_original:
            # The turn-based history would show a player what those before have just chosen.
            return self.key(self.original_state_after(state.history()), player)
        else:
            key = state.history_str()
        return turn_prefix(player) + key if is_original else key


def _require_supported(game: pyspiel.Game) -> None:
    kind = game.get_type()
    name = kind.short_name
    check_parameters(name, game.get_parameters())
    if kind.dynamics == _Type.Dynamics.MEAN_FIELD:
        raise GameError(f"{name} is a mean-field game, which has no tree of histories to solve.")
    if kind.chance_mode == _Type.ChanceMode.SAMPLED_STOCHASTIC:
        raise GameError(
            f"{name} samples its chance events instead of listing them, so its tree cannot be "
            "walked. Use a version with explicit chance outcomes, or a sampling solver."
        )
    hides_information = kind.information == _Type.Information.IMPERFECT_INFORMATION
    if hides_information and not kind.provides_information_state_string:
        raise GameError(
            f"{name} hides information but has no information-state strings, so what each "
            "player knows is undefined. The game must implement information_state_string."
        )
