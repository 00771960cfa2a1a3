"""Splits a written range into terms and their weights, in the spellings of the usual tools."""

import re
from collections.abc import Mapping
from typing import Any

from rm_openspiel.errors import GameError, require_amount

# Text pasted from a page has suit symbols, perhaps with an emoji selector, and long dashes.
_PLAIN = str.maketrans("♣♦♥♠♧♢♡♤–—−", "cdhscdhs---", "\ufe0f")
_GROUP = re.compile(r"\[([\d.]+)\]([^][]*)\[/\1\]")  # [50]KQ,QJs[/50]


def terms_of(hands: str | Mapping[Any, Any]) -> list[tuple[str, float]]:
    if isinstance(hands, str):
        terms = [_weighted(word) for word in _words(hands)]
    else:
        terms = [(word, weight) for key, weight in hands.items() for word in _words(str(key))]
    return [
        (name.replace("10", "T"), require_amount(f"The weight of {name}", weight))
        for name, weight in terms
    ]


def _words(text: str) -> list[str]:
    text = " ".join(text.translate(_PLAIN).split())
    if text.startswith("{") and text.endswith("}"):
        text = text[1:-1]
    text = _GROUP.sub(lambda group: "".join(f" {w}@{group[1]} " for w in _words(group[2])), text)
    return re.sub(r"\s*([:@-])\s*", r"\1", text).replace(" %", "%").replace(",", " ").split()


def _weighted(word: str) -> tuple[str, float]:
    name, mark, weight = word.partition("@" if "@" in word and ":" not in word else ":")
    whole = 100 if mark == "@" or weight.endswith("%") else 1
    try:
        return name, float(weight.removesuffix("%")) / whole if mark else 1.0
    except ValueError:
        raise GameError(f'Cannot read the weight in {word!r}. Write it as in "KQo:0.5".') from None
