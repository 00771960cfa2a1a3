"""What a player can have seen of the bidding, whatever the prizes.

A *view* is the player's own bids and their outcomes. Both players have the same views.
"""

import itertools
from typing import NamedTuple

import numpy as np

from rm_openspiel.arrays import Flags, Ints, starts_of
from rm_openspiel.games.goofspiel.rules import LOST, TIED, WON, Rules, unplayed

CARD = np.int16


class Round(NamedTuple):
    """The views before a round's bid, sorted by their outcomes and then by their bids.

    Those with the same outcomes form a *piece*. A *move* is a view and a card of its hand.
    """

    outcomes: Ints  # (pieces, rounds before)
    starts: Ints  # (pieces + 1,) each piece's first view
    bids: Ints  # (views, rounds before)
    hands: Ints  # (views, actions) in order. The moves are numbered as these lie.
    parents: Ints  # (views,) the move of the round before

    def views_of(self, piece: int) -> slice:
        return slice(*self.starts[piece : piece + 2].tolist())

    def piece_of(self, view: int) -> int:
        return int(self.starts.searchsorted(view, "right")) - 1


def first_round(cards: int) -> Round:
    nothing, hands = np.zeros((1, 0), CARD), np.arange(cards, dtype=CARD)[None]
    return Round(nothing, np.arange(2), nothing, hands, np.zeros(1, np.uint32))


def round_after(before: Round) -> Round:
    depth, actions = before.bids.shape[1], before.hands.shape[1]
    outcomes, cards = list(itertools.product(range(3), repeat=depth + 1)), depth + actions
    bids, hands, parents = [], [], []
    for piece in range(len(before.outcomes)):
        views = before.views_of(piece)
        made = np.column_stack([before.bids[views].repeat(actions, 0), before.hands[views].ravel()])
        left = unplayed(made, cards).astype(CARD)
        for seen in outcomes[3 * piece : 3 * piece + 3]:
            moves = np.flatnonzero(_can_happen(made, np.array(seen), cards))
            bids.append(made[moves])
            hands.append(left[moves])
            parents.append((actions * views.start + moves).astype(np.uint32))
    starts = starts_of([len(part) for part in parents])
    return Round(np.array(outcomes, CARD), starts, *map(np.concatenate, (bids, hands, parents)))


def children_of(before: Round, after: Round) -> Ints:
    """(outcomes, moves): the view that follows each move, or 0 if the outcome cannot happen."""
    children = np.zeros((3, before.hands.size), np.uint32)
    for piece in range(len(after.outcomes)):
        views = after.views_of(piece)
        children[piece % 3, after.parents[views]] = np.arange(views.start, views.stop)
    return children


def history_of(rules: Rules, views: Round, view: int, player: int, prizes: list[int]) -> list[int]:
    """A history of the turn-based game after which the player has this view, and is to bid."""
    bids, outcomes = views.bids[view].tolist(), views.outcomes[views.piece_of(view)].tolist()
    own, other = [*bids, None], _opposing_bids(bids, outcomes, rules.cards)
    moves = [prizes] * rules.shuffled + ([other, own] if player else [own, other])
    history = list(itertools.chain.from_iterable(zip(*moves, strict=False)))
    return history[: history.index(None)]


def _opposing_bids(bids: list[int], outcomes: list[int], cards: int) -> list[int]:
    """Bids that give these outcomes, and then one more. Low cards lose, and high ones win."""
    made = list(zip(bids, outcomes, strict=True))
    left = [card for card in range(cards) if (card, TIED) not in made]
    replies = {bid: left.pop(0) for bid, outcome in sorted(made) if outcome == WON}
    replies |= {bid: left.pop() for bid, outcome in sorted(made)[::-1] if outcome == LOST}
    return [*(replies.get(bid, bid) for bid in bids), left[0]]


def _can_happen(bids: Ints, outcomes: Ints, cards: int) -> Flags:
    """Of the cards that did not tie, the lowest cannot have won, nor the highest lost.

    `_opposing_bids` shows that nothing else is ruled out.
    """
    ties, possible = bids[:, outcomes == TIED].T.copy(), np.ones(len(bids), bool)
    for bid in bids.T[outcomes == WON]:
        possible &= (ties < bid).sum(0) < bid
    for bid in bids.T[outcomes == LOST]:
        possible &= (ties > bid).sum(0) < cards - 1 - bid
    return possible
