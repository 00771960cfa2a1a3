"""Two-player Liar's dice, without a walk."""

from rm_openspiel.games.dice.family import LiarsDice

__all__ = ["LiarsDice"]
