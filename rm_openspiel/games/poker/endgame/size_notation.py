"""Reads bet sizes as users give them, and writes them as a game's parameter."""

import math
import numbers
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from rm_openspiel.errors import GameError, require_amount, unknown_name
from rm_openspiel.games.poker.endgame.betting import ALL_IN, STREETS, BetSize, Unit

HUGE_SHARE = 10  # Players seldom bet ten pots, and often 10% of one.
_NONE = "none"
_UNITS = {"%": Unit.POT, "x": Unit.BET, "c": Unit.CHIP}


def read_sizes(name: str, given: Any, streets: Sequence[str]) -> dict[str, tuple[BetSize, ...]]:
    """The `bets` or `raises` of each street that is still to play, in order."""
    if isinstance(given, str) and re.search("[;:]", given):
        given = _split(name, given, streets)
    if not (isinstance(given, Mapping) and any(isinstance(key, str) for key in given)):
        return dict.fromkeys(streets, _listed(name, given))
    for street in given:
        if street not in STREETS:
            raise unknown_name(f"street in {name}", street, STREETS)
    if missing := [street for street in streets if street not in given]:
        raise GameError(
            f"{name} says nothing of the {missing[0]}. Give sizes for each street still to play, "
            f'or "{_NONE}".'
        )
    found = {street: _listed(name, sizes) for street, sizes in given.items()}
    return {street: found[street] for street in streets}


def write_sizes(by_street: Mapping[str, Sequence[BetSize]]) -> str:
    """Every size has its unit, since OpenSpiel would take a bare "0.5" for a number."""
    texts = {street: " ".join(map(_text, sizes)) or _NONE for street, sizes in by_street.items()}
    if len(set(texts.values())) == 1:
        return texts["river"]
    return ";".join(f"{street}:{text}" for street, text in texts.items())


def _text(size: BetSize) -> str:
    if size.unit == Unit.POT:
        return f"{100 * size.number:.12g}%"
    if size == ALL_IN:
        return "all-in"
    return f"{size.number:.12g}{'x' if size.unit == Unit.BET else 'c'}"


def _split(name: str, text: str, streets: Sequence[str]) -> dict[str, str]:
    """Reads "turn:50%;river:75%", or "50%;75%"."""
    parts = text.split(";")
    if ":" not in text and len(parts) == len(streets):
        return dict(zip(streets, parts, strict=True))
    pairs = [part.split(":") for part in parts]
    named = {pair[0].strip().lower(): pair[1] for pair in pairs if len(pair) == 2}
    if len(named) != len(parts):
        example = ";".join(f"{street}:50%" for street in streets)
        raise GameError(
            f"Cannot tell the streets of {name} in {text!r}. Give each street still to play "
            f'once, as in "{example}".'
        )
    return named


def _listed(name: str, given: Any) -> tuple[BetSize, ...]:
    if isinstance(given, str | numbers.Real):
        given = [given]
    if not isinstance(given, Iterable):
        raise GameError(
            f'{name} must list sizes, such as (0.5, 1) or ("33%", "all-in"); got {given!r}.'
        )
    sizes: set[BetSize] = set()
    for item in given:
        if isinstance(item, str):
            sizes.update(_read(name, word) for word in _words(name, item))
        else:
            sizes.add(BetSize(Unit.POT, require_amount(f"Each of {name}", item)))
    if any(size.number == 0 for size in sizes):
        raise GameError(f"Each of {name} must be above 0. Checking and calling are always choices.")
    return tuple(sorted(sizes))


def _words(name: str, text: str) -> list[str]:
    if comma := re.search(r"(?<![\d.])\d+,\d+[%xc]|(?<![\d.])0,\d+", text.lower()):
        raise GameError(
            f"Is {comma[0]!r} in {name} one size or two? Write a fraction with a point, and a "
            "unit after each size."
        )
    text = re.sub(r"all[ _]?in", "all-in", text.lower())
    words = re.sub(r"\s+%", "%", text).replace(",", " ").split()
    return [] if words == [_NONE] else words


def _read(name: str, word: str) -> BetSize:
    if word in ("all-in", "a"):
        return ALL_IN
    unit = _UNITS.get(word[-1])
    try:
        number = float(word if unit is None else word[:-1])
    except ValueError:
        number = math.nan
    if not 0 <= number < math.inf:
        raise GameError(
            f'Cannot read the sizes {word!r} in {name}. Write "33%" of the pot, "2.5x" the last '
            f'bet, "40c" for chips, "all-in" or "{_NONE}".'
        )
    if unit is None and number >= HUGE_SHARE:
        raise GameError(
            f'{word!r} in {name} needs a unit. Write "{word}%" of the pot, or "{word}c" for chips.'
        )
    if unit == Unit.BET and name == "bets":
        raise GameError(
            f"{word!r} multiplies the last bet, so it is for raises. For a bet of {number:g} "
            f'times the pot, write "{100 * number:g}%".'
        )
    if unit == Unit.BET and number <= 1:
        raise GameError(f'A raise to {word} the last bet is no raise. The least raise is "2x".')
    return BetSize(unit or Unit.POT, number / 100 if unit == Unit.POT else number)
