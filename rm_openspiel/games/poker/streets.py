"""The boards of each street, and the hands that each player can hold on them."""

import itertools
from typing import NamedTuple

import numpy as np

from rm_openspiel.arrays import Ints, starts_of
from rm_openspiel.games.poker.cards import DECK, mask_of
from rm_openspiel.games.poker.dealing import Dealing
from rm_openspiel.games.poker.hand_strength import rank_hands


class Members(NamedTuple):
    """What holdings stand for, where suits are merged."""

    holdings: "Holdings"  # those of the same boards, unmerged
    columns: Ints  # for each of them, the place on its board of the holding that it is played like
    copies: Ints  # for each merged holding, how many it stands for on all boards


class Holdings(NamedTuple):
    """A *holding* is one player's hand on one board. They are numbered board after board."""

    starts: Ints  # (boards + 1,)
    boards: Ints  # (holdings,)
    hands: Ints  # (holdings,)
    strengths: Ints  # (holdings,) ascending on each board of the last street; before it, zeros
    numbers: Ints  # (boards, hands) each holding, or −1 where chance rules it out
    members: Members | None = None

    @property
    def counts(self) -> Ints:
        return np.diff(self.starts)

    def cells(self, rows: int) -> tuple[Ints, Ints]:
        """With `rows` × holdings on each board: each holding's first cell, and its stride."""
        before = self.starts[self.boards]
        return np.arange(len(before)) + (rows - 1) * before, self.counts[self.boards]


class Street(NamedTuple):
    """Boards are in the order of those that they follow, and then by ascending mask."""

    masks: Ints  # (boards,) the cards dealt since the start
    parents: Ints  # (boards,) the board on the street before
    leaders: Ints  # (boards,) the first board that the players cannot tell from each
    holdings: tuple[Holdings, Holdings]


def streets_of(dealing: Dealing) -> list[Street]:
    streets = []
    masks: Ints = np.zeros(1, np.int64)
    cards = np.array([card for card in dealing.deck if card not in dealing.board], np.int64)
    for before, after in itertools.pairwise([0, *dealing.dealt]):
        earlier, masks = len(masks), _extended(masks, cards, after - before)
        parents = np.arange(len(masks)) // (len(masks) // earlier)
        leaders = np.arange(len(masks))
        if dealing.forgets_order:
            _, firsts, groups = np.unique(masks, return_index=True, return_inverse=True)
            leaders = firsts[groups]
        first, second = (
            _holdings(dealing, masks, player, ranked=after == dealing.dealt[-1])
            for player in range(2)
        )
        streets.append(Street(masks, parents, leaders, (first, second)))
    return streets


def _extended(masks: Ints, cards: Ints, count: int) -> Ints:
    """Each board with every choice of `count` more cards."""
    bits = 1 << cards
    free = np.broadcast_to(bits, (len(masks), len(bits)))[masks[:, None] & bits == 0]
    free = free.reshape(len(masks), -1)
    choices = np.array(list(itertools.combinations(range(free.shape[1]), count)), np.int64)
    return (masks[:, None] | np.sort(free[:, choices].sum(axis=2), axis=1)).ravel()


def _holdings(dealing: Dealing, masks: Ints, player: int, ranked: bool) -> Holdings:
    possible = possible_hands(dealing, masks, player)
    boards, hands = np.nonzero(possible)
    strengths = np.zeros(len(hands), np.int64)
    if ranked:
        rank_hands(masks[boards] | dealing.masks[hands] | mask_of(dealing.board), strengths)
        order = np.argsort(boards << 32 | strengths, kind="stable")
        hands, strengths = hands[order], strengths[order]
    numbers = np.full(possible.shape, -1, np.int32)
    numbers[boards, hands] = np.arange(len(hands))
    return Holdings(
        starts_of(possible.sum(axis=1)),
        boards.astype(np.int32),
        hands.astype(np.int16),
        strengths.astype(np.int32),
        numbers,
    )


def possible_hands(dealing: Dealing, masks: Ints, player: int) -> Ints:
    """Whether each hand fits each board, along with some hand of the opponent."""
    fits = masks[:, None] & dealing.masks == 0
    theirs = fits & (dealing.weights[1 - player] > 0)
    by_card = np.column_stack(
        [theirs[:, dealing.masks >> card & 1 == 1].sum(axis=1, dtype=np.int16) for card in DECK]
    )
    blocked = sum(by_card[:, cards] for cards in np.array(dealing.hands).T)
    if dealing.hole_cards == 2:
        blocked -= theirs  # The same hand was counted for both of its cards.
    return fits & (dealing.weights[player] > 0) & (blocked < theirs.sum(axis=1, keepdims=True))
