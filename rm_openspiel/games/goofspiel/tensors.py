"""OpenSpiel's information-state tensors of Goofspiel, by arithmetic.

A tensor marks the player's points and the opponent's, the hand, and then for each turn its winner,
its prize and the player's bid. The turn-based game puts the player to move and the observer first.
"""

import functools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rm_openspiel.arrays import Ints, starts_of
from rm_openspiel.forms.index import TensorRun
from rm_openspiel.games.goofspiel.layout import Layout
from rm_openspiel.games.goofspiel.rules import LOST, TIED, WON, Rules
from rm_openspiel.games.goofspiel.views import Round, history_of


class Encoding(NamedTuple):
    egocentric: bool  # A winner is marked as the player or the other, and not by number.
    in_turns: bool


def tensor_runs(
    layout: Layout, encoding: Encoding, player: int, deal: int, start: int
) -> Iterator[TensorRun]:
    """A run for each piece and hand. The deal's sequences are numbered from `start`."""
    rules, cards, turns = layout.rules, layout.rules.cards, layout.rules.turns
    totals = cards * (cards + 1) // 2 + 1
    fields = 4 * encoding.in_turns, totals, totals, cards, 2 * turns, turns * cards, turns * cards
    _, own_points, other_points, hand, winners, prizes, bids, width = starts_of(fields).tolist()

    for round_, views in enumerate(layout.rounds):
        orders = rules.prizes(deal)[: rules.columns(round_), : round_ + 1]
        points, slots = orders[:, :-1] + 1, cards * np.arange(round_ + 1)
        for piece, outcomes in enumerate(views.outcomes):
            public = np.zeros(width, np.float32)
            public[[player, 2 + player] * encoding.in_turns] = 1
            decided = np.flatnonzero(outcomes != TIED)
            winner = (outcomes[decided] == LOST) ^ (0 if encoding.egocentric else player)
            public[winners + 2 * decided + winner] = 1
            own, other = points @ (outcomes == WON), points @ (outcomes == LOST)
            seen = np.column_stack(
                [own_points + own, other_points + other, prizes + slots + orders]
            )

            first = views.starts[piece]
            for alike in _by_hand(views, piece):
                common, actions = public.copy(), views.hands[alike[0]].astype(int)
                common[hand + actions] = 1
                made = (bids + slots[:-1] + views.bids[alike]).repeat(len(orders), axis=0)
                sets = np.add.outer((alike - first) * len(orders), np.arange(len(orders)))
                yield TensorRun(
                    common,
                    np.hstack([np.tile(seen, (len(alike), 1)), made]),
                    actions.tolist(),
                    start + layout.sequences(round_, piece, sets.ravel()),
                    functools.partial(_history, rules, views, alike, player, orders),
                )


def _by_hand(views: Round, piece: int) -> list[Ints]:
    """A piece's views, in groups that hold the same cards."""
    hands = views.hands[views.views_of(piece)]
    order = np.lexsort(hands.T)
    changes = np.flatnonzero(np.diff(hands[order], axis=0).any(axis=1)) + 1
    return np.split(views.starts[piece] + order, changes)


def _history(
    rules: Rules, views: Round, alike: Ints, player: int, orders: Ints, row: int
) -> list[int]:
    view, column = divmod(row, len(orders))
    return history_of(rules, views, alike[view], player, orders[column].tolist())
