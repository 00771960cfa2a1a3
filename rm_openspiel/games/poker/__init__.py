"""Two-player poker without a walk: `universal_poker`, and the endgames that `holdem` makes."""

from rm_openspiel.games.poker.endgame.arguments import holdem
from rm_openspiel.games.poker.family import Poker

__all__ = ["Poker", "holdem"]
