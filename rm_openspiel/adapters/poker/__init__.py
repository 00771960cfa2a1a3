"""Two-player poker without a walk: `universal_poker`, and the games of `holdem`."""

from rm_openspiel.adapters.poker.blueprints import PokerBlueprint, blueprint
from rm_openspiel.adapters.poker.index import PokerIndex
from rm_openspiel.adapters.poker.strategy import HandStrategy, hand_strategy

__all__ = ["HandStrategy", "PokerBlueprint", "PokerIndex", "blueprint", "hand_strategy"]
