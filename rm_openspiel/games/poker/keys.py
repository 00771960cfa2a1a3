"""Reads the keys and the ranges of `fixed`: a line, or one hand's information state."""

import re
from collections.abc import Iterator
from typing import Any

from rm_openspiel.errors import GameError
from rm_openspiel.games.family import Mix
from rm_openspiel.games.poker.betting_tree import Node, betting_tree
from rm_openspiel.games.poker.cards import HANDS, parse_cards
from rm_openspiel.games.poker.dealing import Dealing
from rm_openspiel.games.poker.endgame.ranges import weights_of
from rm_openspiel.games.poker.lines import choices_named, decision_after, hands_on
from rm_openspiel.games.poker.tensors import PokerTensors

_CARDS = re.compile(r"\[(?:Hand|Private): (\w+)\]\[(?:Board|Public): (\w*)\]")


class Keys:
    def __init__(self, dealing: Dealing) -> None:
        self._dealing, self._nodes = dealing, betting_tree(dealing).nodes
        self._history = PokerTensors(dealing, self._nodes).history

    def decisions(self, key: str, mix: Mix) -> Iterator[tuple[list[int], Mix]]:
        if key.startswith("["):
            number, cards, hands = self._information_state(key)
        else:
            if self._dealing.dealt[0] and not key.strip():
                raise GameError("Cards come before the first decision, so a line must name them.")
            number, cards, _ = decision_after(self._dealing, self._nodes, key)
            hands = hands_on(self._dealing, self._nodes[number].player, cards).tolist()
        actions = [_numbered(self._nodes[number], action) for action in mix]
        if len(set(actions)) < len(actions):
            raise GameError(f"At {key!r} an action is given twice, among {list(mix)}.")
        by_hand = list(map(self._by_hand, mix.values()))
        for hand in hands:
            own = {action: given[hand] for action, given in zip(actions, by_hand, strict=True)}
            yield self._history(number, cards, hand), own

    def _information_state(self, key: str) -> tuple[int, list[int], list[int]]:
        """The string gives the cards, and the node is the one that gives the string."""
        dealing, found = self._dealing, _CARDS.search(key)
        hand = dealing.numbers.get(tuple(sorted(parse_cards(found[1])))) if found else None
        board = parse_cards(found[2]) if found and found[2] else []
        cards = [card for card in board if card not in dealing.board]
        for number, node in enumerate(self._nodes if set(cards) <= set(dealing.deck) else ()):
            if hand is None or dealing.dealt[node.street] != len(cards):
                continue
            if hand in hands_on(dealing, node.player, cards):
                state = dealing.game.new_initial_state()
                for action in self._history(number, cards, hand):
                    state.apply_action(action)
                if state.information_state_string() == key:
                    return number, cards, [hand]
        raise GameError(
            f"This game has no information state {key!r}, for a hand in its player's range."
        )

    def _by_hand(self, probability: Any) -> list[Any]:
        hands = self._dealing.hands
        if not isinstance(probability, str):
            return [probability] * len(hands)
        if self._dealing.hole_cards != 2:
            raise GameError(f"The range {probability!r} needs a game with two hole cards.")
        weights = dict(zip(HANDS, weights_of(probability).tolist(), strict=True))
        return [weights[hand] for hand in hands]


def _numbered(node: Node, action: Any) -> Any:
    """What is no poker name is left for OpenSpiel's names and numbers."""
    matches = choices_named(node, action) if isinstance(action, str) else []
    return node.actions[matches[0]] if len(matches) == 1 else action
