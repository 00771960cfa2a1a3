"""From a poker decision to its sequences, however those are laid out."""

import abc
from typing import Any

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.errors import GameError
from rm_openspiel.games.poker.betting_tree import BettingTree
from rm_openspiel.games.poker.dealing import Dealing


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

    def probabilities(self, vector: Floats, number: int, cards: list[int], hands: Any) -> Floats:
        return vector[self.sequences(number, cards, hands)]

    def hands_on(self, player: int, cards: list[int]) -> Ints:
        return np.flatnonzero(self.holds(player, cards, slice(None)))

    def place_of(self, state: Any) -> tuple[int, list[int], int] | None:
        """The node, the cards and the hand of the player to move; None if chance rules that out."""
        if state.current_player() < 0:
            raise GameError(f"No player is to move after [{state.history_str()}].")
        _, cards, number = self.tree.follow(self.dealing, history := state.history())
        hand = self.dealing.hand_in(history, player := self.nodes[number].player)
        return (number, cards, hand) if self.holds(player, cards, hand) else None
