"""Checks a poker game's parameters, before OpenSpiel loads or plays it."""

from typing import Any

from rm_openspiel.games.poker.crashes import require_playable
from rm_openspiel.games.poker.endgame.doubts import warn_of_input
from rm_openspiel.games.poker.endgame.rules import DEFAULTS, rules_of


def check_parameters(name: str, parameters: dict[str, Any], spec: str) -> None:
    """`spec` is the string that is being loaded, if any."""
    if name.removeprefix("rnr_") == "universal_poker":  # That wrapper takes on the parameters.
        require_playable(parameters)
    elif name == "rm_holdem" and spec:
        _warn_if_typed(DEFAULTS | parameters, spec)


def _warn_if_typed(given: dict[str, Any], spec: str) -> None:
    # A game's own string has every parameter, in order. It was questioned when first made.
    own = ",".join(f"{key}={given[key]}" for key in sorted(DEFAULTS))
    if own not in spec and all(type(given[key]) is type(DEFAULTS[key]) for key in DEFAULTS):
        warn_of_input(rules_of(given), [given["range0"], given["range1"]])
