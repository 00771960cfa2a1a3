"""Loads a game string from OpenSpiel's registry, and explains what is wrong with one."""

import importlib
import os
from collections.abc import Callable
from typing import Any

import pyspiel

from rm_openspiel.errors import GameError, shortened, unknown_name
from rm_openspiel.spiel.failures import explained, stderr_held_back

PAPER_GOOFSPIEL = (
    "goofspiel(num_cards=4,imp_info=True,points_order=descending,returns_type=point_difference)"
)

_LONG_VALUE = 100  # characters; too many for a title
# Each hears a game's name, its parameters, and the string that is being loaded if there is one.
PARAMETER_CHECKS: list[Callable[[str, dict[str, Any], str], None]] = []


def load_registered(spec: str) -> pyspiel.Game:
    spec = spec.strip()
    if not spec:
        raise GameError("The game's name is empty. Try 'kuhn_poker'.")
    if spec.count("(") != spec.count(")") or ("(" in spec and not spec.endswith(")")):
        raise GameError(
            f"The brackets in {shortened(spec)!r} do not match. Write name(key=value,...)."
        )
    with stderr_held_back(), explained(f"load {shortened(spec)!r}"):
        parameters = _checked(pyspiel.game_parameters_from_string(spec))
        name = parameters.pop("name")
        check_parameters(name, parameters, spec)
        return pyspiel.load_game(name, parameters)


def check_parameters(name: str, parameters: dict[str, Any], spec: str = "") -> None:
    """Lets the families refuse what would crash OpenSpiel, here or in a game that is wrapped."""
    for check in PARAMETER_CHECKS:
        check(name, parameters, spec)
    for inner in parameters.values():
        if isinstance(inner, dict):
            check_parameters(inner.get("name", ""), inner, spec)


def title_of(spec: str) -> str:
    """A game's name for a reader: "Leduc Poker", or a file's name without its folder."""
    name, _, rest = spec.partition("(")
    kind = next((kind for kind in pyspiel.registered_games() if kind.short_name == name), None)
    if kind is None:
        return os.path.basename(spec)
    given = pyspiel.game_parameters_from_string(spec) if rest else {}
    details = [
        f"{key.replace('_', ' ')} {title_of(value['name']) if isinstance(value, dict) else value}"
        for key, value in given.items()
        if value != kind.parameter_specification.get(key, value) and len(str(value)) < _LONG_VALUE
    ]
    return f"{kind.long_name} ({', '.join(details)})" if details else kind.long_name


def _checked(parameters: dict[str, Any]) -> dict[str, Any]:
    """Checks the names in a parsed game string, and forgives spaces around them."""
    given = {key.strip(): value for key, value in parameters.items()}
    name = str(given.pop("name", "")).strip()
    if name not in pyspiel.registered_names():
        importlib.import_module("open_spiel.python.games")  # Registers the Python games.
    types = {game.short_name: game for game in pyspiel.registered_games()}
    if name not in types:
        raise unknown_name("game", name, types)

    defaults = types[name].parameter_specification
    for key, value in given.items():
        if "," in key or key.endswith(")"):  # What follows a stray comma is parsed as a key.
            raise GameError(
                f"Cannot read {shortened(key)!r} in {name}. A comma ends a parameter, so write "
                "key=value, with spaces between a list's items and a point in a fraction."
            )
        if key not in defaults:
            raise unknown_name(f"{name} parameter", key, defaults)
        if isinstance(value, dict):
            given[key] = _checked(value)
        elif isinstance(defaults[key], dict):
            given[key] = _checked({"name": value})
        elif type(value) is int and type(defaults[key]) in (float, str):
            given[key] = type(defaults[key])(value)
    return {"name": name, **given}
