"""Cards and hands. A card is `4·rank + suit`, as in `universal_poker`."""

import itertools
import re
from collections.abc import Iterable, Sequence

import numpy as np

from rm_openspiel.arrays import Ints
from rm_openspiel.errors import GameError

RANKS, SUITS = "23456789TJQKA", "cdhs"
DECK = range(52)

Hand = tuple[int, ...]  # its cards, lowest first

_CARD = re.compile(f"([{RANKS}])([{SUITS}])", re.IGNORECASE | re.ASCII)


def hands_of(deck: Iterable[int], size: int) -> list[Hand]:
    """Every hand, in the order of `handReaches`: 2s2h, 2s2d, 2s2c, 2s3s, …, AdAc."""
    ordered = sorted(deck, key=lambda card: (card // 4, -card))
    return [tuple(sorted(hand)) for hand in itertools.combinations(ordered, size)]


HANDS = hands_of(DECK, 2)


def mask_of(cards: Iterable[int]) -> int:
    return sum(1 << card for card in cards)


def masks_of(hands: Sequence[Hand]) -> Ints:
    return (1 << np.array(hands, np.int64)).sum(axis=1)


def cards_in(mask: int) -> list[int]:
    return [card for card in DECK if mask >> card & 1]


def card_names(cards: Iterable[int]) -> str:
    return "".join(RANKS[card // 4] + SUITS[card % 4] for card in cards)


def class_of(hand: Hand) -> str:
    """A hand's name without its suits: "QQ", "AKs" or "AKo"; for one card, "A"."""
    ranks = "".join(RANKS[card // 4] for card in reversed(hand))
    if len(set(ranks)) == 1:
        return ranks
    return ranks + ("s" if hand[0] % 4 == hand[1] % 4 else "o")


def are_cards(text: str) -> bool:
    return bool(text) and not _CARD.sub("", text).strip(" ,")


def parse_cards(text: str) -> list[int]:
    """Reads cards such as "4s8hTc", with or without spaces or commas between them."""
    if not isinstance(text, str) or not are_cards(text):
        raise GameError(
            f"Cannot read the cards {text!r}. Write each as a rank from {RANKS} and a suit "
            f'from {SUITS}, as in "4s8hTc".'
        )
    cards = [
        4 * RANKS.index(rank.upper()) + SUITS.index(suit.lower())
        for rank, suit in _CARD.findall(text)
    ]
    for card in cards:
        if cards.count(card) > 1:
            raise GameError(f"{text!r} has {card_names([card])} twice. The deck has one of each.")
    return cards
