"""The one thing that an update rule asks of payoffs, however they are stored."""

from collections.abc import Callable
from typing import Any

from numba.extending import overload

from rm_openspiel.arrays import Floats
from rm_openspiel.kernels.jit import LINKED, Function
from rm_openspiel.kernels.trees import Trees


def multiply(operator: Any, trees: Trees, player: int, plan: Floats, out: Floats) -> None:
    """Writes what each sequence of `player` earns at once against the others' plans.

    `plan` and `out` stack all players. All of the player's part of `out` is overwritten, the
    empty sequence included, and nothing else. The product is linear in each other plan.
    """
    raise NotImplementedError("Only kernels can multiply.")


def product_of(kind: type) -> Callable[[Function], Function]:
    """Makes a function the `multiply` of one kind of operator, which is a `NamedTuple`.

    Kernels are compiled for each kind apart, so one kind costs the others nothing.
    """

    def register(function: Function) -> Function:
        @overload(multiply, jit_options=LINKED, strict=False)
        def choose(operator, trees, player, plan, out) -> Any:  # type: ignore[no-untyped-def]
            return function if getattr(operator, "instance_class", None) is kind else None

        return function

    return register
