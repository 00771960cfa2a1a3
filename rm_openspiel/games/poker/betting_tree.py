"""The public tree of bets."""

from typing import NamedTuple

from rm_openspiel.errors import GameError
from rm_openspiel.games.poker.dealing import Dealing
from rm_openspiel.games.poker.endgame.betting import FOLD
from rm_openspiel.games.poker.public_states import (
    PublicState,
    first_public_state,
    name_of,
    public_state_after,
)

END = -1


class Move(NamedTuple):
    node: int
    choice: int  # a position in the node's actions


LastMoves = tuple[Move | None, Move | None]  # each player's latest that was not forced


class Node(NamedTuple):
    player: int
    street: int
    spent: tuple[float, float]  # by each player, half of the first pot included
    settled: float  # by each, when this round began
    actions: list[int]
    names: list[str]
    children: list[int]  # END where the betting ends
    parent: Move | None
    previous: Move | None  # this player's latest move that was not forced


class End(NamedTuple):
    street: int
    showdown: bool
    chips: float  # what the better hand wins, or after a fold what player 0 wins
    moves: LastMoves
    parent: Move


class BettingTree(NamedTuple):
    nodes: list[Node]  # depth first, each before its children
    ends: list[End]

    def line_to(self, number: int) -> list[Move]:
        line = []
        while move := self.nodes[number].parent:
            line.append(move)
            number = move.node
        return line[::-1]

    def choices_to(self, number: int) -> list[int]:
        return [move.choice for move in self.line_to(number)]

    def follow(self, dealing: Dealing, history: list[int]) -> tuple[list[Move], list[int], int]:
        """A history's moves, its board cards, and the node that it comes to."""
        number, line, cards = 0, list[Move](), list[int]()
        for action in history[len(dealing.sample_deal) :]:
            if number == END or len(cards) < dealing.dealt[self.nodes[number].street]:
                cards.append(dealing.deck[action])
            elif action in self.nodes[number].actions:
                line.append(Move(number, self.nodes[number].actions.index(action)))
                number = self.nodes[number].children[line[-1].choice]
            else:  # "fchpa" lets a caller apply bets that it does not list.
                raise GameError(
                    f"Action {action} in {history} is not among the game's legal actions, so "
                    "the policy has no answer to it."
                )
        return line, cards, number


def betting_tree(dealing: Dealing) -> BettingTree:
    tree = BettingTree([], [])
    stack: list[tuple[PublicState, Move | None, LastMoves]] = [
        (first_public_state(dealing), None, (None, None))
    ]
    while stack:
        public, parent, moves = stack.pop()
        number, player, actions = (
            len(tree.nodes),
            public.betting.player,
            public.state.legal_actions(),
        )
        if parent:
            tree.nodes[parent.node].children[parent.choice] = number
        names: list[str] = []
        for choice, action in enumerate(actions):
            after, move = public_state_after(dealing, public, action), Move(number, choice)
            names.append(name_of(dealing, public, action, after))
            latest = move if len(actions) > 1 else moves[player]
            later = (moves[0], latest) if player else (latest, moves[1])
            if not after.is_end:
                stack.append((after, move, later))
                continue
            chips = after.state.returns()[0] if action == FOLD else min(after.betting.spent)
            tree.ends.append(
                End(dealing.dealt.index(after.dealt), action != FOLD, chips, later, move)
            )
        street, spent = dealing.dealt.index(public.dealt), public.betting.spent
        children = [END] * len(actions)
        tree.nodes.append(
            Node(
                player,
                street,
                spent,
                public.betting.settled,
                actions,
                names,
                children,
                parent,
                moves[player],
            )
        )
    return tree
