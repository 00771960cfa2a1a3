"""Where the sequences lie. The same layout serves both players, whole or in pieces.

A player's sequences go deal by deal, and the empty one is last. A deal's go round by round, the
last first, and piece by piece. A piece is an array of (actions, views, columns), with a column
for each order of the prizes.
"""

import functools
import itertools

import numpy as np

from rm_openspiel.arrays import Ints, starts_of
from rm_openspiel.games.goofspiel.rules import Rules
from rm_openspiel.games.goofspiel.views import children_of, first_round, round_after


class Layout:
    def __init__(self, rules: Rules) -> None:
        self.rules, self.rounds = rules, [first_round(rules.cards)]
        while len(self.rounds) < rules.rounds:
            self.rounds.append(round_after(self.rounds[-1]))
        self.children = [children_of(*pair) for pair in itertools.pairwise(self.rounds)]
        # For each round: the sets of each piece, and its first sequence in a deal.
        self.sets = [np.diff(r.starts) * rules.columns(k) for k, r in enumerate(self.rounds)]
        self.firsts = self.places(self.sets, spare_rows=0)
        self.deal_size = int(self.firsts[0][-1])
        self.size = rules.deals * self.deal_size + 1  # of one player

    @functools.cached_property
    def information_sets(self) -> int:
        """Of one player."""
        return self.rules.deals * sum(int(sets.sum()) for sets in self.sets)

    def start_of(self, player: int, deal: int) -> int:
        return player * self.size + deal * self.deal_size

    def sequences(self, round_: int, piece: int, sets: Ints) -> Ints:
        """(sets, actions) in a deal. A piece's sets are numbered by view, and then by column."""
        actions = np.arange(self.rules.cards - round_)
        return np.add.outer(sets, self.firsts[round_][piece] + self.sets[round_][piece] * actions)

    def places(self, strides: list[Ints], spare_rows: int) -> list[Ints]:
        """Where each round's pieces begin and end, if their rows are so long."""
        places, end = list[Ints](), 0
        for round_, lengths in reversed(list(enumerate(strides))):
            places.insert(0, end + starts_of(lengths * (self.rules.cards - round_ + spare_rows)))
            end = places[0][-1]
        return places

    def parents(self, places: list[Ints], strides: list[Ints], root: int) -> Ints:
        """For each set of a deal, where the sequence before it is, if the pieces lie so."""
        parts = [np.array([root], np.uint32)]
        for k, (before, after) in enumerate(itertools.pairwise(self.rounds)):
            width = self.rules.columns(k)
            columns = np.arange(self.rules.columns(k + 1)) % width
            for piece in reversed(range(len(before.outcomes))):
                moves = after.parents[after.starts[3 * piece] : after.starts[3 * piece + 3]]
                views, actions = np.divmod(moves, before.hands.shape[1])
                rows = places[k][piece] + strides[k][piece] * actions
                firsts = rows + width * (views - before.starts[piece])
                parts.append(np.add.outer(firsts, columns).astype(np.uint32).ravel())
        return np.concatenate(parts[::-1])
