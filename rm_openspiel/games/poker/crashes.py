"""Refuses the `universal_poker` games that crash or hang OpenSpiel."""

import re
from typing import Any

import pyspiel

from rm_openspiel.errors import GameError
from rm_openspiel.games.poker.acpc import playable
from rm_openspiel.games.poker.cards import RANKS, SUITS

_COUNTS = ("numPlayers", "numRounds", "numSuits", "numRanks", "numHoleCards")
_MOST_RAISES = 64  # A round has room for no more actions.


def require_playable(parameters: dict[str, Any]) -> None:
    kind = next(kind for kind in pyspiel.registered_games() if kind.short_name == "universal_poker")
    defaults = kind.parameter_specification
    given = defaults | parameters
    betting, pot = given["betting"], given["potSize"]
    mistyped = any(type(given[key]) is not type(value) for key, value in defaults.items())
    if mistyped or betting not in ("limit", "nolimit"):
        return  # OpenSpiel explains these itself.
    for key in "blind", "stack":
        if not all(map(_numbers, given[key].split(" "))):
            raise GameError(f"{key} takes whole numbers, one space apart; got {given[key]!r}.")
    lists = ("blind", "numBoardCards", "raiseSize" if betting == "limit" else "stack")
    fields = {key: [given[key]] for key in _COUNTS} | {key: _numbers(given[key]) for key in lists}
    fields["firstPlayer"] = _numbers(given["firstPlayer"]) + [1] * 4
    fields = playable(betting, fields, max(pot, 0))
    if min(sizes := fields.get("raiseSize", [0])) < 0 and given["bettingAbstraction"] != "fc":
        _require_stakes(max(fields["blind"]), sizes, _numbers(given["maxRaises"]))
    _require_board(given)


def _numbers(text: str) -> list[int]:
    """As OpenSpiel reads a list: up to the first thing that is not a whole number."""
    start = re.match(r"(\s*[-+]?\d+)+", text, re.ASCII)
    return list(map(int, re.findall(r"[-+]?\d+", start[0]))) if start else []


def _require_stakes(blind: int, sizes: list[int], caps: list[int]) -> None:
    """A showdown for no chips never ends."""
    spent = {blind}
    for size, cap in zip(sizes, caps + [_MOST_RAISES] * len(sizes), strict=False):
        counts = range(min(cap % 256, _MOST_RAISES) + 1)  # OpenSpiel keeps a cap in one byte.
        spent = {amount + count * size for amount in spent for count in counts}
    if 0 in spent:
        raise GameError("A negative raiseSize would empty the pot. Give sizes above 0.")


def _require_board(given: dict[str, Any]) -> None:
    text, ranks, suits = given["boardCards"], RANKS[: given["numRanks"]], SUITS[: given["numSuits"]]
    if not re.fullmatch(f"([{ranks}][{suits}]){{0,5}}", text):
        raise GameError(
            f"Cannot deal boardCards={text}. Write up to five cards with no spaces, each a rank "
            f"from {ranks} and a suit from {suits}."
        )
    left = len(ranks) * len(suits) - len(set(re.findall("..", text)))
    if left < given["numPlayers"] * given["numHoleCards"]:
        raise GameError(f"boardCards={text} leaves too few cards for the players' hands.")
