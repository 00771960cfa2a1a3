"""No-limit hold'em endgames as OpenSpiel games. Importing this registers `rm_holdem`."""

from rm_openspiel.games.poker.checks import check_parameters
from rm_openspiel.games.poker.endgames import endgame, holdem
from rm_openspiel.games.poker.game import HoldemGame

__all__ = ["HoldemGame", "check_parameters", "endgame", "holdem"]
