"""How one decision is played, by class of hand."""

import itertools
from typing import NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.errors import GameError
from rm_openspiel.games.poker.betting_tree import END, Node
from rm_openspiel.games.poker.cards import (
    RANKS,
    are_cards,
    card_names,
    class_of,
    mask_of,
    parse_cards,
)
from rm_openspiel.games.poker.endgame.betting import chips
from rm_openspiel.games.poker.lookup import Lookup


class HandStrategy(NamedTuple):
    """A hand's *reach* is its weight in the range, times the chance that it plays this line."""

    line: str  # the actions and cards that lead to the decision
    board: str
    player: int
    pot: float  # with the bets so far
    actions: list[str]
    grid: list[list[str]]  # every class of the deck: suited above the pairs, offsuit below
    probabilities: dict[str, list[float]]  # by reach, for each class that has some
    presence: dict[str, float]  # a class's mean reach, where the range's greatest weight is 1
    overall: list[float]  # of the whole range, by reach; empty if no hand gets here

    @property
    def title(self) -> str:
        board = f" on {self.board}" if self.board else ""
        line = f"after {self.line.replace(',', ', ')}" if self.line else "first to act"
        return f"Player {self.player}{board}, pot {chips(self.pot)}, {line}"


def hand_strategy(index: Lookup, vector: Floats, line: str = "") -> HandStrategy:
    """The play at the decision after `line`, such as "check,bet 250,call,Qh".

    A line lists actions and the board cards dealt between them. An action's first word is
    enough where it leaves no doubt. The empty line is the first decision.
    """
    number, cards, steps = decision_after(index, line)
    dealing, node = index.dealing, index.nodes[number]
    hands, reach, probabilities = _play(index, vector, number, cards)
    classes = np.array([class_of(hand) for hand in dealing.hands])
    unblocked = classes[dealing.masks & mask_of([*dealing.board, *cards]) == 0]
    grid = _grid(RANKS[: dealing.deck[-1] // 4 + 1][::-1], dealing.hole_cards)

    by_class, presence = {}, {}
    for name in (name for row in grid for name in row):
        members = classes[hands] == name
        if (total := float(reach[members].sum())) > 0:
            by_class[name] = (reach[members] @ probabilities[members] / total).tolist()
            presence[name] = total / int(np.count_nonzero(unblocked == name))
    return HandStrategy(
        line=",".join(steps),
        board=card_names([*dealing.board, *cards]),
        player=node.player,
        pot=node.pot,
        actions=list(node.names),
        grid=grid,
        probabilities=by_class,
        presence=presence,
        overall=(reach @ probabilities / reach.sum()).tolist() if by_class else [],
    )


def _play(
    index: Lookup, vector: Floats, number: int, cards: list[int]
) -> tuple[Ints, Floats, Floats]:
    """The hands that the player may hold at a node, their reach and their probabilities."""
    player, dealt = index.nodes[number].player, index.dealing.dealt
    hands = index.hands_on(player, cards)

    def probabilities_at(number: int) -> Floats:
        return index.probabilities(
            vector, number, cards[: dealt[index.nodes[number].street]], hands
        )

    reach = index.dealing.weights[player, hands]
    for move in index.tree.line_to(number):
        if index.nodes[move.node].player == player:
            reach = reach * probabilities_at(move.node)[:, move.choice]
    return hands, reach, probabilities_at(number)


def _grid(ranks: str, hole_cards: int) -> list[list[str]]:
    if hole_cards == 1:
        return [list(ranks)]
    return [
        [a + b if i == j else a + b + "s" if i < j else b + a + "o" for j, b in enumerate(ranks)]
        for i, a in enumerate(ranks)
    ]


def decision_after(index: Lookup, line: str) -> tuple[int, list[int], list[str]]:
    """The node that a line leads to, the cards dealt on the way, and its steps by full name."""
    dealing, number = index.dealing, 0
    words = [" ".join(word.split()) for word in line.split(",") if word.strip()]
    if not words and dealing.dealt[0]:  # Cards come before the first decision: take any.
        free = [card for card in dealing.deck if card not in dealing.board]
        boards = sorted(map(list, itertools.combinations(free, dealing.dealt[0])), key=mask_of)
        words = [card_names(next(b for b in boards if len(index.hands_on(0, b))))]
    cards: list[int] = []
    steps: list[str] = []
    while True:
        node = index.nodes[number]
        where = f'After "{",".join(steps)}"' if steps else "At the start"
        if due := dealing.dealt[node.street] - len(cards):
            free = [card for card in dealing.deck if card not in (*dealing.board, *cards)]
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
    text = word.lower().replace("allin", "all-in").replace("all in", "all-in")
    matches = [k for k, name in enumerate(node.names) if name == text] or [
        k for k, name in enumerate(node.names) if name.split()[0] == text
    ]
    if len(matches) != 1:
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
