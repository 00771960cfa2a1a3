"""From a poker state to its sequences, and back, by arithmetic."""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.forms.index import Decision, TensorRun
from rm_openspiel.forms.profile import Profile
from rm_openspiel.games.poker.betting_tree import BettingTree, Move
from rm_openspiel.games.poker.cards import cards_in, mask_of
from rm_openspiel.games.poker.dealing import Dealing
from rm_openspiel.games.poker.layout import Layout
from rm_openspiel.games.poker.lookup import Lookup
from rm_openspiel.games.poker.streets import Street
from rm_openspiel.games.poker.tensors import tensor_runs
from rm_openspiel.games.poker.view import View


class PokerIndex(Lookup):
    """An information set is a node of the betting, a board and a hand."""

    def __init__(
        self,
        dealing: Dealing,
        tree: BettingTree,
        streets: list[Street],
        layouts: tuple[Layout, Layout],
    ) -> None:
        super().__init__(dealing, tree)
        self.streets, self.layouts = streets, layouts

    def holds(self, player: int, cards: list[int], hands: Any) -> Any:
        return self._holdings(player, cards, hands)[1] >= 0

    def sequences(self, number: int, cards: list[int], hands: Any) -> Ints:
        player = self.nodes[number].player
        return self.layouts[player].sequences(number, *self._holdings(player, cards, hands))

    def view(self, profile: Profile) -> View:
        return _FlatView(self, profile)

    def untied_sequences(self, number: int, cards: list[int], hands: Ints) -> Ints:
        """Those of this very order of the cards, where `sequences` has those that it plays like."""
        node, board = self.nodes[number], self.board_of(cards)
        holdings = self.streets[node.street].holdings[node.player].numbers[board, hands]
        return self.layouts[node.player].sequences(number, board, holdings)

    def count(self, player: int) -> int:
        sets = [int(s.holdings[player].counts[np.unique(s.leaders)].sum()) for s in self.streets]
        return sum(sets[node.street] for node in self.nodes if node.player == player)

    def sequences_at(self, state: Any) -> Ints | None:
        return self.sequences(*place) if (place := self.place_of(state)) else None

    def decision_at(self, state: Any) -> Decision:
        place = self.place_of(state)
        assert place is not None
        number, cards, hand = place
        board, holding = self._holdings(self.nodes[number].player, cards, hand)
        return next(
            self._decisions_on(number, board, self.tree.line_to(number), np.array([holding]))
        )

    def decisions(self, player: int) -> Iterator[Decision]:
        lines = {
            number: self.tree.line_to(number)
            for number, node in enumerate(self.nodes)
            if node.player == player
        }
        for number in sorted(lines, key=lambda n: (len(lines[n]), self.tree.choices_to(n))):
            street = self.streets[self.nodes[number].street]
            for board in np.unique(street.leaders).tolist():
                holdings = np.arange(*street.holdings[player].starts[board : board + 2])
                yield from self._decisions_on(number, board, lines[number], holdings)

    def tensor_runs(self, player: int) -> Iterator[TensorRun]:
        return tensor_runs(self, player)

    def ending_alike(self, history: list[int]) -> Iterable[list[int]]:
        """Cards in any order; and any cards that were in no player's sight at a choice."""
        dealing, (line, cards, _) = self.dealing, self.tree.follow(self.dealing, history)
        choices = [self.nodes[n] for n, _ in line if len(self.nodes[n].actions) > 1]
        seen = cards[: dealing.dealt[choices[-1].street] if choices else 0]
        hands = [
            [dealing.hand_in(history, player)]
            if any(node.player == player for node in choices)
            else np.flatnonzero(dealing.weights[player]).tolist()
            for player in range(2)
        ]
        for first, second in itertools.product(*hands):
            out = [*dealing.board, *seen, *dealing.hands[first], *dealing.hands[second]]
            if len(set(out)) < len(out):
                continue
            free = [card for card in dealing.deck if card not in out]
            for rest in itertools.permutations(free, len(cards) - len(seen)):
                for order in itertools.permutations(seen):
                    public = self._public(line, [*order, *rest])
                    yield from (deal + public for deal in dealing.deals(first, second))

    def stored_order(self) -> Ints:
        """By player, street, board and hand; then by the actions of the line, in turn."""
        parts = []
        for layout in self.layouts:
            for street, holdings in enumerate(layout.holdings):
                nodes = sorted(layout.choices[street], key=self.tree.choices_to)
                moves = [Move(n, k) for n in nodes for k in range(len(self.nodes[n].actions))]
                rows = np.array([layout.row(move) for move in moves], np.uint32)
                order = np.lexsort((holdings.hands, holdings.boards))
                cells, strides = (
                    part[order].astype(np.uint32) for part in holdings.cells(len(rows))
                )
                cells += int(layout.firsts[street][0])
                parts.append((cells[:, None] + strides[:, None] * rows).ravel())
            parts.append(np.array([layout.empty], np.uint32))
        return np.concatenate(parts)

    def board_of(self, cards: list[int]) -> int:
        """The board, on the street that they complete, of the cards dealt since the start."""
        board, before = 0, 1
        for street, dealt in zip(self.streets, self.dealing.dealt, strict=True):
            if dealt <= len(cards):
                count, before = len(street.masks) // before, len(street.masks)
                following = street.masks[board * count : (board + 1) * count]
                board = board * count + int(following.searchsorted(mask_of(cards[:dealt])))
        return board

    def cards_of(self, street: int, board: int) -> list[int]:
        """The cards dealt since the start, street by street."""
        boards = len(self.streets[street].masks)
        masks = [int(s.masks[board * len(s.masks) // boards]) for s in self.streets[: street + 1]]
        return [card for a, b in itertools.pairwise([0, *masks]) for card in cards_in(a ^ b)]

    def _holdings(self, player: int, cards: list[int], hands: Any) -> tuple[int, Any]:
        street = self.streets[self.dealing.dealt.index(len(cards))]
        board = street.leaders[self.board_of(cards)]
        return board, street.holdings[player].numbers[board, hands]

    def _public(self, line: list[Move], cards: list[int]) -> list[int]:
        """The part of a history that follows the deal of hands."""
        public = [self.dealing.deck.index(card) for card in cards]
        for turn, move in enumerate(line):
            mover = self.nodes[move.node]
            public.insert(turn + self.dealing.dealt[mover.street], mover.actions[move.choice])
        return public

    def _decisions_on(
        self, number: int, board: int, line: list[Move], holdings: Ints
    ) -> Iterator[Decision]:
        dealing, node = self.dealing, self.nodes[number]
        public = self._public(line, self.cards_of(node.street, board))
        mine, theirs = (
            self.streets[node.street].holdings[p] for p in (node.player, 1 - node.player)
        )
        sequences = self.layouts[node.player].sequences(number, board, holdings)
        rivals = theirs.hands[slice(*theirs.starts[board : board + 2])].tolist()
        masks = dealing.masks.tolist()
        for k in np.argsort(mine.hands[holdings]).tolist():
            hand = int(mine.hands[holdings[k]])
            rival = next(other for other in rivals if not masks[other] & masks[hand])
            deal = (dealing.deals(rival, hand) if node.player else dealing.deals(hand, rival))[0]
            yield Decision(deal + public, list(node.actions), sequences[k])


class _FlatView(View):
    def __init__(self, index: PokerIndex, profile: Profile) -> None:
        super().__init__(index)
        self._index, self._profile = index, profile

    def _probabilities(self, number: int, cards: list[int], hands: Ints) -> Floats:
        return self._profile.behaviour[self._index.sequences(number, cards, hands)]

    def _counterfactual_values(self, number: int, cards: list[int], hands: Ints) -> Floats:
        sequences = self._index.untied_sequences(number, cards, hands)
        chances = self.dealing.weights[self.nodes[number].player, hands] / self.dealing.pairs[1]
        values = self._profile.counterfactual_values[sequences] * self._profile.form.scale.unit
        return values / chances[:, None]
