"""The information-state tensors of `universal_poker` and `holdem`, by arithmetic.

A tensor marks the player, the hand and the board. The rest tells the betting and is the same for
all cards, so the game is asked for it once at each node.
"""

import functools
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from rm_openspiel.arrays import Ints
from rm_openspiel.forms.index import TensorRun
from rm_openspiel.games.poker.betting_tree import Move, Node
from rm_openspiel.games.poker.cards import mask_of
from rm_openspiel.games.poker.dealing import Dealing
from rm_openspiel.games.poker.endgame.game import HoldemGame
from rm_openspiel.policies.written_tensors import unknown_layout
from rm_openspiel.spiel.failures import explained

if TYPE_CHECKING:
    from rm_openspiel.games.poker.index import PokerIndex

_FLOP = 3
_HOLDINGS_AT_ONCE = 2**16


class PokerTensors:
    """`cards` are those dealt to the board since the start, street by street, and `hands` are
    places in `dealing.hands`."""

    def __init__(self, dealing: Dealing, nodes: list[Node]) -> None:
        self._dealing, self._nodes = dealing, nodes
        self.width: int = dealing.game.information_state_tensor_size()
        self._places = np.zeros(max(dealing.deck) + 1, np.int64)  # in the deck
        self._places[dealing.deck] = np.arange(len(dealing.deck))
        self._hands = 2 + self._places[np.array(dealing.hands)]
        # `holdem` marks the flop, the turn and the river apart; `universal_poker` marks one set.
        apart = np.arange(dealing.dealt[-1]) + len(dealing.board) + 1 - _FLOP
        planes = 1 + apart * isinstance(dealing.game, HoldemGame)
        self._planes = 2 + len(dealing.deck) * planes  # where each dealt card's marks begin
        self._commons: dict[int, Any] = {}

    def hand_ones(self, hands: Ints | int) -> Ints:
        """The entries that mark each hand."""
        return self._hands[hands]

    def board_ones(self, cards: list[int]) -> Ints:
        """The entries that mark the dealt cards."""
        return self._planes[: len(cards)] + self._places[cards]

    def common(self, number: int) -> Any:
        """A node's tensor without the hand and the dealt cards."""
        if number not in self._commons:
            self._commons[number] = self._fetched(number)
        return self._commons[number]

    def history(self, number: int, cards: list[int], hand: int) -> list[int]:
        """One that leads to a node with these cards, and this hand for the player to move."""
        dealing, player = self._dealing, self._nodes[number].player
        fits = dealing.masks & (dealing.masks[hand] | mask_of(cards)) == 0
        rival = int(np.argmax(fits & (dealing.weights[1 - player] > 0)))
        public = self._places[cards].tolist()
        while move := self._nodes[number].parent:
            number, node = move.node, self._nodes[move.node]
            public.insert(dealing.dealt[node.street], node.actions[move.choice])
        return (dealing.deals(rival, hand) if player else dealing.deals(hand, rival))[0] + public

    def _fetched(self, number: int) -> Any:
        dealing, node = self._dealing, self._nodes[number]
        hands = [dealing.hand_in(dealing.sample_deal, player) for player in range(2)]
        out = {*dealing.board, *dealing.hands[hands[0]], *dealing.hands[hands[1]]}
        cards = [c for c in reversed(dealing.deck) if c not in out][: dealing.dealt[node.street]]
        with explained("give the tensors of this poker game"):
            state = dealing.game.new_initial_state()
            for action in self.history(number, cards, hands[node.player]):
                state.apply_action(action)
            tensor = np.array(state.information_state_tensor(node.player), np.float32)
        ones = np.append(self.hand_ones(hands[node.player]), self.board_ones(cards))
        if (tensor[ones] != 1).any():
            raise unknown_layout("this poker game")
        tensor[ones] = 0
        return tensor


def tensor_runs(index: "PokerIndex", player: int) -> Iterator[TensorRun]:
    """A run for each node, over many boards at once: with a small deck, one board has few hands."""
    tensors, layout = PokerTensors(index.dealing, index.nodes), index.layouts[player]

    def history_of(number: int, boards: Ints, hands: Ints, row: int) -> list[int]:
        cards = index.cards_of(index.nodes[number].street, int(boards[row]))
        return tensors.history(number, cards, int(hands[row]))

    for street, holdings in enumerate(layout.holdings):
        leaders = index.streets[street].leaders
        for start in range(0, len(holdings.hands), _HOLDINGS_AT_ONCE):
            boards = holdings.boards[start : start + _HOLDINGS_AT_ONCE]
            chosen = start + np.flatnonzero(leaders[boards] == boards)
            if not len(chosen):
                continue
            boards, hands = holdings.boards[chosen], holdings.hands[chosen]
            distinct, places = np.unique(boards, return_inverse=True)
            dealt = [tensors.board_ones(index.cards_of(street, b)) for b in distinct.tolist()]
            ones = np.hstack([tensors.hand_ones(hands), np.array(dealt)[places]])
            firsts = layout.firsts[street][boards] + chosen - holdings.starts[boards]
            strides = holdings.counts[boards]
            for number in layout.choices[street]:
                actions = index.nodes[number].actions
                rows = layout.row(Move(number, 0)) + np.arange(len(actions))
                yield TensorRun(
                    tensors.common(number),
                    ones,
                    actions,
                    (firsts + np.outer(rows, strides)).T,
                    functools.partial(history_of, number, boards, hands),
                )
