"""A player's range: a weight for each of the 1,326 hands, and its usual notation."""

import functools
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from rm_openspiel.arrays import Floats
from rm_openspiel.errors import GameError, require_amount
from rm_openspiel.games.poker.cards import (
    DECK,
    HANDS,
    RANKS,
    are_cards,
    card_names,
    class_of,
    parse_cards,
)
from rm_openspiel.games.poker.endgame.notation import terms_of

ANY = "any"
_CLASS = f"([{RANKS}])([{RANKS}])([SO]?)"
_CLASSES = re.compile(rf"{_CLASS}(?:(\+)|-{_CLASS})?")


def weights_of(hands: Any, order: str | None = None) -> Floats:
    """Reads a range: None for all hands, notation, a mapping of notation to weights, or weights.

    Where two terms name one hand, the later one sets its weight. Weights are listed as in
    `HANDS`, or with `order="pio"` as in PioSOLVER.
    """
    if hands is None:
        return np.ones(len(HANDS))
    if not isinstance(hands, str | Mapping):
        return _listed(hands, order)
    weights = np.zeros(len(HANDS))
    for term, weight in terms_of(hands):
        weights[hands_in(term)] = weight
    return weights


def notation_of(weights: Floats) -> str:
    """Text that `weights_of` reads back exactly, and that can stand in a game string."""
    if (weights == 1).all():
        return ANY
    terms, listed = [], weights.tolist()
    for name, members in classes().items():
        if len({listed[hand] for hand in members}) == 1:
            terms.append((name, listed[members[0]]))
        else:
            terms += [(card_names(HANDS[hand][::-1]), listed[hand]) for hand in members]
    # Every term has its weight, since OpenSpiel would take a bare "99" for a number.
    return " ".join(f"{name}:{weight!r}".removesuffix(".0") for name, weight in terms if weight)


@functools.cache
def classes() -> dict[str, list[int]]:
    """The hands of each class, such as "AKs"."""
    members: dict[str, list[int]] = {}
    for number in reversed(range(len(HANDS))):
        members.setdefault(class_of(HANDS[number]), []).append(number)
    return members


@functools.cache
def _numbers() -> dict[tuple[int, ...], int]:
    return {hand: number for number, hand in enumerate(HANDS)}


def _listed(numbers: Any, order: str | None) -> Floats:
    try:
        weights = np.asarray(numbers)
    except ValueError:
        weights = np.asarray(None)
    if weights.shape != (len(HANDS),) or weights.dtype.kind not in "biuf":
        raise GameError(
            'A range is text such as "QQ+,AKs", a mapping such as {"QQ+": 1, "AKs": 0.5}, or '
            f"{len(HANDS):,} numbers; got a {type(numbers).__name__} of shape {weights.shape}."
        )
    if order == "pio":
        pio = [_numbers()[low, high] for high in DECK for low in range(high)]
        weights = weights[np.argsort(pio)]
    for hand in np.flatnonzero(~(np.isfinite(weights) & (weights >= 0))):
        require_amount(f"The weight of {card_names(HANDS[hand][::-1])}", float(weights[hand]))
    return weights.astype(np.float64)


def hands_in(term: str) -> list[int]:
    if term.lower() in (ANY, "random"):
        return list(range(len(HANDS)))
    if len(term) == 4 and are_cards(term):
        return [_numbers()[tuple(sorted(parse_cards(term)))]]
    return [hand for name in _classes_in(term) for hand in classes()[name]]


def _classes_in(term: str) -> list[str]:
    if not (match := _CLASSES.fullmatch(term.upper())):
        raise GameError(
            f"Cannot read {term!r} in a range. Write hands as in QQ, AK, AKs, AKo, AsKs, QQ+, "
            "ATs+, 99-66 or A5s-A2s, with commas between them, and weights as in KQo:0.5."
        )
    high, low = sorted(map(RANKS.index, match.group(1, 2)), reverse=True)
    suits = match[3].lower()
    if high == low and suits:
        raise GameError(f"A pair is neither suited nor offsuit. Drop the {suits!r} from {term!r}.")
    if match[4] and high - low == 1 and high < len(RANKS) - 1:
        name = RANKS[high] + RANKS[low] + suits
        raise GameError(
            f"Poker tools disagree on what {term!r} means. Write {name} for that hand alone, or "
            f"AK{suits}-{name} for the connectors from it upwards."
        )
    last: tuple[int, ...]
    if match[4]:  # A pair rises to aces, and a kicker to just below the high card.
        last = (len(RANKS) - 1,) * 2 if high == low else (high, high - 1)
    elif match[5]:
        last = tuple(sorted(map(RANKS.index, match.group(5, 6)), reverse=True))
    else:
        last = high, low
    same_gap = last[0] - last[1] == high - low
    same_high = last[0] == high and high not in (low, last[1])
    if not (same_gap or same_high) or (match[5] and match[7] != match[3]):
        raise GameError(
            f"The ends of {term!r} do not match. They need the same suffix, and the same high "
            "card (A5s-A2s) or the same gap (99-66, T9s-65s)."
        )
    return [
        RANKS[kicker + high - low if same_gap else high] + RANKS[kicker] + suffix
        for kicker in range(min(low, last[1]), max(low, last[1]) + 1)
        for suffix in ([""] if high == low else suits or "so")
    ]
