"""From a state of a phantom game to its sequences, by arithmetic."""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from rm_openspiel.arrays import Ints
from rm_openspiel.forms.index import Decision, TensorRun
from rm_openspiel.games.phantom.layout import Layout, Try, View, set_count
from rm_openspiel.games.phantom.rules import cells_of, mask_of
from rm_openspiel.games.phantom.tensors import tensor_runs


class PhantomIndex:
    """In classical Dark Hex, OpenSpiel's string counts the opponent's failed tries, which the
    tensor does not. There each count makes a decision, and all of them share their sequences."""

    def __init__(self, layouts: tuple[Layout, Layout]) -> None:
        self._layouts, self._rules = layouts, layouts[0].rules

    def count(self, player: int) -> int:
        return sum(
            set_count(self._rules, player, *view.counts) * self._strings(view)
            for view in self._layouts[player].views
        )

    def sequences_at(self, state: Any) -> Ints:
        player, tries = self._tries(state.history())
        return self._layouts[player].sequences_after(tries[player])

    def decision_at(self, state: Any) -> Decision:
        player, tries = self._tries(state.history())
        placed, failed = (
            mask_of(tuple(cell for cell, free in tries[player] if free == wanted))
            for wanted in (True, False)
        )
        alike = list(self._decisions_after(player, View(placed, failed), tries[player]))
        return alike[sum(not free for _, free in tries[1 - player]) if len(alike) > 1 else 0]

    def decisions(self, player: int) -> Iterator[Decision]:
        for view in self._layouts[player].views:
            for order in itertools.permutations(cells_of(view.placed | view.failed)):
                tries = [(cell, bool(view.placed >> cell & 1)) for cell in order]
                yield from self._decisions_after(player, view, tries)

    def tensor_runs(self, player: int) -> Iterator[TensorRun]:
        def history_after(view: View, order: list[int]) -> list[int]:
            tries = [(cell, bool(view.placed >> cell & 1)) for cell in order]
            return next(self._decisions_after(player, view, tries)).history

        return tensor_runs(self._layouts[player], history_after)

    def ending_alike(self, history: list[int]) -> Iterable[list[int]]:
        return [history]  # The players' tries tell the whole game.

    def stored_order(self) -> Ints:
        """By player, by the number of tries, and then try by try: by cell, a success first."""
        base, parts = 2 * self._rules.cells + 2, []
        for layout in self._layouts:
            # A sequence's tries are the digits of its key.
            keys = np.zeros(layout.empty + 1, np.int64)
            for view, (first, _, sets, actions) in reversed(layout.blocks.items()):
                before = keys[layout.parents_of(view)]
                before[len(layout.ending_in(view, True)) if any(view) else 1 :] += 1
                digits = 2 * np.array(self._untried(view)) + 2
                keys[first : first + sets * actions] = np.add.outer(digits, base * before).ravel()
            parts += [layout.start + keys[layout.start : -1].argsort(), np.array([layout.empty])]
        return np.concatenate(parts)

    def _tries(self, history: list[int]) -> tuple[int, tuple[list[Try], list[Try]]]:
        """The player to move, and what each player has tried."""
        tries: tuple[list[Try], list[Try]] = [], []
        player = taken = 0
        for cell in history:
            free = not taken >> cell & 1
            tries[player].append((cell, free))
            taken |= 1 << cell
            player ^= free or self._rules.abrupt
        return player, tries

    def _untried(self, view: View) -> list[int]:
        return list(cells_of((1 << self._rules.cells) - 1 - view.placed - view.failed))

    def _strings(self, view: View) -> int:
        """The strings of each of a view's sets. The opponent may have failed on any stone."""
        return 1 + view.placed.bit_count() * self._rules.string_counts_tries

    def _decisions_after(self, player: int, view: View, tries: list[Try]) -> Iterator[Decision]:
        layout = self._layouts[player]
        unseen = list(cells_of(layout.views[view] - view.failed))
        if (history := self._history(player, tries, unseen)) is None:
            return
        actions, sequences = self._untried(view), layout.sequences_after(tries)
        yield Decision(history, actions, sequences)
        for misses in range(1, self._strings(view)):
            # The opponent makes them all on the turn that follows the player's latest stone.
            stones = [cell for cell, free in tries if free]
            turn = history.index(stones[-1]) + 1
            longer = history[:turn] + stones[:misses] + history[turn:]
            yield Decision(longer, actions, sequences, repeats=True)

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
