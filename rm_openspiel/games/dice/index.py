"""From a state of Liar's dice to its sequences, by arithmetic."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from rm_openspiel.arrays import Ints
from rm_openspiel.forms.index import Decision, TensorRun
from rm_openspiel.games.dice.layout import Layout
from rm_openspiel.games.dice.rules import Rules
from rm_openspiel.games.dice.tensors import tensor_runs


class DiceIndex:
    def __init__(self, rules: Rules, layouts: tuple[Layout, Layout]) -> None:
        self._dice, self._bids, self._layouts = rules.dice, rules.bids, layouts
        self._rules, self._sides = rules, rules.sides
        self._rolls = {roll: number for number, roll in enumerate(rules.rolls())}

    def count(self, player: int) -> int:
        return len(self._rolls) * 2 ** (self._bids - 1)

    def sequences_at(self, state: Any) -> Ints:
        return self.decision_at(state).sequences

    def decision_at(self, state: Any) -> Decision:
        history, dice = state.history(), self._dice
        bids = history[2 * dice :]
        player = len(bids) % 2
        return self._decision(tuple(sorted(history[player * dice : (player + 1) * dice])), bids)

    def decisions(self, player: int) -> Iterator[Decision]:
        for length in range(player, self._bids + 1, 2):
            for bids in itertools.combinations(range(self._bids), length):
                yield from (self._decision(roll, bids) for roll in self._rolls)

    def tensor_runs(self, player: int) -> Iterator[TensorRun]:
        return tensor_runs(self._rules, self._layouts[player])

    def ending_alike(self, history: list[int]) -> Iterable[list[int]]:
        dice, bids = self._dice, history[2 * self._dice :]
        firsts = sorted(set(itertools.permutations(history[:dice])))
        seconds = sorted(set(itertools.permutations(history[dice : 2 * dice])))
        if bids[0] == self._bids - 1:  # Player 1 must challenge, whatever the roll.
            seconds = list(itertools.product(range(self._sides), repeat=dice))
        return ([*first, *second, *bids] for first in firsts for second in seconds)

    def stored_order(self) -> Ints:
        """By player, then by the set of bids as a binary number, by roll, and by action."""
        parts = []
        for layout in self._layouts:
            for last in range(-1, self._bids - 1):
                for sheet, _ in layout.sheets_after(last):
                    sequences = sheet.first + np.arange(layout.rolls * sheet.step, dtype=np.uint32)
                    parts.append(sequences.reshape(-1, sheet.lines).T.ravel())
            parts.append(np.array([layout.empty], np.uint32))
        return np.concatenate(parts)

    def _decision(self, roll: tuple[int, ...], bids: Sequence[int]) -> Decision:
        player, hidden = len(bids) % 2, (0,) * self._dice
        history = [*(hidden + roll if player else roll + hidden), *bids]
        actions = range(bids[-1] + 1, self._bids + 1) if bids else range(self._bids)
        return Decision(history, list(actions), self._sequences(player, self._rolls[roll], bids))

    def _sequences(self, player: int, roll: int, bids: Sequence[int]) -> Ints:
        layout = self._layouts[player]
        if bids and bids[-1] == self._bids - 1:
            return np.array([layout.empty])
        sheet, place = layout.find(sum(1 << bid for bid in bids))
        first = sheet.first + roll * sheet.step
        return np.arange(first + place, first + sheet.step, sheet.lines)
