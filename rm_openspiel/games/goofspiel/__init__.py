"""Two-player Goofspiel with hidden bids, without a walk."""

from rm_openspiel.games.goofspiel.family import Goofspiel

__all__ = ["Goofspiel"]
