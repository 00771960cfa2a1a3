"""Warns of ranges and sizes that can be read, but that a player probably meant otherwise."""

import re
import warnings
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from rm_openspiel.arrays import Floats
from rm_openspiel.errors import GameWarning
from rm_openspiel.games.poker.cards import mask_of
from rm_openspiel.games.poker.endgame.betting import chips
from rm_openspiel.games.poker.endgame.notation import terms_of
from rm_openspiel.games.poker.endgame.ranges import classes, hands_in, weights_of
from rm_openspiel.games.poker.endgame.rules import DEFAULTS, FULL_BOARD, Rules, percentages

_DECIMAL_COMMA = re.compile(r"[^\s,]+\s*:\s*0,\d+(?!\s*[:@-])(?![\w+–])")
_HUGE_SHARE = 10  # Players seldom bet ten pots, and often 10% of one.


def warn_of_input(rules: Rules, ranges: list[Any], order: str | None = None) -> None:
    """`ranges` and `order` are as the user gave them."""
    doubts = list(_size_doubts(rules))
    for player, hands in enumerate(ranges):
        written = isinstance(hands, str | Mapping)
        found = _term_doubts(hands) if written else _order_doubts(hands, order, rules)
        doubts += [f"Player {player}'s range: {doubt}" for doubt in found]
    for doubt in doubts:
        warnings.warn(doubt, GameWarning, stacklevel=3)


def _term_doubts(hands: str | Mapping[Any, Any]) -> Iterator[str]:
    terms = terms_of(hands)
    if isinstance(hands, str) and (comma := _DECIMAL_COMMA.search(hands)):
        yield (
            f"{comma[0]!r} was read as a weight of 0 and then another hand. For a fraction write "
            f"{comma[0].replace(',', '.')}; for two terms, put a space after the comma."
        )
    # Where all weights are percentages, their proportions are the same on either reading.
    heavy = [(name, weight) for name, weight in terms if weight > 1]
    if heavy and any(0 < weight <= 1 for _, weight in terms):
        name, weight = heavy[0]
        yield (
            f"{name} counts {weight:g} times as much as a hand of weight 1. For {weight:g}%, "
            f"give it {weight / 100:g}. If it is meant, scale the weights to at most 1."
        )
    weights, later = weights_of(hands), set[int]()
    for name, weight in reversed(terms):
        members = hands_in(name)
        if later.issuperset(members) and (weights[members] != weight).any():
            yield (
                f"{name}:{weight:g} has no effect, since later terms set all of its hands. In "
                "some solvers the first term wins. Move it to the end, or leave it out."
            )
        later.update(members)


def _order_doubts(hands: Any, order: str | None, rules: Rules) -> Iterator[str]:
    """Real ranges mostly treat suits alike, which the wrong order hides."""
    whole, split = _whole_and_split(weights_of(hands, order), rules)
    other_whole, other_split = _whole_and_split(weights_of(hands, None if order else "pio"), rules)
    if other_whole > whole and split > 2 * other_split + 1:
        ours, pio = "2s2h, 2s2d, 2s2c, 2s3s, …", "2d2c, 2h2c, 2h2d, 2s2c, …"
        read, likely, remedy = (pio, ours, "without") if order else (ours, pio, "with")
        yield (
            f"the weights were read in the order {read}, but they treat suits alike in the order "
            f'{likely} If that is theirs, pass them to holdem {remedy} order="pio".'
        )


def _whole_and_split(weights: Floats, rules: Rules) -> tuple[int, int]:
    """Counts the classes held at one weight, and at several. The board's hands do not count."""
    live = rules.masks & mask_of(rules.board) == 0
    groups = [weights[members][live[members]] for members in classes().values()]
    alike = [np.ptp(group) == 0 for group in groups if len(group) > 1 and group.any()]
    return sum(alike), len(alike) - sum(alike)


def _size_doubts(rules: Rules) -> Iterator[str]:
    """The pot only grows, so a size that does not fit at its first chance never does."""
    sizes, pot = rules.sizes, rules.pot
    behind = sizes.stack - pot / 2
    least_bet = max(sizes.bets[0] * pot, 1) if sizes.bets else behind
    for name, shares, owed in ("bets", sizes.bets, 0.0), ("raises", sizes.raises, least_bet):
        if percentages(shares) == DEFAULTS[name]:
            continue  # The defaults serve for any stack.
        for share in shares:
            amount = round(share * (pot + 2 * owed), 2)
            if owed >= behind:
                fault = "is never played, since no bet is smaller than all-in"
            elif owed + max(amount, owed) > behind:
                fault = f"is never played, since a player has only {chips(behind)} chips behind"
            elif amount < 1 and not owed and len(rules.board) == FULL_BOARD:
                fault = "is never played, since a bet is at least one chip"
            elif share >= _HUGE_SHARE:
                fault = "is unusually large"
            else:
                continue
            remedy = f' For {share:g}%, write {share / 100:g} (in a game string, "{share:g}%").'
            yield (
                f"In {name}, the size of {share:g} times the pot {fault}."
                f"{remedy if share >= _HUGE_SHARE else ' Change it, or leave it out.'}"
            )
