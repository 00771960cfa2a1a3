"""Warns of ranges and sizes that can be read, but that a player probably meant otherwise."""

import re
import warnings
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from rm_openspiel.arrays import Floats
from rm_openspiel.errors import GameWarning
from rm_openspiel.games.poker.cards import mask_of
from rm_openspiel.games.poker.endgame.betting import (
    ALL_IN,
    LEAST_BET,
    PLACES,
    BetSize,
    Betting,
    Unit,
    chips,
)
from rm_openspiel.games.poker.endgame.notation import terms_of
from rm_openspiel.games.poker.endgame.ranges import classes, hands_in, weights_of
from rm_openspiel.games.poker.endgame.rules import DEFAULTS, FULL_BOARD, Rules
from rm_openspiel.games.poker.endgame.size_notation import HUGE_SHARE, write_sizes

_DECIMAL_COMMA = re.compile(r"[^\s,]+\s*:\s*0,\d+(?!\s*[:@-])(?![\w+–])")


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
    if rules.pot % 1 and (small := _bets_under_the_least(rules)):
        yield (
            f"A bet is at least {LEAST_BET}, as suits big blinds, so {_described(small[0])} is "
            f"played as {LEAST_BET} into {chips(rules.pot)}. If the amounts are money, give cents."
        )
    for name, by_street in ("bets", rules.sizes.bets), ("raises", rules.sizes.raises):
        if write_sizes(by_street) == DEFAULTS[name]:
            continue  # The defaults serve for any stack.
        for size in sorted({size for sizes in by_street.values() for size in sizes} - {ALL_IN}):
            streets = [street for street, sizes in by_street.items() if size in sizes]
            faults = [_fault(rules, size, street, name == "raises") for street in streets]
            if not all(faults):
                continue
            share, remedy = size.number, "Change it, or leave it out."
            if _is_huge(size):
                remedy = f'For {share:g}%, write {share / 100:g} (in a game string, "{share:g}%").'
            yield f"In {name}, {_described(size)} {faults[0]}. {remedy}"


def _bets_under_the_least(rules: Rules) -> list[BetSize]:
    first = next(iter(rules.sizes.bets.values()))
    return [size for size in first if size.beyond_call(_opening(rules)) < LEAST_BET]


def _fault(rules: Rules, size: BetSize, street: str, is_raise: bool) -> str | None:
    """The pot only grows, so a size that does not fit at its first chance never does."""
    sizes, betting = rules.sizes, _opening(rules)
    behind = round(sizes.stack - betting.settled, PLACES)
    if is_raise:
        bet = min((sizes.added(bet, betting) for bet in sizes.bets[street]), default=behind)
        if bet >= behind:
            return "is never played, since no bet is smaller than all-in"
        betting = betting.after(betting.settled + bet)
    amount = sizes.rounded(size.beyond_call(betting))
    if round(betting.owed + max(amount, betting.owed), PLACES) > behind:
        if sizes.always_all_in:
            return f"is never played, since a player has only {chips(behind)} chips behind"
        if _is_huge(size):  # For any other, going all-in is what was asked for.
            return f"is always all-in, since a player has only {chips(behind)} chips behind"
    fixed = size.unit == Unit.CHIP or len(rules.board) == FULL_BOARD
    if amount < LEAST_BET and fixed and not is_raise and not rules.pot % 1:
        return "is never played, since a bet is at least one chip"
    if size.unit == Unit.CHIP and amount < round(betting.owed, PLACES):
        return "is never played, since a raise adds at least the bet that it answers"
    if size.unit == Unit.BET and size.number < 2:
        return "is too small for a first raise, which is at least to 2 times the bet"
    return "is unusually large" if _is_huge(size) else None


def _opening(rules: Rules) -> Betting:
    half = rules.pot / 2
    return Betting((half, half), half)


def _is_huge(size: BetSize) -> bool:
    return size.unit == Unit.POT and size.number >= HUGE_SHARE


def _described(size: BetSize) -> str:
    unit = {Unit.POT: "times the pot", Unit.BET: "times the bet", Unit.CHIP: "chips"}[size.unit]
    return f"the size of {size.number:g} {unit}"
