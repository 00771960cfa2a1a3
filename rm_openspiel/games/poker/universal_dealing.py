"""The dealing of a `universal_poker` game, where its parameters are covered exactly."""

import itertools
import math
import re
from typing import Any

import numpy as np
import pyspiel

from rm_openspiel.arrays import Floats
from rm_openspiel.games.poker.cards import (
    DECK,
    HANDS,
    RANKS,
    SUITS,
    hands_of,
    mask_of,
    masks_of,
    parse_cards,
)
from rm_openspiel.games.poker.dealing import Dealing

_STANDING = re.compile(r"\[Round (\d+)\].*\[PlayerContribution: (\d+) (\d+)\]")
_BOARD = re.compile(f"([{RANKS}][{SUITS}]){{0,5}}")
_WEIGHT = re.compile(r"(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_MAX_BOARD = 7  # OpenSpiel has room for no more.


class _CardByCard(Dealing):
    """Chance deals player 0's cards and then player 1's, one at a time."""

    def deals(self, first: int, second: int) -> list[list[int]]:
        orders = itertools.product(
            *(itertools.permutations(self.hands[h]) for h in (first, second))
        )
        return [[self.deck.index(card) for card in one + other] for one, other in orders]

    def hand_in(self, history: list[int], player: int) -> int:
        actions = history[player * self.hole_cards : (player + 1) * self.hole_cards]
        return self.numbers[tuple(sorted(self.deck[action] for action in actions))]

    def deal_histories(self) -> tuple[int, int]:
        left = len(self.deck) - len(self.board)
        *partial, whole = (math.perm(left, cards) for cards in range(2 * self.hole_cards + 1))
        return sum(partial), whole

    def standing(self, state: pyspiel.State) -> tuple[int, tuple[float, float]]:
        betting_round, first, second = map(int, _STANDING.findall(state.observation_string(0))[0])
        return betting_round, (first, second)


class _AllAtOnce(_CardByCard):
    """With `handReaches`, one action deals both hands. Its digits in base 52 are the cards."""

    def deals(self, first: int, second: int) -> list[list[int]]:
        cards = self.hands[first] + self.hands[second]
        return [[sum(card * len(DECK) ** place for place, card in enumerate(reversed(cards)))]]

    def hand_in(self, history: list[int], player: int) -> int:
        digits = divmod(history[0], len(DECK) ** 2)[player]
        return self.numbers[tuple(sorted(divmod(digits, len(DECK))))]

    def deal_histories(self) -> tuple[int, int]:
        return 1, self.pairs[0]


def universal_dealing(game: pyspiel.Game) -> Dealing | None:
    given = game.get_parameters()
    try:
        blinds, stacks = _numbers(given, "blind", 2), _stacks(given)
        deck, board, dealt = _cards(given)
        weights = _weights(given, deck, board)
        _require_plain_betting(given, blinds, stacks, dealt)
    except ValueError:
        return None
    return (_AllAtOnce if given["handReaches"] else _CardByCard)(
        game=game,
        deck=deck,
        hole_cards=given["numHoleCards"],
        board=board,
        dealt=sorted(set(dealt)),
        weights=weights,
        pot=given["potSize"] or sum(blinds),
        stacks=stacks,
        forgets_order=True,
        notes=_notes(given["potSize"], max(blinds)),
    )


def _require(covered: object) -> None:
    if not covered:
        raise ValueError("The game is left to the walk.")


def _numbers(given: dict[str, Any], name: str, count: int) -> list[int]:
    numbers = [int(word) for word in given[name].split()][:count]
    _require(len(numbers) == count and min(numbers) >= 0)
    return numbers


def _stacks(given: dict[str, Any]) -> tuple[float, float]:
    first, second = [math.inf] * 2 if given["betting"] == "limit" else _numbers(given, "stack", 2)
    return first, second


def _cards(given: dict[str, Any]) -> tuple[list[int], tuple[int, ...], list[int]]:
    """The deck, the given board, and the cards added to it by each round that is played."""
    suits, ranks, text = given["numSuits"], given["numRanks"], given["boardCards"]
    _require(given["numPlayers"] == 2 and given["numHoleCards"] in (1, 2))
    _require(suits <= len(SUITS) and ranks <= len(RANKS) and _BOARD.fullmatch(text))
    deck = [4 * rank + suit for rank in range(ranks) for suit in range(suits)]
    board = tuple(parse_cards(text)) if text else ()
    totals = list(itertools.accumulate(_numbers(given, "numBoardCards", given["numRounds"])))
    _require(set(board) <= set(deck) and len(board) <= totals[-1] <= _MAX_BOARD)
    _require(totals[-1] + 2 * given["numHoleCards"] <= len(deck))
    return deck, board, [total - len(board) for total in totals if total >= len(board)]


def _weights(given: dict[str, Any], deck: list[int], board: tuple[int, ...]) -> Floats:
    masks = masks_of(hands_of(deck, given["numHoleCards"]))
    weights = np.ones((2, len(masks)))
    if given["handReaches"]:
        words = given["handReaches"].split()
        _require(len(words) == 2 * len(masks) == 2 * len(HANDS))
        _require(all(map(_WEIGHT.fullmatch, words)))
        weights = np.array(words, np.float64).reshape(2, -1)
    _require(np.isfinite(weights).all())
    weights *= masks & mask_of(board) == 0
    _require(weights.any(axis=1).all())
    return weights / weights.max(axis=1, keepdims=True)


def _require_plain_betting(
    given: dict[str, Any], blinds: list[int], stacks: tuple[float, float], dealt: list[int]
) -> None:
    rounds, pot, abstraction = given["numRounds"], given["potSize"], given["bettingAbstraction"]
    # OpenSpiel may look for ever for a player to move if one starts all-in.
    _require(pot >= 0 and pot % 2 == 0 and max(*blinds, pot // 2) < min(stacks))
    # With limits, "fullgame" lists a raise under a fold's id, and "fchpa" lists one raise twice.
    _require(given["betting"] == "nolimit" or abstraction in ("fc", "fcpa"))
    # After a round without choices, a player has nothing by which to remember its cards' order.
    caps = [int(word) for word in given["maxRaises"].split()][rounds - len(dealt) : rounds]
    for cap, cards in zip(caps, dealt, strict=False):
        _require(0 < cap < 256 or (cap == 0 and cards in (0, dealt[-1])))


def _notes(pot: int, big_blind: int) -> list[str]:
    if not pot or pot == 2 * big_blind:
        return []
    return [
        f"OpenSpiel does not keep potSize={pot} in the pot: a check or a call resets a player's "
        f"stake to the big blind, {big_blind}, and a player may fold with no bet to face. Its "
        f"payoffs were followed. For a true pot of {pot}, leave potSize out and set "
        f"blind={pot // 2} {pot // 2}."
    ]
