"""The rules of one endgame, read from an OpenSpiel game's parameters."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.errors import GameError, require_amount
from rm_openspiel.games.poker.cards import HANDS, card_names, mask_of, masks_of, parse_cards
from rm_openspiel.games.poker.endgame.betting import LEAST_BET, PLACES, STREETS, Sizes, Unit
from rm_openspiel.games.poker.endgame.ranges import ANY, weights_of
from rm_openspiel.games.poker.endgame.size_notation import read_sizes

FLOP, FULL_BOARD = 3, 5
DEFAULTS: dict[str, Any] = {
    "board": "4s8hTc9h2s",
    "pot": 500,
    "stack": 20_000,
    "range0": ANY,
    "range1": ANY,
    "bets": "50% 100%",
    "raises": "100%",
}
# A game has these parameters only if they differ from these, since saved files hash what it has.
# OpenSpiel allows a parameter one type, so fractions of a chip need names of their own.
OPTIONAL: dict[str, Any] = {
    "all_in": True,
    "whole_chips": False,
    "starting_pot": 0.0,
    "effective_stack": 0.0,
}
STAND_INS = {"pot": "starting_pot", "stack": "effective_stack"}
_MAX_CHIPS = 2**31 - 1  # OpenSpiel's parameters are 32-bit.


class Rules(NamedTuple):
    board: tuple[int, ...]
    pot: float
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
        sizes = self.sizes
        raises = []  # the most that each unit allows; rounding takes under half from a size
        if share := sizes.least_raise(Unit.POT):
            raises.append(math.log(2 * sizes.stack / self.pot) / math.log1p(share))
        if multiple := sizes.least_raise(Unit.BET):  # These start anew on each street.
            raises.append(
                len(sizes.raises) * math.log1p(sizes.stack) / math.log1p((multiple - 1) / 2)
            )
        if step := sizes.least_raise(Unit.CHIP):
            raises.append(sizes.stack / max(sizes.rounded(step), LEAST_BET))
        return 5 + math.ceil(min(sum(raises), sizes.stack)) if raises else 4


def with_defaults(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """The parameters that the game keeps. OpenSpiel fills in every default before it asks."""
    kept = DEFAULTS | dict(parameters)
    for name, default in OPTIONAL.items():
        if kept.get(name) == default:
            del kept[name]
    for name, stand_in in STAND_INS.items():
        if stand_in in kept and kept.pop(name) != DEFAULTS[name]:
            raise GameError(f"Give {name} or {stand_in}, not both.")
    return kept


def rules_of(parameters: dict[str, Any]) -> Rules:
    board = parse_board(parameters["board"])
    pot = require_chips("pot", parameters.get("starting_pot", parameters.get("pot")))
    stack = stack_of(pot, parameters.get("stack"), parameters.get("effective_stack"))
    masks = masks_of(HANDS)
    weights = np.array([weights_of(parameters[f"range{player}"]) for player in range(2)])
    weights *= masks & mask_of(board) == 0
    for player in np.flatnonzero(~weights.any(axis=1)):
        raise GameError(
            f"Player {player}'s range has no hand that can be dealt beside the board "
            f"{card_names(board)}. Give weight to a hand without those cards."
        )
    bets, raises = (
        read_sizes(name, parameters[name], streets_from(board)) for name in ("bets", "raises")
    )
    settings = OPTIONAL | parameters
    sizes = Sizes(stack, bets, raises, settings["all_in"], settings["whole_chips"])
    rules = Rules(tuple(board), pot, sizes, weights / weights.max(axis=1, keepdims=True), masks)
    if not any(rules.second_hands(hand).any() for hand in np.flatnonzero(weights[0]).tolist()):
        raise GameError(
            "The ranges cannot be dealt together: each hand of one shares a card with each hand "
            "of the other. Widen one of them."
        )
    return rules


def parse_board(text: str) -> list[int]:
    if isinstance(text, str) and not text.strip():
        raise GameError(
            "The board is empty, and play before the flop is not covered. Give 3 cards for a "
            "flop, 4 for a turn or 5 for a river, with the pot and the ranges that reach it."
        )
    board = parse_cards(text)
    if not FLOP <= len(board) <= FULL_BOARD:
        raise GameError(
            f"The board {card_names(board)} has {len(board)} card(s). Give 3 for a flop, 4 for a "
            "turn or 5 for a river."
        )
    return board


def streets_from(board: list[int]) -> tuple[str, ...]:
    return STREETS[len(board) - FLOP :]


def stack_of(pot: float, stack: Any, effective_stack: Any) -> float:
    """Each player's chips with half of the pot, from whichever of the two was given."""
    if (stack is None) == (effective_stack is None):
        raise GameError(
            "Give either effective_stack, the chips that each player has behind, or stack, which "
            "also counts the player's half of the pot."
        )
    if stack is None:
        behind = require_chips("effective stack", effective_stack, PLACES)
        return require_chips("stack", behind + pot / 2, PLACES)
    stack = require_chips("stack", stack)
    if 2 * stack <= pot:
        raise GameError(
            f"A stack of {stack} leaves nothing to bet. It counts the player's half of the pot, "
            f"so it must be more than {pot / 2:.12g}. For the chips behind, give effective_stack."
        )
    return stack


def require_chips(name: str, value: Any, places: int = 2) -> float:
    """A whole amount comes back as an int."""
    amount = round(require_amount(f"The {name}, in chips,", value), places)
    if value == 0:
        raise GameError(f"The {name} must be above 0.")
    if amount > _MAX_CHIPS:
        raise GameError(f"The {name} can be at most {_MAX_CHIPS:,}. Count in larger chips.")
    if not math.isclose(amount, value, rel_tol=1e-12):
        raise GameError(
            f"The {name} can have at most {places} decimal places; got {value!r}. Round it, or "
            "count in smaller chips."
        )
    return int(amount) if amount.is_integer() else amount
