"""Refuses numbers that are not probabilities."""

import warnings
from collections.abc import Callable

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.errors import GameError, GameWarning

_BELOW_ZERO = 1e-9
_BESIDE_ONE = 1e-5  # A network's float32 must pass.
# Four of each type's rounding steps. Types go by name, which all array libraries share.
_COARSE = {"bfloat16": 2**-5, "float16": 2**-8}


def tolerance_for(dtype: object) -> float:
    """How far from 1 probabilities of this type may sum."""
    if dtype is np.dtype(float):  # NumPy is slow to name a type.
        return _BESIDE_ONE
    return next((_COARSE[name] for name in _COARSE if name in str(dtype)), _BESIDE_ONE)


def missing_state(key: str, game: str) -> GameError:
    return GameError(
        f"The policy has no action probabilities for the information state {key!r}. "
        f"Is it a policy for {game}?"
    )


def warn_of_repeats() -> None:
    warnings.warn(
        "The policy lacks some information-state strings. Each is played like the string that it "
        "has for the same information-state tensor.",
        GameWarning,
        stacklevel=2,
    )


def normalised(
    probabilities: Floats, starts: Ints, key_of: Callable[[int], str], tolerance: float
) -> Floats:
    """Checks the probabilities of several information sets, which lie end to end."""
    if len(probabilities) == 0:
        return probabilities
    sound = np.where(probabilities >= -_BELOW_ZERO, np.maximum(probabilities, 0.0), np.nan)
    totals = np.add.reduceat(sound, starts[:-1])
    if len(wrong := np.flatnonzero(~(np.abs(totals - 1) <= tolerance))):
        row = probabilities[starts[wrong[0]] : starts[wrong[0] + 1]]
        raise GameError(
            f"The policy's probabilities for the legal actions at {key_of(int(wrong[0]))!r} must "
            f"be at least 0 and sum to 1; got {row[:10].tolist()}."
        )
    return sound / np.repeat(totals, np.diff(starts))
