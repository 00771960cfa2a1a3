"""The public tree of bets."""

from typing import NamedTuple

from rm_openspiel.adapters.poker.spots import Spot, first_spot, name_of, spot_after
from rm_openspiel.adapters.poker.table import Table
from rm_openspiel.games.poker.betting import FOLD

END = -1


class Move(NamedTuple):
    node: int
    choice: int  # a position in the node's actions


LastMoves = tuple[Move | None, Move | None]  # each player's latest that was not forced


class Node(NamedTuple):
    player: int
    street: int
    pot: float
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


class BettingTree(NamedTuple):
    nodes: list[Node]  # depth first, each before its children
    ends: list[End]


def betting_tree(table: Table) -> BettingTree:
    tree = BettingTree([], [])
    stack: list[tuple[Spot, Move | None, LastMoves]] = [(first_spot(table), None, (None, None))]
    while stack:
        spot, parent, moves = stack.pop()
        number, player, actions = len(tree.nodes), spot.betting.player, spot.state.legal_actions()
        if parent:
            tree.nodes[parent.node].children[parent.choice] = number
        names: list[str] = []
        for choice, action in enumerate(actions):
            after, move = spot_after(table, spot, action), Move(number, choice)
            names.append(name_of(table, spot, action, after))
            latest = move if len(actions) > 1 else moves[player]
            later = (moves[0], latest) if player else (latest, moves[1])
            if not after.is_end:
                stack.append((after, move, later))
                continue
            chips = after.state.returns()[0] if action == FOLD else min(after.betting.stakes)
            tree.ends.append(End(table.dealt.index(after.dealt), action != FOLD, chips, later))
        street, pot = table.dealt.index(spot.dealt), sum(spot.betting.stakes)
        children = [END] * len(actions)
        tree.nodes.append(
            Node(player, street, pot, actions, names, children, parent, moves[player])
        )
    return tree
