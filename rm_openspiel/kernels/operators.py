"""The one thing that an update rule asks of payoffs, however they are stored."""

from typing import Any

from rm_openspiel.arrays import Floats
from rm_openspiel.kernels.treeplexes import Treeplexes


def multiply(operator: Any, treeplexes: Treeplexes, player: int, plan: Floats, out: Floats) -> None:
    """Writes what each sequence of `player` earns at once against the others' plans.

    `plan` and `out` stack all players. All of the player's part of `out` is overwritten, the
    empty sequence included, and nothing else. The product is linear in each other plan.

    An operator is a `NamedTuple`, and its product is marked `@implements(multiply, its class)`.
    """
    raise NotImplementedError("Only kernels can multiply.")
