"""How to build a game again in another process. Not every OpenSpiel game can be pickled."""

import dataclasses
import functools
from collections.abc import Iterator
from typing import NamedTuple

import pyspiel

from rm_openspiel.adapters.registry import load_registered
from rm_openspiel.adapters.spiel_errors import explained, stderr_held_back
from rm_openspiel.errors import GameError
from rm_openspiel.formats.efg import Chance, Leaf, Move, Node, efg_text


class GameSource(NamedTuple):
    """A game string, or the text of a tree. Calling it builds the game."""

    name: str
    efg: str | None = None

    def __call__(self) -> pyspiel.Game:
        if self.efg is not None:
            with stderr_held_back(), explained("load the tree"):
                return pyspiel.load_efg_game(self.efg)
        try:
            return load_registered(self.name)
        except GameError as error:
            raise GameError(
                f"The game {self.name} cannot be built again here. Pass the game itself, or if "
                f"it is written in Python, register it first. ({error})"
            ) from error


@dataclasses.dataclass(frozen=True)
class LiveGame:
    """A game that is at hand. It is pickled as its source."""

    game: pyspiel.Game

    def __call__(self) -> pyspiel.Game:
        return self.game

    @functools.cached_property
    def source(self) -> GameSource:
        is_tree = self.game.get_type().short_name == "efg_game"
        return GameSource(str(self.game), efg_text(_nodes(self.game)) if is_tree else None)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return GameSource, tuple(self.source)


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
