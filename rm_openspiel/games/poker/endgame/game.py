"""A no-limit hold'em endgame, played by OpenSpiel."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
import pyspiel

from rm_openspiel.arrays import Floats
from rm_openspiel.errors import GameError
from rm_openspiel.games.poker.cards import DECK, HANDS, card_names, mask_of
from rm_openspiel.games.poker.endgame.betting import CALL, FOLD, STREETS, Betting, action_name
from rm_openspiel.games.poker.endgame.observer import Observer
from rm_openspiel.games.poker.endgame.rules import (
    DEFAULTS,
    FLOP,
    FULL_BOARD,
    OPTIONAL,
    Rules,
    rules_of,
    with_defaults,
)
from rm_openspiel.games.poker.endgame.showdown import strength
from rm_openspiel.pickling import Pickled, builds, pickled

_Type = pyspiel.GameType
_TYPE = _Type(
    short_name="rm_holdem",
    long_name="No-limit hold'em endgame",
    dynamics=_Type.Dynamics.SEQUENTIAL,
    chance_mode=_Type.ChanceMode.EXPLICIT_STOCHASTIC,
    information=_Type.Information.IMPERFECT_INFORMATION,
    utility=_Type.Utility.ZERO_SUM,
    reward_model=_Type.RewardModel.TERMINAL,
    max_num_players=2,
    min_num_players=2,
    provides_information_state_string=True,
    provides_information_state_tensor=True,
    provides_observation_string=True,
    provides_observation_tensor=True,
    parameter_specification=DEFAULTS | OPTIONAL,
)
_CHANCE, _TERMINAL = int(pyspiel.PlayerId.CHANCE), int(pyspiel.PlayerId.TERMINAL)


@builds("holdem")
class HoldemGame(pyspiel.Game):
    """Chance deals each player a hand, by its number in `HANDS`; later, cards one at a time."""

    def __init__(self, parameters: dict[str, Any] | None = None) -> None:
        parameters = with_defaults(parameters or {})
        rules = rules_of(parameters)
        info = pyspiel.GameInfo(
            num_distinct_actions=rules.sizes.all_in + 1,
            max_chance_outcomes=len(HANDS),
            num_players=2,
            min_utility=-rules.sizes.stack,
            max_utility=rules.sizes.stack,
            utility_sum=0.0,
            max_game_length=rules.longest_round + 4 * (FULL_BOARD - len(rules.board)),
        )
        super().__init__(_TYPE, info, parameters)
        self.rules = rules

    def __reduce__(self) -> Pickled:
        return pickled("holdem", parameters=self.get_parameters())

    @functools.cached_property
    def first_deals(self) -> list[tuple[int, float]]:
        return _outcomes(self.rules.first_hands())

    def new_initial_state(self) -> "HoldemState":
        return HoldemState(self)

    def max_chance_nodes_in_history(self) -> int:
        return 2 + FULL_BOARD - len(self.rules.board)

    def make_py_observer(self, iig_obs_type: Any = None, params: Any = None) -> Observer:
        if params:
            raise GameError(f"A hold'em observer takes no parameters; got {params}.")
        kind = iig_obs_type or pyspiel.IIGObservationType(perfect_recall=False)
        return Observer(kind, self.max_game_length(), self.num_distinct_actions())


class HoldemState(pyspiel.State):
    def __init__(self, game: HoldemGame) -> None:
        super().__init__(game)
        half = game.rules.pot / 2
        self.hands: tuple[int, ...] = ()
        self.board = game.rules.board
        self.betting = Betting((half, half), half)
        self.moves: tuple[int, ...] = ()  # the players' actions
        self.line = ""  # their names, and those of the cards dealt between them
        self._cards_due = 0
        self._over = self._folded = False

    @property
    def _rules(self) -> Rules:
        return self.get_game().rules

    def _options(self) -> dict[int, float]:
        return self._rules.sizes.options(self.betting, STREETS[len(self.board) - FLOP])

    def current_player(self) -> int:
        if len(self.hands) < 2 or self._cards_due:
            return _CHANCE
        return _TERMINAL if self._over else self.betting.player

    def is_terminal(self) -> bool:
        return self.current_player() == _TERMINAL

    def _legal_actions(self, player: int) -> list[int]:
        return list(self._options())

    def chance_outcomes(self) -> list[tuple[int, float]]:
        if not self.hands:
            return list(self.get_game().first_deals)
        if len(self.hands) == 1:
            return _outcomes(self._rules.second_hands(self.hands[0]))
        seen = {*self.board, *HANDS[self.hands[0]], *HANDS[self.hands[1]]}
        return [(card, 1 / (len(DECK) - len(seen))) for card in DECK if card not in seen]

    def _apply_action(self, action: int) -> None:
        if len(self.hands) < 2:
            self.hands += (action,)
            return
        self.line += ("," if self.line else "") + self._name(self.current_player(), action)
        if self._cards_due:
            self.board += (action,)
            self._cards_due -= 1
            return
        self.moves += (action,)
        amount = self._options()[action]
        if action == FOLD:
            self._over = self._folded = True
        elif action == CALL and self.betting.checked:
            missing = FULL_BOARD - len(self.board)
            self.betting = Betting((amount, amount), amount)
            self._over = not missing or amount == self._rules.sizes.stack
            self._cards_due = missing if self._over else 1
        else:
            self.betting = self.betting.after(amount)

    def _action_to_string(self, player: int, action: int) -> str:
        if player == _CHANCE and len(self.hands) < 2:
            return card_names(HANDS[action][::-1])
        if player != _CHANCE and action not in self._options():
            return f"illegal action {action}"
        return self._name(player, action)

    def _name(self, player: int, action: int) -> str:
        if player == _CHANCE:
            return card_names([action])
        options = self._options()
        if player == _TERMINAL or action not in options:
            raise GameError(f"Action {action} is not legal here. Choose from legal_actions().")
        return action_name(action, self.betting, options[action], self._rules.sizes.stack)

    def returns(self) -> list[float]:
        if not self.is_terminal():
            return [0.0, 0.0]
        if self._folded:
            lead = 1 if self.betting.player else -1
        else:
            first, second = (strength(HANDS[hand] + self.board) for hand in self.hands)
            lead = (first > second) - (first < second)
        amount = float(min(self.betting.spent))
        return [lead * amount, -lead * amount]

    def resample_from_infostate(self, player: int, sampler: Callable[[], float]) -> "HoldemState":
        """This state with the opponent's hand dealt again, given the cards that `player` sees.

        `sampler` draws uniformly from 0 to 1.
        """
        if player not in (0, 1):
            raise GameError(f"The player must be 0 or 1; got {player!r}.")
        rules, history, opponent = self._rules, self.history(), 1 - player
        if len(self.hands) == 2:
            seen = mask_of(HANDS[self.hands[player]] + self.board)
            weights = rules.weights[opponent] * (rules.masks & seen == 0)
            history[opponent] = _draw(weights, sampler())
        elif opponent < len(self.hands):
            history[opponent] = _draw(rules.first_hands(), sampler())
        state = self.get_game().new_initial_state()
        for action in history:
            state.apply_action(action)
        return state

    def __str__(self) -> str:
        hands = [card_names(HANDS[hand][::-1]) for hand in self.hands]
        return " ".join([*hands, card_names(self._rules.board), self.line]).strip()


def _outcomes(weights: Floats) -> list[tuple[int, float]]:
    possible = np.flatnonzero(weights)
    return list(zip(possible.tolist(), (weights[possible] / weights.sum()).tolist(), strict=True))


def _draw(weights: Floats, uniform: float) -> int:
    possible = np.flatnonzero(weights)
    totals = np.cumsum(weights[possible])
    return int(possible[np.searchsorted(totals, uniform * totals[-1])])


pyspiel.register_game(_TYPE, HoldemGame)
