"""From a state of Goofspiel to its sequences. Histories are those of the turn-based game."""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.forms.index import Decision, TensorRun
from rm_openspiel.forms.pieces import probabilities_of
from rm_openspiel.games.goofspiel.layout import Layout
from rm_openspiel.games.goofspiel.tensors import Encoding, tensor_runs
from rm_openspiel.games.goofspiel.views import history_of


class GoofspielIndex:
    def __init__(self, layout: Layout, encoding: Encoding) -> None:
        self.layout, self.encoding, self._rules = layout, encoding, layout.rules

    def count(self, player: int) -> int:
        return self.layout.information_sets

    def sequences_at(self, state: Any) -> Ints:
        return self.sequences_after(state.history())

    def sequences_after(self, history: list[int]) -> Ints:
        return self._sequences(*self._place_of(history))

    def probabilities_at(self, weights: Floats, state: Any) -> Floats:
        return probabilities_of(weights[self.sequences_at(state)])

    def decision_at(self, state: Any) -> Decision:
        *_, deal, column = place = self._place_of(state.history())
        return self._decision(*place, self._rules.prizes(deal)[column].tolist())

    def decisions(self, player: int) -> Iterator[Decision]:
        for round_, views in enumerate(self.layout.rounds):
            for deal in range(self._rules.deals):
                orders = self._rules.prizes(deal)[: self._rules.columns(round_)].tolist()
                for view, column in itertools.product(range(len(views.bids)), range(len(orders))):
                    yield self._decision(player, round_, view, deal, column, orders[column])

    def tensor_runs(self, player: int) -> Iterator[TensorRun]:
        for deal in range(self._rules.deals):
            start = self.layout.start_of(player, deal)
            yield from tensor_runs(self.layout, self.encoding, player, deal, start)

    def ending_alike(self, history: list[int]) -> Iterable[list[int]]:
        return [history]  # The players' bids and the prizes are the whole game.

    def stored_order(self) -> Ints:
        """The layout is itself defined by the game alone."""
        return np.arange(2 * self.layout.size, dtype=np.uint32)

    def _place_of(self, history: list[int]) -> tuple[int, int, int, int, int]:
        """The player to move, the round, the view, the deal and the column."""
        dealt = int(self._rules.shuffled)
        round_, player = divmod(len(history) - dealt, 2 + dealt)
        own, other = (history[dealt + p :: 2 + dealt][:round_] for p in (player, 1 - player))
        view = 0
        for turn, (bid, reply) in enumerate(zip(own, other, strict=True)):
            move = view * (self._rules.cards - turn) + bid - sum(b < bid for b in own[:turn])
            view = int(self.layout.children[turn][(bid >= reply) + (bid > reply), move])
        return player, round_, view, *self._rules.place_of(history[::3] if dealt else [])

    def _sequences(self, player: int, round_: int, view: int, deal: int, column: int) -> Ints:
        layout, views = self.layout, self.layout.rounds[round_]
        piece = views.piece_of(view)
        number = (view - views.starts[piece]) * self._rules.columns(round_) + column
        return layout.start_of(player, deal) + layout.sequences(round_, piece, number)

    def _decision(
        self, player: int, round_: int, view: int, deal: int, column: int, prizes: list[int]
    ) -> Decision:
        views = self.layout.rounds[round_]
        return Decision(
            history_of(self._rules, views, view, player, prizes),
            views.hands[view].tolist(),
            self._sequences(player, round_, view, deal, column),
        )
