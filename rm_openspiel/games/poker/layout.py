"""Where each of a player's sequences lies.

The last street comes first. Within a street the boards follow one another, each as a matrix
with a row for every move and a column for every hand. So a block of the treeplex is one betting
node on one board, and all that is needed to settle a board lies together.
"""

from collections.abc import Sequence

import numpy as np

from rm_openspiel.arrays import Ints, positions_within, starts_of
from rm_openspiel.forms.strategies import make_treeplex
from rm_openspiel.games.poker.betting_tree import Move, Node
from rm_openspiel.games.poker.streets import Street
from rm_openspiel.kernels.treeplexes import Treeplex


class Layout:
    def __init__(self, nodes: list[Node], streets: list[Street], player: int, start: int) -> None:
        self.nodes, self.streets, self.start = nodes, streets, start
        self.holdings = [street.holdings[player] for street in streets]
        self.choices: list[list[int]] = [[] for _ in streets]  # the nodes, children first
        self.heights = [0] * len(streets)  # the rows on each street
        self._rows: dict[int, int] = {}  # each node's first
        for number, node in reversed(list(enumerate(nodes))):
            if node.player == player and len(node.actions) > 1:
                self.choices[node.street].append(number)
                self._rows[number] = self.heights[node.street]
                self.heights[node.street] += len(node.actions)

        self.firsts: list[Ints] = []  # each board's first sequence, and the street's end
        for holdings, height in zip(self.holdings[::-1], self.heights[::-1], strict=True):
            self.firsts.insert(0, start + height * holdings.starts)
            start = int(self.firsts[0][-1])
        self.empty = start  # the empty sequence

    def row(self, move: Move) -> int:
        return self._rows[move.node] + move.choice

    def sequences(self, number: int, board: int, holdings: Ints | int) -> Ints:
        """A node's sequences for some holdings of one board, with the actions on the last axis."""
        node = self.nodes[number]
        if number not in self._rows:
            return np.full((*np.shape(holdings), 1), self.empty)
        start, stop = self.holdings[node.street].starts[board : board + 2]
        rows = self._rows[number] + np.arange(len(node.actions))
        return np.add.outer(
            self.firsts[node.street][board] + holdings - start, rows * (stop - start)
        )

    def places(self, street: int, moves: Sequence[Move | None]) -> Ints:
        """Each move's sequence for every holding of a street, as a matrix for each board.

        The moves may belong to earlier streets. None is the empty sequence.
        """
        holdings = self.holdings[street]
        cells, strides = holdings.cells(len(moves))
        places = np.full(len(moves) * len(cells), self.empty, np.uint32)
        origins = [self._origins(street, earlier) for earlier in range(street + 1)]
        for k, move in enumerate(moves):
            if move:
                firsts, steps = origins[self.nodes[move.node].street]
                places[cells + k * strides] = firsts + self.row(move) * steps
        return places

    def treeplex(self) -> Treeplex:
        blocks, parents, ties, sets = [], [], [], 0
        for street in reversed(range(len(self.streets))):
            previous = [self.nodes[number].previous for number in self.choices[street]]
            blocks.append(self._blocks(street, sets))
            parents.append(self.places(street, previous))
            ties.append(self._ties(street))
            sets += len(parents[-1])
        whole = np.concatenate(blocks)
        boards = np.flatnonzero(np.isin(whole[:, 0], np.concatenate(self.firsts)))
        return make_treeplex(
            self.start, whole, np.concatenate(parents), np.concatenate(ties), boards
        )

    def _origins(self, street: int, earlier: int) -> tuple[Ints, Ints]:
        """For each holding of a street: where its hand's first row lay earlier, and the stride."""
        now, then = self.holdings[street], self.holdings[earlier]
        boards = now.boards
        for later in self.streets[street:earlier:-1]:
            boards = later.parents[boards]
        holdings = then.numbers[boards, now.hands]
        cells, strides = then.cells(self.heights[earlier])
        return self.firsts[earlier][0] + cells[holdings], strides[holdings]

    def _blocks(self, street: int, first_set: int) -> Ints:
        holdings = self.holdings[street]
        widths = np.array([len(self.nodes[number].actions) for number in self.choices[street]], int)
        boards = np.flatnonzero(holdings.counts)[:, None]
        counts = holdings.counts[boards]
        columns = np.broadcast_arrays(
            self.firsts[street][boards] + starts_of(widths)[:-1] * counts,
            first_set + len(widths) * holdings.starts[boards] + np.arange(len(widths)) * counts,
            counts,
            widths,
        )
        return np.stack(columns, axis=-1).reshape(-1, 4)

    def _ties(self, street: int) -> Ints:
        firsts, leaders = self.firsts[street], self.streets[street].leaders
        followers = np.flatnonzero(leaders != np.arange(len(leaders)))
        lengths = np.diff(firsts)[followers]
        starts = np.column_stack([firsts[followers], firsts[leaders[followers]]]).astype(np.uint32)
        within = positions_within(lengths).astype(np.uint32)
        return np.repeat(starts, lengths, axis=0) + within[:, None]
