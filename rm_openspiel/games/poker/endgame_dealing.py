"""The dealing of a game from `holdem`."""

import numpy as np
import pyspiel

from rm_openspiel.games.poker.cards import DECK
from rm_openspiel.games.poker.dealing import Dealing
from rm_openspiel.games.poker.endgame.betting import Unit
from rm_openspiel.games.poker.endgame.game import HoldemGame
from rm_openspiel.games.poker.endgame.rules import FULL_BOARD


class _EndgameDealing(Dealing):
    def deals(self, first: int, second: int) -> list[list[int]]:
        return [[first, second]]

    def hand_in(self, history: list[int], player: int) -> int:
        return history[player]

    def deal_histories(self) -> tuple[int, int]:
        return 1 + int(np.count_nonzero(self.game.rules.first_hands())), self.pairs[0]

    def standing(self, state: pyspiel.State) -> tuple[int, tuple[float, float]]:
        return len(state.board), state.betting.spent


def multiplies_bets(dealing: Dealing) -> bool:
    """Whether some raise is a multiple of the bet, as in "2.5x"."""
    game = dealing.game
    return isinstance(game, HoldemGame) and game.rules.sizes.least_raise(Unit.BET) is not None


def endgame_dealing(game: HoldemGame) -> Dealing:
    rules = game.rules
    return _EndgameDealing(
        game=game,
        deck=list(DECK),
        hole_cards=2,
        board=rules.board,
        dealt=list(range(FULL_BOARD + 1 - len(rules.board))),
        weights=rules.weights,
        pot=rules.pot,
        stacks=(rules.sizes.stack, rules.sizes.stack),
        forgets_order=False,
        notes=[],
    )
