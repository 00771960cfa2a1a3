"""How to build a game again in another process. Not every OpenSpiel game can be pickled."""

import dataclasses
import functools
import re
from collections.abc import Iterator
from typing import NamedTuple

import pyspiel

from rm_openspiel.classes import subclass_named, users_class_name
from rm_openspiel.errors import GameError, shortened
from rm_openspiel.pickling import Pickled, builds, pickled
from rm_openspiel.spiel.efg_text import Chance, Leaf, Move, Node, efg_text
from rm_openspiel.spiel.failures import explained, stderr_held_back
from rm_openspiel.spiel.registry import load_registered


@builds("game source")
class GameSource(NamedTuple):
    """A game string, or the text of a tree. Calling it builds a game, unchecked."""

    spec: str
    efg: str | None = None
    python_class: str | None = None  # The string of a subclass names its parent.

    def __call__(self) -> pyspiel.Game:
        if self.efg is not None:
            with stderr_held_back(), explained("load the tree"):
                return pyspiel.load_efg_game(self.efg)
        if (game := self._from_class()) is not None:
            return game
        try:
            return load_registered(self.spec)
        except GameError as error:
            raise GameError(
                f"The game {shortened(self.spec)} cannot be built again here. Pass the game "
                f"itself, or if it is written in Python, register it first. ({error})"
            ) from error

    def _from_class(self) -> pyspiel.Game | None:
        if (cls := subclass_named(pyspiel.Game, self.python_class)) is None:
            return None
        try:
            parameters = pyspiel.game_parameters_from_string(self.spec)
            del parameters["name"]
            return cls(parameters) if parameters else cls()
        except Exception:  # Its constructor may want anything; the registry may know what.
            return None

    def __reduce__(self) -> Pickled:
        return pickled("game source", **self._asdict())


@dataclasses.dataclass(frozen=True)
class LiveGame:
    """A game that is at hand."""

    game: pyspiel.Game
    spec: str

    def __call__(self) -> pyspiel.Game:
        return self.game

    @functools.cached_property
    def source(self) -> GameSource:
        if self.game.get_type().short_name == "efg_game":
            return GameSource(self.spec, efg_text(_nodes(self.game)))
        cls = type(self.game)
        return GameSource(self.spec, None, None if _is_compiled(cls) else users_class_name(cls))


def spec_of(game: pyspiel.Game, loaded_from: str | None = None) -> str:
    """The string that is likeliest to load the game again. A few games forget their own."""
    spec = str(game)
    if spec.startswith("rnr_") and _is_compiled(type(game)):
        return _restricted_response_spec(game)
    forgot = loaded_from and "=" in loaded_from and "=" not in spec
    return loaded_from.strip() if loaded_from and forgot else spec


def _restricted_response_spec(game: pyspiel.Game) -> str:
    """Chance first decides, with probability `p`, whether the fixed player is held to a policy."""
    state = game.new_initial_state()
    probability = state.chance_outcomes()[0][1]
    while state.is_chance_node():
        state.apply_action(max(state.chance_outcomes(), key=lambda outcome: outcome[1])[0])
    fixed = int("[Rnr: " in state.information_state_string(1))
    inner = str(game).removeprefix("rnr_")
    return f"restricted_nash_response(fixed_player={fixed},game={inner},p={probability!r})"


def is_native(game: pyspiel.Game) -> bool:
    """Whether the game, and every game that it wraps, is OpenSpiel's own compiled code."""
    inner = set(re.findall(r"=(\w+)\(", spec_of(game)))
    return _is_compiled(type(game)) and all(map(_names_compiled_game, inner))


def _names_compiled_game(name: str) -> bool:
    kind = next((kind for kind in pyspiel.registered_games() if kind.short_name == name), None)
    if kind is None or not kind.default_loadable:  # Only wrappers are taken on trust.
        return kind is not None and "game" in kind.parameter_specification
    try:
        return _is_compiled(type(load_registered(name)))
    except GameError:
        return False


def _is_compiled(cls: type) -> bool:
    return cls.__module__.startswith("pyspiel")


def _nodes(game: pyspiel.Game) -> Iterator[Node]:
    """The tree of a game from `load_efg_game`, which does not keep its text.

    Action ids follow the order of the text, so that order is restored: a state's string
    starts with its position there.
    """
    stack = [game.new_initial_state()]
    while stack:
        state = stack.pop()
        if state.is_terminal():
            yield Leaf(tuple(state.returns()))
            continue
        children = {action: state.child(action) for action in state.legal_actions()}
        actions = sorted(children, key=lambda action: int(str(children[action]).partition(":")[0]))
        labels = [state.action_to_string(action) for action in actions]
        if state.is_chance_node():
            probabilities = dict(state.chance_outcomes())
            yield Chance(labels, [probabilities[action] for action in actions])
        else:
            _, _, number, name = state.information_state_string().split("-", 3)
            yield Move(state.current_player() + 1, int(number), name, labels)
        stack += [children[action] for action in reversed(actions)]
