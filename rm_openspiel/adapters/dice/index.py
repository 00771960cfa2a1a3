"""From a state of Liar's dice to its sequences, by arithmetic."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from rm_openspiel.adapters.dice.rules import Rules
from rm_openspiel.adapters.dice.seats import Seat
from rm_openspiel.arrays import Ints
from rm_openspiel.forms.index import Decision


class DiceIndex:
    def __init__(self, rules: Rules, seats: tuple[Seat, Seat]) -> None:
        self._dice, self._bids, self._seats = rules.dice, rules.bids, seats
        self._rolls = {roll: number for number, roll in enumerate(rules.rolls())}

    def count(self, player: int) -> int:
        return len(self._rolls) * 2 ** (self._bids - 1)

    def sequences_at(self, state: Any) -> Ints:
        history, dice = state.history(), self._dice
        bids = history[2 * dice :]
        player = len(bids) % 2
        roll = history[player * dice : (player + 1) * dice]
        return self._sequences(player, self._rolls[tuple(sorted(roll))], bids)

    def decisions(self, player: int) -> Iterator[Decision]:
        hidden = (0,) * self._dice
        for length in range(player, self._bids + 1, 2):
            for bids in itertools.combinations(range(self._bids), length):
                actions = range(bids[-1] + 1, self._bids + 1) if bids else range(self._bids)
                for roll, number in self._rolls.items():
                    history = [*(hidden + roll if player else roll + hidden), *bids]
                    yield Decision(history, list(actions), self._sequences(player, number, bids))

    def _sequences(self, player: int, roll: int, bids: Sequence[int]) -> Ints:
        seat = self._seats[player]
        if bids and bids[-1] == self._bids - 1:
            return np.array([seat.empty])
        sheet, place = seat.find(sum(1 << bid for bid in bids))
        first = sheet.first + roll * sheet.step
        return np.arange(first + place, first + sheet.step, sheet.lines)
