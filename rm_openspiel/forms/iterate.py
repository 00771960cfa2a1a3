"""A measured strategy profile."""

from typing import NamedTuple

from rm_openspiel.arrays import Floats


class Iterate(NamedTuple):
    """Figures are by our own best response, in the game's payoffs."""

    behaviour: Floats
    exploitability: float
    value: float  # player 0's
    kind: str  # "last", "average", "linear program" or "linear system"
