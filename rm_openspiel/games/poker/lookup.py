"""From a poker decision to its sequences, however those are laid out."""

import abc
from typing import Any

import numpy as np

from rm_openspiel.arrays import Ints
from rm_openspiel.errors import GameError
from rm_openspiel.games.poker.betting_tree import BettingTree
from rm_openspiel.games.poker.dealing import Dealing

Place = tuple[int, list[int], int]  # a node, the cards dealt, and the hand of the player to move


class Lookup(abc.ABC):
    """`cards` are those dealt since the start, up to the end of a street."""

    def __init__(self, dealing: Dealing, tree: BettingTree) -> None:
        self.dealing, self.tree, self.nodes = dealing, tree, tree.nodes

    @abc.abstractmethod
    def holds(self, player: int, cards: list[int], hands: Any) -> Any:
        """Whether chance can give the player each of these hands."""

    @abc.abstractmethod
    def sequences(self, number: int, cards: list[int], hands: Any) -> Ints:
        """A node's, for one hand or several, with the actions on the last axis."""

    def hands_on(self, player: int, cards: list[int]) -> Ints:
        return np.flatnonzero(self.holds(player, cards, slice(None)))

    def place_after(self, history: list[int]) -> Place:
        _, cards, number = self.tree.follow(self.dealing, history)
        return number, cards, self.dealing.hand_in(history, self.nodes[number].player)

    def place_of(self, state: Any) -> Place | None:
        """None if chance rules the state out."""
        if (player := state.current_player()) < 0:
            raise GameError(f"No player is to move after [{state.history_str()}].")
        place = self.place_after(state.history())
        return place if self.holds(player, *place[1:]) else None
