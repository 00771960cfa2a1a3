"""The rows of each street's pieces, which are the same on all of its boards."""

from typing import NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.games.poker.betting_tree import BettingTree, End, Move
from rm_openspiel.games.poker.dealing import Dealing
from rm_openspiel.games.poker.pieces.depth_first import PADDING


class Rows(NamedTuple):
    """One player's. The first five are those of `depth_first.Side`."""

    streets: Ints
    nodes: Ints
    cuts: Ints
    ends: Ints
    payoffs: Floats
    choices: list[list[int]]  # each street's nodes that have rows, in their order
    firsts: dict[int, int]  # by node with a choice: its first row among its street's own moves

    @property
    def heights(self) -> Ints:
        """Each street's own moves."""
        return self.streets[:-1, 2] - self.streets[:-1, 1]


def padded(count: int) -> int:
    return count + -count % PADDING


def grouped_ends(tree: BettingTree, streets: int, shift: int) -> tuple[list[End | None], Ints]:
    """Each street's folds and then its showdowns, padded with None; and where each group lies."""
    ends, spans = list[End | None](), []
    for street in range(streets):
        for showdown in False, True:
            group = [e for e in tree.ends if (e.street + shift, e.showdown) == (street, showdown)]
            spans.append((len(ends), len(ends) + len(group)))
            ends += group + [None] * (padded(len(group)) - len(group))
    return ends, np.array(spans).reshape(streets, 2, 2)


def rows_of(
    dealing: Dealing,
    tree: BettingTree,
    ends: list[End | None],
    player: int,
    shift: int,
    unit: float,
) -> Rows:
    """`shift` is 1 if cards come before the first decision, so that street 0 has no betting."""
    count, nodes = len(dealing.dealt) + shift, tree.nodes
    choices: list[list[int]] = [[] for _ in range(count)]
    for number in sorted(range(len(nodes)), key=tree.choices_to):
        if nodes[number].player == player and len(nodes[number].actions) > 1:
            choices[nodes[number].street + shift].append(number)

    # A move is an entry of every later street up to the last one that it leads into.
    rows: list[dict[Move | None, int]] = [{None: 0}, *({} for _ in range(count))]
    uses = [(nodes[n].street, nodes[n].previous) for street in choices for n in street]
    for street, move in uses + [(end.street, end.moves[player]) for end in tree.ends]:
        for later in range(nodes[move.node].street + shift + 1 if move else 1, street + shift + 1):
            rows[later].setdefault(move, len(rows[later]))

    streets, listed, cuts, firsts = [], list[tuple[int, ...]](), list[int](), {}
    for street, own in enumerate(rows[:-1]):
        entries = row = padded(len(own))
        streets.append([len(listed), entries, 0, len(cuts)])
        for number in choices[street]:
            node, firsts[number] = nodes[number], row - entries
            listed.append((row, len(node.actions), own[node.previous]))
            own |= {Move(number, choice): row + choice for choice in range(len(node.actions))}
            row += len(node.actions)
        streets[-1][2] = row
        cuts += [own[move] for move in rows[street + 1]] + [0] * (-len(rows[street + 1]) % PADDING)

    chances = [1 / (unit * dealing.boards(street, 2)) for street in range(len(dealing.dealt))]
    signs = 1 - 2 * player, 1  # A fold's chips are player 0's, and a showdown's the winner's.
    return Rows(
        np.array([*streets, [len(listed), 0, 0, len(cuts)]]),
        np.array(listed, np.int64).reshape(-1, 3),
        np.array(cuts, np.int64),
        np.array([rows[e.street + shift][e.moves[player]] if e else 0 for e in ends]),
        np.array([e.chips * signs[e.showdown] * chances[e.street] if e else 0.0 for e in ends]),
        choices,
        firsts,
    )
