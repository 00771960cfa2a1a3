"""Poker endgames in the format that the authors of Libratus published."""

import math
import re
from typing import NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats
from rm_openspiel.errors import GameError

_FIELDS = ("-round", "-board", "-pot", "-reach")
_START = re.compile(rf"\ufeff?\s*(?:{'|'.join(_FIELDS)})\s")
_HANDS = 1326
_BOARD_CARDS = {2: 3, 3: 4, 4: 5}  # by round


class Endgame(NamedTuple):
    board: str
    pot: int
    reaches: Floats  # (2, 1326), the first player to act first: 2s2h, 2s2d, 2s2c, 2s3s, …, AdAc


def is_endgame(text: str) -> bool:
    return _START.match(text) is not None


def parse_endgame(text: str) -> Endgame:
    fields = _fields(text)
    board, stage = "".join(fields["-board"]), _whole("-round", fields["-round"])
    if stage not in _BOARD_CARDS:
        raise GameError(f"The endgame's -round is {stage}. Use 2 (flop), 3 (turn) or 4 (river).")
    if len(board) != 2 * _BOARD_CARDS[stage]:
        raise GameError(
            f"Round {stage} has {_BOARD_CARDS[stage]} board cards, but the endgame's -board is "
            f"{board[:40]!r}. Correct one of them."
        )
    return Endgame(board, _whole("-pot", fields["-pot"]), _reaches(fields["-reach"]))


def _fields(text: str) -> dict[str, list[str]]:
    fields: dict[str, list[str]] = {}
    values = None
    for word in text.removeprefix("\ufeff").split():
        if word in fields:
            raise GameError(f"The endgame has {word} twice. Keep one endgame to a file.")
        if word in _FIELDS:
            values = fields[word] = []
        elif values is None or (word[0] == "-" and word[1:2].isalpha()):
            raise GameError(
                f"The endgame has an unknown field {word[:40]!r}. Use {', '.join(_FIELDS)}."
            )
        else:
            values.append(word)
    if missing := [field for field in _FIELDS if field not in fields]:
        raise GameError(f"The endgame has no {missing[0]}. It needs {', '.join(_FIELDS)}.")
    return fields


def _whole(field: str, words: list[str]) -> int:
    text = " ".join(words)
    if not re.fullmatch(r"[0-9]{1,18}(\.0*)?", text):
        raise GameError(f"The endgame's {field} must be one whole number; got {text[:40]!r}.")
    return int(text.partition(".")[0])


def _reaches(words: list[str]) -> Floats:
    if len(words) != 2 * _HANDS:
        raise GameError(
            f"The endgame's -reach has {len(words):,} weights. It needs {2 * _HANDS:,}: "
            f"{_HANDS:,} for each player."
        )
    weights = np.empty(len(words))
    for position, word in enumerate(words):
        try:
            weights[position] = float(word)
        except ValueError:
            weights[position] = math.nan
        if not 0 <= weights[position] < math.inf:
            raise GameError(
                f"Weight {position + 1:,} of the endgame's -reach is {word[:40]!r}. Each must be "
                "a finite number, 0 or more."
            )
    return weights.reshape(2, _HANDS)
