"""A view of play in pieces, which looks only at the boards that it is asked about."""

from collections.abc import Callable

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.forms.pieces import probabilities_of
from rm_openspiel.games.poker.lookup import Lookup
from rm_openspiel.games.poker.pieces.parts import PokerPart
from rm_openspiel.games.poker.pieces.share import Plan
from rm_openspiel.games.poker.view import View


class PieceView(View):
    def __init__(
        self,
        lookup: Lookup,
        plan: Plan,
        part_through: Callable[[tuple[int, ...]], PokerPart],
        values_on: Callable[[int, tuple[int, ...]], Floats],
    ) -> None:
        super().__init__(lookup)
        self._plan, self._part_through, self._values_on = plan, part_through, values_on

    def _probabilities(self, number: int, cards: list[int], hands: Ints) -> Floats:
        part, board = self._part_through(tuple(cards)), self._plan.dealt.index(len(cards))
        columns = part.share.by_hand[self.nodes[number].player][board, hands]
        return probabilities_of(part.weights[part.share.sequences(number, board, columns)])

    def _counterfactual_values(self, number: int, cards: list[int], hands: Ints) -> Floats:
        node = self.nodes[number]
        first = self._plan.rows[node.player].firsts[number]
        return self._values_on(node.player, tuple(cards))[
            first : first + len(node.actions), hands
        ].T
