"""What a player sees of a hold'em endgame, as a string and as a tensor."""

import math
from typing import Any

import numpy as np
import pyspiel

from rm_openspiel.games.poker.cards import DECK, HANDS, card_names
from rm_openspiel.games.poker.endgame.betting import chips
from rm_openspiel.games.poker.endgame.rules import FLOP


class Observer:
    """Follows OpenSpiel's `PyObserver` interface."""

    def __init__(self, kind: Any, max_moves: int, actions: int) -> None:
        self._private = kind.private_info
        shapes: dict[str, tuple[int, ...]] = {"player": (2,)}
        if self._private != pyspiel.PrivateInfoType.NONE:
            everyone = self._private == pyspiel.PrivateInfoType.ALL_PLAYERS
            shapes["hands"] = (2 if everyone else 1, len(DECK))
        if kind.public_info:
            shapes["board"] = (3, len(DECK))  # the flop, the turn and the river
            shapes["stakes"] = (2,)
            if kind.perfect_recall:
                shapes["moves"] = (max_moves, actions)
        sizes = [math.prod(shape) for shape in shapes.values()]
        self.tensor = np.zeros(sum(sizes), np.float32)
        pieces = np.split(self.tensor, np.cumsum(sizes)[:-1])
        self.dict = {
            name: piece.reshape(shapes[name]) for name, piece in zip(shapes, pieces, strict=True)
        }

    def set_from(self, state: Any, player: int) -> None:
        self.tensor.fill(0)
        self.dict["player"][player] = 1
        for row, hand in enumerate(self._hands(state, player)):
            self.dict["hands"][row, HANDS[hand]] = 1
        if "board" in self.dict:
            for position, card in enumerate(state.board):
                self.dict["board"][max(0, position + 1 - FLOP), card] = 1
            self.dict["stakes"][:] = np.divide(state.betting.spent, state.get_game().max_utility())
        if "moves" in self.dict:
            for turn, action in enumerate(state.moves):
                self.dict["moves"][turn, action] = 1

    def string_from(self, state: Any, player: int) -> str:
        parts = [f"Player: {player}"]
        parts += [f"Hand: {card_names(HANDS[hand][::-1])}" for hand in self._hands(state, player)]
        if "board" in self.dict:
            parts.append(f"Board: {card_names(state.board)}")
            if "moves" in self.dict:
                parts.append(f"Line: {state.line}")
            else:
                parts.append(f"Stakes: {' '.join(map(chips, state.betting.spent))}")
        return "".join(f"[{part}]" for part in parts)

    def _hands(self, state: Any, player: int) -> tuple[int, ...]:
        if self._private == pyspiel.PrivateInfoType.SINGLE_PLAYER:
            return state.hands[player : player + 1]
        return state.hands if "hands" in self.dict else ()
