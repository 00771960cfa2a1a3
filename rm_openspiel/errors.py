"""The error for bad input, and helpers that word it."""

import difflib
import math
import numbers
import re
from collections.abc import Iterable
from typing import Any


class GameError(ValueError):
    """Bad input. The message names the cause and what to do about it.

    >>> import rm_openspiel as rm
    >>> try:
    ...     rm.solve("kuhn_poker", max_iterations=-1)
    ... except rm.GameError as error:
    ...     print(error)
    The iteration limit must be a whole number, 0 or more; got -1.
    """


class GameWarning(UserWarning):
    """A result stands, but needs an explanation.

    >>> import rm_openspiel as rm
    >>> import warnings
    >>> with warnings.catch_warnings(record=True, action="always", category=rm.GameWarning) as seen:
    ...     result = rm.solve("kuhn_poker", max_iterations=1)
    >>> print(seen[0].message)  # doctest: +ELLIPSIS
    Stopped short of the target ...
    """


def unknown_name(kind: str, name: object, known: Iterable[str]) -> GameError:
    """An error that suggests the nearest known name, and lists them all if they are few."""
    choices = sorted(known)
    message = f"Unknown {kind} {shortened(repr(name))}."
    if nearest := difflib.get_close_matches(str(name).lower(), choices, n=1, cutoff=0.5):
        message += f" Did you mean {nearest[0]!r}?"
    if 0 < len(choices) <= 24:
        message += f" Choose from: {', '.join(choices)}."
    return GameError(message)


def require_count(name: str, value: Any, minimum: int = 0) -> int:
    """Returns `value` as an int. Whole floats such as 1e5 are welcome."""
    if not _is_number(value) or value % 1 != 0 or value < minimum:
        raise GameError(f"{name} must be a whole number, {minimum} or more; got {value!r}.")
    return int(value)


def require_amount(name: str, value: Any) -> float:
    """Returns `value` as a float that is finite and not negative."""
    if not _is_number(value) or not 0 <= value < math.inf:
        raise GameError(f"{name} must be a finite number, 0 or more; got {value!r}.")
    return float(value)


def _is_number(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def approximately(log_count: float) -> str:
    """Words a count, given as its natural logarithm because it may overflow a float."""
    digits = log_count / math.log(10)
    if digits < 9:
        return f"{round(math.exp(log_count)):,}"
    return f"{10 ** (digits % 1):.1f}e{int(digits)}"


def shortened(game: str) -> str:
    """A game string fit for a message or a title: long values are cut, and then the middle."""
    game = re.sub(r"=([^=,()]{24})[^=,()]{40,}", r"=\1…", game)
    return game if len(game) <= 300 else f"{game[:200]}…{game[-99:]}"
