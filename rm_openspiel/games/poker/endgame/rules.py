"""The rules of one endgame, read from an OpenSpiel game's parameters."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.errors import GameError, require_count
from rm_openspiel.games.poker.cards import HANDS, card_names, mask_of, masks_of, parse_cards
from rm_openspiel.games.poker.endgame.betting import Sizes
from rm_openspiel.games.poker.endgame.ranges import ANY, weights_of

FULL_BOARD = 5
DEFAULTS: dict[str, Any] = {
    "board": "4s8hTc9h2s",
    "pot": 500,
    "stack": 20_000,
    "range0": ANY,
    "range1": ANY,
    "bets": "50% 100%",
    "raises": "100%",
}
_NO_SIZES = "none"
_MAX_CHIPS = 2**31 - 1  # OpenSpiel's parameters are 32-bit.


class Rules(NamedTuple):
    board: tuple[int, ...]
    pot: int
    sizes: Sizes
    weights: Floats  # (2, hands), at most 1; 0 for a hand that holds a card of the board
    masks: Ints  # (hands,)

    def second_hands(self, first: int) -> Floats:
        """The weights of player 1's hands, once player 0 holds hand `first`."""
        return self.weights[1] * (self.masks & self.masks[first] == 0)

    def first_hands(self) -> Floats:
        """Weights in proportion to the chance that player 0 is dealt each hand."""
        weights = self.weights[0].copy()
        for hand in np.flatnonzero(weights).tolist():
            weights[hand] *= self.second_hands(hand).sum()
        return weights

    @property
    def longest_round(self) -> int:
        """A bound on a round's actions: a check, a bet, raises, all-in and the call."""
        raises = self.sizes.raises
        if not raises:
            return 4
        growth = math.log(2 * self.sizes.stack / self.pot) / math.log1p(raises[0])
        return 5 + math.ceil(min(growth, self.sizes.stack))


def rules_of(parameters: dict[str, Any]) -> Rules:
    board = parse_cards(parameters["board"])
    if not 3 <= len(board) <= FULL_BOARD:
        raise GameError(
            f"The board {card_names(board)} has {len(board)} card(s). Give 3 for a flop, 4 for a "
            "turn or 5 for a river."
        )
    pot, stack = (
        require_chips("pot", parameters["pot"]),
        require_chips("stack", parameters["stack"]),
    )
    if 2 * stack <= pot:
        raise GameError(
            f"A stack of {stack} leaves nothing to bet. It counts the player's half of the pot, "
            f"so it must be more than {pot / 2:.12g}."
        )
    masks = masks_of(HANDS)
    weights = np.array([weights_of(parameters[f"range{player}"]) for player in range(2)])
    weights *= masks & mask_of(board) == 0
    for player in np.flatnonzero(~weights.any(axis=1)):
        raise GameError(
            f"Player {player}'s range has no hand that can be dealt beside the board "
            f"{card_names(board)}. Give weight to a hand without those cards."
        )
    sizes = Sizes(stack, _shares(parameters["bets"]), _shares(parameters["raises"]))
    rules = Rules(tuple(board), pot, sizes, weights / weights.max(axis=1, keepdims=True), masks)
    if not any(rules.second_hands(hand).any() for hand in np.flatnonzero(weights[0]).tolist()):
        raise GameError(
            "The ranges cannot be dealt together: each hand of one shares a card with each hand "
            "of the other. Widen one of them."
        )
    return rules


def require_chips(name: str, value: Any) -> int:
    amount = require_count(f"The {name}, in chips,", value, minimum=1)
    if amount > _MAX_CHIPS:
        raise GameError(f"The {name} can be at most {_MAX_CHIPS:,}. Count in larger chips.")
    return amount


def percentages(shares: Iterable[float]) -> str:
    """Shares of the pot as a parameter. OpenSpiel would take a bare "0.5" for a number."""
    return " ".join(f"{100 * share:.12g}%" for share in sorted(set(shares))) or _NO_SIZES


def _shares(text: str) -> tuple[float, ...]:
    terms = [] if text == _NO_SIZES else text.split()
    try:
        shares = {float(term[:-1]) / 100 if term.endswith("%") else math.nan for term in terms}
    except ValueError:
        shares = {math.nan}
    if not all(0 < share < math.inf for share in shares):
        raise GameError(
            f'Cannot read the sizes {text!r}. Write shares of the pot above 0, as in "50% 100%", '
            f'or "{_NO_SIZES}".'
        )
    return tuple(sorted(shares))
