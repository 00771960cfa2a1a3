"""Refuses numbers that are not probabilities."""

from collections.abc import Callable

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.errors import GameError

_BELOW_ZERO = 1e-9
_BESIDE_ONE = 1e-5  # A network's float32 must pass.


def normalised(probabilities: Floats, starts: Ints, key_of: Callable[[int], str]) -> Floats:
    """Checks the probabilities of several information sets, which lie end to end."""
    if len(probabilities) == 0:
        return probabilities
    sound = np.where(probabilities >= -_BELOW_ZERO, np.maximum(probabilities, 0.0), np.nan)
    totals = np.add.reduceat(sound, starts[:-1])
    if len(wrong := np.flatnonzero(~(np.abs(totals - 1) <= _BESIDE_ONE))):
        row = probabilities[starts[wrong[0]] : starts[wrong[0] + 1]]
        raise GameError(
            f"The policy's probabilities for the legal actions at {key_of(int(wrong[0]))!r} must "
            f"be at least 0 and sum to 1; got {row[:10].tolist()}."
        )
    return sound / np.repeat(totals, np.diff(starts))
