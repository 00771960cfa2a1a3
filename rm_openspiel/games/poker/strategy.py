"""How one decision is played, and what it is worth, by class of hand."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rm_openspiel.arrays import Flags
from rm_openspiel.games.poker.betting_tree import Node
from rm_openspiel.games.poker.cards import RANKS, card_names, class_of, mask_of
from rm_openspiel.games.poker.dealing import Dealing
from rm_openspiel.games.poker.endgame.betting import chips
from rm_openspiel.games.poker.equity import margins, ways
from rm_openspiel.games.poker.lines import decision_after
from rm_openspiel.games.poker.view import View

NEVER = 1e-3  # A hand that plays a line less often is taken not to: an average forgets nothing.
_MOST_RUN_OUTS = 2_000  # for an equity. A flop has 990.
_NO_LIMIT = 2**30  # OpenSpiel gives limit games stacks of 2³¹ − 1.


class Play(NamedTuple):
    """Of some hands together. EVs are the chips that they expect from here on; folding has 0."""

    probabilities: list[float]
    ev: float  # NaN if the opponent never comes here
    evs: list[float]  # of each action
    equity: float  # their share of a showdown; NaN also with too many cards to come


class HandStrategy(NamedTuple):
    """A hand's *reach* is its weight in the range, times the chance that it plays this line."""

    line: str  # the actions and cards that lead to the decision
    board: str
    player: int
    pot: float  # with the bets so far
    actions: list[str]
    grid: list[list[str]]  # every class of the deck: suited above the pairs, offsuit below
    classes: dict[str, Play]  # by reach, for each class that gets here
    hands: dict[str, Play]  # likewise, for each hand that was asked for
    presence: dict[str, float]  # a class's mean reach, where the range's greatest weight is 1
    overall: Play | None  # of the whole range, if any hand gets here
    is_first: bool  # whether the player is out of position
    behind: float | None  # the player's chips that are not in the pot; None in a limit game
    is_opposed: bool  # whether any of the opponent's hands gets here

    @property
    def title(self) -> str:
        position = "out of position" if self.is_first else "in position"
        board = f" on {self.board}" if self.board else ""
        behind = "" if self.behind is None else f", {chips(self.behind)} behind"
        line = f"after {self.line.replace(',', ', ')}" if self.line else "first to act"
        return f"Player {self.player} ({position}){board}, pot {chips(self.pot)}{behind}, {line}"

    @property
    def caveat(self) -> str:
        if not self.overall:
            return "This line is never played: no hand in this player's range takes it."
        if not self.is_opposed:
            return (
                f"This line is never played: no hand in player {1 - self.player}'s range takes it."
            )
        return ""


def hand_strategy(view: View, line: str = "", hands: Sequence[int] = ()) -> HandStrategy:
    dealing = view.dealing
    number, cards, steps = decision_after(dealing, view.nodes, line)
    node, figures = view.nodes[number], view.figures(number, cards)
    own, theirs = figures.plans[node.player], figures.plans[1 - node.player]
    reach = np.where(own < NEVER, 0.0, own * dealing.weights[node.player])
    spent = node.spent[node.player]
    shown = np.full(len(reach), np.nan)
    if ways(dealing, cards, dealing.dealt[-1] - len(cards)) <= _MOST_RUN_OUTS:
        shown = margins(dealing, cards, theirs * dealing.weights[1 - node.player])

    def play_of(members: Flags) -> Play:
        weights = reach * members
        opposed = float(weights @ figures.opposition) or np.nan
        earned = weights @ (figures.probabilities * figures.earnings).sum(axis=1)
        return Play(
            (weights @ figures.probabilities / weights.sum()).tolist(),
            spent + float(earned) / opposed,
            (spent + weights @ figures.earnings / opposed).tolist(),
            (1 + float(weights @ shown) / opposed) / 2,
        )

    classes = np.array([class_of(hand) for hand in dealing.hands])
    unblocked = classes[dealing.masks & mask_of([*dealing.board, *cards]) == 0]
    grid = _grid(RANKS[: dealing.deck[-1] // 4 + 1][::-1], dealing.hole_cards)
    present = [name for row in grid for name in row if reach[classes == name].any()]
    behind = dealing.stacks[node.player] - spent
    return HandStrategy(
        line=",".join(steps),
        board=card_names([*dealing.board, *cards]),
        player=node.player,
        pot=sum(node.spent),
        actions=_labels(dealing, node),
        grid=grid,
        classes={name: play_of(classes == name) for name in present},
        hands={
            card_names(dealing.hands[hand][::-1]): play_of(np.arange(len(reach)) == hand)
            for hand in hands
            if reach[hand]
        },
        presence={n: float(reach[classes == n].sum() / (unblocked == n).sum()) for n in present},
        overall=play_of(reach > 0) if present else None,
        is_first=node.player == _first_on_the_last_street(view.nodes),
        behind=behind if behind < _NO_LIMIT else None,
        is_opposed=bool(theirs.max() >= NEVER),
    )


def _labels(dealing: Dealing, node: Node) -> list[str]:
    """All-in is given its size, which like the others counts the whole round's chips."""
    size = dealing.stacks[node.player] - node.settled
    return [f"all-in {chips(size)}" if name == "all-in" else name for name in node.names]


def _first_on_the_last_street(nodes: list[Node]) -> int:
    return max(nodes, key=lambda node: node.street).player  # Parents come first.


def _grid(ranks: str, hole_cards: int) -> list[list[str]]:
    if hole_cards == 1:
        return [list(ranks)]
    return [
        [a + b if i == j else a + b + "s" if i < j else b + a + "o" for j, b in enumerate(ranks)]
        for i, a in enumerate(ranks)
    ]
