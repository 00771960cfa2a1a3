"""Finds the decision that a line of play leads to."""

import itertools
import re

import numpy as np

from rm_openspiel.arrays import Ints
from rm_openspiel.errors import GameError
from rm_openspiel.games.poker.betting_tree import END, Node
from rm_openspiel.games.poker.cards import are_cards, card_names, mask_of, parse_cards
from rm_openspiel.games.poker.dealing import Dealing
from rm_openspiel.games.poker.equity import free_cards
from rm_openspiel.games.poker.streets import possible_hands


def hands_on(dealing: Dealing, player: int, cards: list[int]) -> Ints:
    """Those that chance can give the player beside these dealt cards."""
    return np.flatnonzero(possible_hands(dealing, np.array([mask_of(cards)]), player)[0])


def choices_named(node: Node, word: str) -> list[int]:
    """An action's first word is enough."""
    text = " ".join(word.lower().split()).replace("allin", "all-in").replace("all in", "all-in")
    text = re.sub(r"^all-in [\d.]+$", "all-in", text)  # Reports add its size.
    return [k for k, name in enumerate(node.names) if name == text] or [
        k for k, name in enumerate(node.names) if name.split()[0] == text
    ]


def decision_after(
    dealing: Dealing, nodes: list[Node], line: str
) -> tuple[int, list[int], list[str]]:
    """The node that a line leads to, the cards dealt on the way, and its steps by full name.

    A line lists actions and the board cards dealt between them, as in "check,bet 250,call,Qh". The
    empty line is the first decision.
    """
    number, words = 0, [" ".join(word.split()) for word in line.split(",") if word.strip()]
    if not words and dealing.dealt[0]:  # Cards come before the first decision: take any.
        boards = itertools.combinations(free_cards(dealing, []), dealing.dealt[0])
        held = (b for b in sorted(boards, key=mask_of) if len(hands_on(dealing, 0, list(b))))
        words = [card_names(next(held))]
    cards: list[int] = []
    steps: list[str] = []
    while True:
        node = nodes[number]
        where = f'After "{",".join(steps)}"' if steps else "At the start"
        if due := dealing.dealt[node.street] - len(cards):
            free = free_cards(dealing, cards)
            dealt = parse_cards(words[0]) if words and are_cards(words[0]) else []
            if not 0 < len(dealt) <= due or not set(dealt) <= set(free):
                got = f", not {words[0]!r}" if words else ""
                raise GameError(
                    f"{where} the line needs {due} board card(s){got}. Choose from: "
                    f"{', '.join(card_names([card]) for card in free)}."
                )
            cards += dealt
            steps.append(card_names(dealt))
        elif words:
            choice = _choice(node, words[0], where)
            steps.append(node.names[choice])
            number = node.children[choice]
        else:
            return number, cards, steps
        del words[0]


def _choice(node: Node, word: str, where: str) -> int:
    if len(matches := choices_named(node, word)) != 1:
        raise GameError(
            f"{where} player {node.player} has no single action {word!r}. Choose from: "
            f"{', '.join(node.names)}."
        )
    if node.children[matches[0]] == END:
        onward = [
            name for name, child in zip(node.names, node.children, strict=True) if child != END
        ]
        remedy = f", or choose from: {', '.join(onward)}" if onward else ""
        raise GameError(f"{where} {word!r} ends the betting. Stop the line before it{remedy}.")
    return matches[0]
