"""From a state of a phantom game to its sequences, by arithmetic."""

import itertools
from collections.abc import Iterator
from typing import Any

from rm_openspiel.adapters.phantom.rules import cells_of
from rm_openspiel.adapters.phantom.views import Seat, Try, set_count
from rm_openspiel.arrays import Ints
from rm_openspiel.forms.index import Decision


class PhantomIndex:
    def __init__(self, seats: tuple[Seat, Seat]) -> None:
        self._seats, self._rules = seats, seats[0].rules

    def count(self, player: int) -> int:
        views = self._seats[player].views
        return sum(set_count(self._rules, player, *view.counts) for view in views)

    def sequences_at(self, state: Any) -> Ints:
        tries: tuple[list[Try], list[Try]] = [], []
        player = taken = 0
        for cell in state.history():
            free = not taken >> cell & 1
            tries[player].append((cell, free))
            taken |= 1 << cell
            player ^= free or self._rules.abrupt
        return self._seats[player].sequences_after(tries[player])

    def decisions(self, player: int) -> Iterator[Decision]:
        seat = self._seats[player]
        for (placed, failed), opposing in seat.views.items():
            actions = list(cells_of((1 << self._rules.cells) - 1 - placed - failed))
            unseen = list(cells_of(opposing - failed))
            for order in itertools.permutations(cells_of(placed | failed)):
                tries = [(cell, bool(placed >> cell & 1)) for cell in order]
                if (history := self._history(player, tries, unseen)) is not None:
                    yield Decision(history, actions.copy(), seat.sequences_after(tries))

    def _history(self, player: int, tries: list[Try], unseen: list[int]) -> list[int] | None:
        """A history with these tries, in which the opponent also places the `unseen` stones.

        None if a try fails sooner than the opponent can have placed that stone.
        """
        # The opponent places stones in the order in which they are found, and then loses turns.
        replies = iter(
            [cell for cell, free in tries if not free]
            + unseen
            + [cell for cell, free in tries if free]
        )
        history = [next(replies)] if player else []
        for cell, free in tries:
            if not free and cell not in history:
                return None
            history.append(cell)
            if free or self._rules.abrupt:
                history.append(next(replies))
        return history
