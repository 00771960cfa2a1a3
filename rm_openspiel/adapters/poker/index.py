"""From a poker state to its sequences, and back, by arithmetic."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from rm_openspiel.adapters.poker.betting import Move, Node
from rm_openspiel.adapters.poker.layout import Layout
from rm_openspiel.adapters.poker.streets import Street
from rm_openspiel.adapters.poker.table import Table
from rm_openspiel.arrays import Ints
from rm_openspiel.errors import GameError
from rm_openspiel.forms.index import Decision
from rm_openspiel.games.poker.cards import cards_in, mask_of


class PokerIndex:
    """An information set is a node of the betting, a board and a hand."""

    def __init__(
        self, table: Table, nodes: list[Node], streets: list[Street], layouts: tuple[Layout, Layout]
    ) -> None:
        self.table, self.nodes, self.streets, self.layouts = table, nodes, streets, layouts

    @property
    def pot(self) -> float:
        """The chips in the middle at the start."""
        return self.table.pot

    def count(self, player: int) -> int:
        sets = [int(s.seats[player].counts[np.unique(s.leaders)].sum()) for s in self.streets]
        return sum(sets[node.street] for node in self.nodes if node.player == player)

    def sequences_at(self, state: Any) -> Ints | None:
        if state.current_player() < 0:
            raise GameError(f"No player is to move after [{state.history_str()}].")
        history, table = state.history(), self.table
        number, node = 0, self.nodes[0]
        cards: list[int] = []
        for action in history[len(table.sample_deal) :]:
            if len(cards) < table.dealt[node.street]:
                cards.append(table.deck[action])
            elif action in node.actions:
                number = node.children[node.actions.index(action)]
                node = self.nodes[number]
            else:  # "fchpa" lets a caller apply bets that it does not list.
                raise GameError(
                    f"Action {action} in [{state.history_str()}] is not among the game's legal "
                    "actions, so the policy has no answer to it."
                )
        street = self.streets[node.street]
        board = street.leaders[self.board_of(cards)]
        seat = street.seats[node.player].numbers[board, table.hand_in(history, node.player)]
        return None if seat < 0 else self.layouts[node.player].sequences(number, board, seat)

    def decisions(self, player: int) -> Iterator[Decision]:
        lines = {
            number: self.line_to(number)
            for number, node in enumerate(self.nodes)
            if node.player == player
        }
        for number in sorted(lines, key=lambda n: (len(lines[n]), [move[1] for move in lines[n]])):
            for board in np.unique(self.streets[self.nodes[number].street].leaders).tolist():
                yield from self._decisions_on(number, board, lines[number])

    def board_of(self, cards: list[int]) -> int:
        """The board, on the street that they complete, of the cards dealt since the start."""
        board, before = 0, 1
        for street, dealt in zip(self.streets, self.table.dealt, strict=True):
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

    def line_to(self, number: int) -> list[Move]:
        line = []
        while move := self.nodes[number].parent:
            line.append(move)
            number = move.node
        return line[::-1]

    def _decisions_on(self, number: int, board: int, line: list[Move]) -> Iterator[Decision]:
        table, node = self.table, self.nodes[number]
        public = [table.deck.index(card) for card in self.cards_of(node.street, board)]
        for turn, move in enumerate(line):
            mover = self.nodes[move.node]
            public.insert(turn + table.dealt[mover.street], mover.actions[move.choice])

        mine, theirs = (self.streets[node.street].seats[p] for p in (node.player, 1 - node.player))
        seats = np.arange(*mine.starts[board : board + 2])
        sequences = self.layouts[node.player].sequences(number, board, seats)
        rivals = theirs.hands[slice(*theirs.starts[board : board + 2])].tolist()
        masks = table.masks.tolist()
        for k in np.argsort(mine.hands[seats]).tolist():
            hand = int(mine.hands[seats[k]])
            rival = next(other for other in rivals if not masks[other] & masks[hand])
            deal = table.deal(rival, hand) if node.player else table.deal(hand, rival)
            yield Decision(deal + public, list(node.actions), sequences[k])
