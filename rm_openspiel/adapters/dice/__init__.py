"""Two-player Liar's dice, without a walk."""

from rm_openspiel.adapters.dice.blueprints import blueprint

__all__ = ["blueprint"]
