"""Checks a poker game's parameters, before OpenSpiel loads or plays it."""

import re
from typing import Any

from rm_openspiel.errors import GameError
from rm_openspiel.games.poker.crashes import require_playable
from rm_openspiel.games.poker.endgame.doubts import warn_of_input
from rm_openspiel.games.poker.endgame.rules import (
    DEFAULTS,
    OPTIONAL,
    STAND_INS,
    rules_of,
    with_defaults,
)


def check_parameters(name: str, parameters: dict[str, Any], spec: str) -> None:
    """`spec` is the string that is being loaded, if any."""
    if name.removeprefix("rnr_") == "universal_poker":  # That wrapper takes on the parameters.
        require_playable(parameters)
    elif name == "rm_holdem" and spec:
        _require_clear_amounts(parameters)
        _warn_if_typed(with_defaults(parameters), spec)


def _require_clear_amounts(parameters: dict[str, Any]) -> None:
    for name, stand_in in STAND_INS.items():
        if isinstance(parameters.get(name), float):
            raise GameError(
                f"In a game string, {name} is a whole number. For fractions, write "
                "starting_pot=5.5 and effective_stack=97.5, which is the chips behind."
            )
        if stand_in in parameters and (name in parameters or not parameters[stand_in]):
            raise GameError(f"Give either {name} or {stand_in}, and make it above 0.")


def _warn_if_typed(given: dict[str, Any], spec: str) -> None:
    # A game's own string has every parameter, in order. It was questioned when first made.
    own = ",".join(f"{re.escape(key)}=[^,]*" for key in sorted(given))
    known = DEFAULTS | OPTIONAL
    if not re.search(own, spec) and all(type(given[key]) is type(known.get(key)) for key in given):
        warn_of_input(rules_of(given), [given["range0"], given["range1"]])
