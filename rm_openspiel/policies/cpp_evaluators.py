"""Wraps pyspiel's evaluators, since a policy cannot tell which call it is being passed to.

Unlike a bot, an evaluator keeps a bare pointer to its policy, so something must keep that alive.
And it asks about C++ states, which pyspiel cannot hand to Python, so the policy must be a table.
"""

import functools
import weakref
from collections.abc import Callable, Mapping
from typing import Any

import pyspiel

from rm_openspiel.errors import GameError

_FUNCTIONS = (
    "exploitability",
    "nash_conv",
    "expected_returns",
    "expected_returns_of_deterministic_policies_from_seeds",
)
_METHODS = (
    (pyspiel.TabularBestResponse, "__init__"),
    (pyspiel.TabularBestResponse, "set_policy"),
    (pyspiel.TabularBestResponseMDP, "__init__"),
)
_HELD: weakref.WeakKeyDictionary[Any, list[Any]] = weakref.WeakKeyDictionary()


def wrap_evaluators() -> None:
    for name in _FUNCTIONS:
        function = _with_tables(getattr(pyspiel, name))
        function.__qualname__ = name  # Pickle finds a function by this.
        setattr(pyspiel, name, function)
    for holder, name in _METHODS:
        setattr(holder, name, _keeping_arguments(_with_tables(getattr(holder, name))))


def _with_tables(function: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        given = *arguments, *keywords.values()
        parts = [p for part in given for p in (part if isinstance(part, list | tuple) else [part])]
        tables = [part.action_probability_array for part in parts if hasattr(part, "is_for")]
        try:
            return function(*arguments, **keywords)
        except RuntimeError as error:
            if tables and "non-copyable" in str(error):  # C++ tried to ask Python about a state.
                raise GameError(
                    "The policy's table lacks a state that OpenSpiel's evaluator reached. "
                    "Is it a policy for this game?"
                ) from error
            raise

    return call


def _keeping_arguments(method: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(method)
    def call(holder: Any, *arguments: Any, **keywords: Any) -> None:
        method(holder, *arguments, **keywords)
        given = *arguments, *keywords.values()
        _HELD[holder] = [part for part in given if not isinstance(part, Mapping)]  # C++ copies one.

    return call
