"""A profile as poker players see it: at each decision, figures for all hands at once."""

import abc
import functools
import itertools
from typing import Any, NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.forms.index import Worth
from rm_openspiel.games.poker.betting_tree import END, Move
from rm_openspiel.games.poker.cards import mask_of
from rm_openspiel.games.poker.equity import free_cards, margins, opposition, ways
from rm_openspiel.games.poker.lookup import Lookup

_KEPT = 64  # decisions


class Figures(NamedTuple):
    """Of one decision. The first axis is every hand of the deck, with zeros for one not held."""

    plans: tuple[Floats, Floats]  # each player's chance of playing the line with a hand
    opposition: Floats  # the reach of the opponent's hands that the mover's can meet
    probabilities: Floats  # (hands, actions)
    earnings: Floats  # (hands, actions): payoffs, summed over that opposition


class View(abc.ABC):
    """`cards` are those dealt since the start, up to the end of a street."""

    def __init__(self, lookup: Lookup) -> None:
        self.lookup, self.dealing, self.nodes = lookup, lookup.dealing, lookup.nodes
        self._ends = {end.parent: end for end in lookup.tree.ends}
        self._figures = functools.lru_cache(_KEPT)(self._new_figures)

    @abc.abstractmethod
    def _probabilities(self, number: int, cards: list[int], hands: Ints) -> Floats:
        """At a node with a choice, for hands that can be held."""

    @abc.abstractmethod
    def _counterfactual_values(self, number: int, cards: list[int], hands: Ints) -> Floats:
        """Likewise, in chips: weighted by the board's chance and the opponent's range and plan."""

    def figures(self, number: int, cards: list[int]) -> Figures:
        return self._figures(number, tuple(cards))

    def worth_at(self, state: Any) -> Worth:
        unreached = np.full(len(state.legal_actions()), np.nan)
        if (place := self.lookup.place_of(state)) is None:
            return Worth(0.0, unreached)
        (number, cards, hand), dealing = place, self.dealing
        node = self.nodes[number]
        parts = [self.figures(number, order) for order in self._orders(cards)]
        own = np.array([part.plans[node.player][hand] for part in parts])
        opposed = np.array([part.opposition[hand] for part in parts])
        deals = dealing.pairs[1] * dealing.boards(node.street, 2)
        reach = float(dealing.weights[node.player, hand] * (own @ opposed) / deals)
        weights = own if reach else np.ones(len(parts))
        earned = weights @ np.array([part.earnings[hand] for part in parts])
        return Worth(reach, earned / (weights @ opposed) if opposed.any() else unreached)

    def _orders(self, cards: list[int]) -> list[list[int]]:
        """The orders of dealing that a player cannot tell apart."""
        counts = [count for count in self.dealing.dealt if count <= len(cards)]
        orders = itertools.permutations(cards) if self.dealing.forgets_order else [tuple(cards)]
        return list({tuple(mask_of(o[:n]) for n in counts): list(o) for o in orders}.values())

    def _new_figures(self, number: int, dealt: tuple[int, ...]) -> Figures:
        cards, player = list(dealt), self.nodes[number].player
        plans = [self.lookup.holds(p, cards, slice(None)).astype(float) for p in range(2)]
        for move in self.lookup.tree.line_to(number):
            earlier = self.nodes[move.node]
            then = cards[: self.dealing.dealt[earlier.street]]
            plans[earlier.player] *= self._play(move.node, then)[:, move.choice]
        reach = plans[1 - player] * self.dealing.weights[1 - player]
        return Figures(
            (plans[0], plans[1]),
            opposition(self.dealing, reach),
            self._play(number, cards),
            self._earnings(number, cards, reach),
        )

    def _play(self, number: int, cards: list[int]) -> Floats:
        node = self.nodes[number]
        play = np.zeros((len(self.dealing.hands), len(node.actions)))
        hands = self.lookup.hands_on(node.player, cards)
        play[hands] = self._probabilities(number, cards, hands) if len(node.actions) > 1 else 1.0
        return play

    def _earnings(self, number: int, cards: list[int], reach: Floats) -> Floats:
        node = self.nodes[number]
        if len(node.actions) == 1:  # It has no sequence, and so no counterfactual value.
            return self._after(Move(number, 0), cards, node.player, reach)[:, None]
        earnings = np.zeros((len(self.dealing.hands), len(node.actions)))
        hands = self.lookup.hands_on(node.player, cards)
        earnings[hands] = self._counterfactual_values(number, cards, hands)
        return earnings * self.dealing.boards(node.street, 2)

    def _after(self, move: Move, cards: list[int], player: int, reach: Floats) -> Floats:
        """What each of the player's hands earns after a move, against the opponent's `reach`."""
        dealing = self.dealing
        if (number := self.nodes[move.node].children[move.choice]) == END:
            if (end := self._ends[move]).showdown:
                return end.chips * margins(dealing, cards, reach)
            return end.chips * (1 - 2 * player) * opposition(dealing, reach)
        node, total = self.nodes[number], np.zeros(len(reach))
        more = dealing.dealt[node.street] - len(cards)
        for new in itertools.combinations(free_cards(dealing, cards), more):
            board, is_live = [*cards, *new], dealing.masks & mask_of(new) == 0
            play, live = self._play(number, board), reach * is_live
            if node.player == player:
                total += (play * self._earnings(number, board, live)).sum(axis=1)
                continue
            for choice in range(len(node.actions)):
                earned = self._after(Move(number, choice), board, player, live * play[:, choice])
                total += is_live * earned
        return total / ways(dealing, cards, more)
