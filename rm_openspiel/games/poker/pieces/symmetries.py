"""The exchanges of suits that pieces may still merge, when not all of the game's apply."""

from rm_openspiel.arrays import Ints, require
from rm_openspiel.games.poker.dealing import Dealing
from rm_openspiel.games.poker.lookup import Place
from rm_openspiel.games.poker.pieces.boards import masks_by_street
from rm_openspiel.games.poker.symmetry import Swap, swapped, swaps_of


def swaps_that_keep(
    swaps: list[Swap], dealt: list[int], places: list[Place], given: list[list[float]]
) -> list[Swap]:
    """Those that take every fixed decision to one that is fixed alike."""
    fixed = {
        (number, masks_by_street(dealt, cards), hand): probabilities
        for (number, cards, hand), probabilities in zip(places, given, strict=True)
    }

    def keeps(swap: Swap) -> bool:
        return all(
            fixed.get((number, tuple(swapped(m, swap.suits) for m in masks), int(swap.hands[hand])))
            == probabilities
            for (number, masks, hand), probabilities in fixed.items()
        )

    return list(filter(keeps, swaps))


def swaps_among(dealing: Dealing, symmetries: Ints) -> list[Swap]:
    """A file's are checked, since kernels trust them to be a group of the game's."""
    wanted = set(map(tuple, symmetries.tolist()))
    swaps = [swap for swap in swaps_of(dealing) if swap.suits in wanted]
    require(0 < len(swaps) == len(wanted), "symmetries")
    require({tuple(a[s] for s in b) for a in wanted for b in wanted} == wanted, "symmetries")
    return swaps
