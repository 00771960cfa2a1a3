"""How hands fare against a range, in NumPy: for reports, and not for solving."""

import itertools
import math

import numpy as np

from rm_openspiel.arrays import Floats
from rm_openspiel.games.poker.cards import mask_of
from rm_openspiel.games.poker.dealing import Dealing
from rm_openspiel.games.poker.hand_strength import rank_hands

_BOARDS_AT_ONCE = 256


def opposition(dealing: Dealing, reach: Floats) -> Floats:
    """For each hand, the reach of the opponent's hands that share no card with it."""
    held = np.flatnonzero(reach)
    return np.where(dealing.masks[:, None] & dealing.masks[held], 0.0, reach[held]).sum(axis=1)


def free_cards(dealing: Dealing, cards: list[int]) -> list[int]:
    return [card for card in dealing.deck if card not in (*dealing.board, *cards)]


def ways(dealing: Dealing, cards: list[int], more: int) -> int:
    """To deal so many more cards, once both players hold theirs."""
    return math.comb(len(free_cards(dealing, cards)) - 2 * dealing.hole_cards, more)


def margins(dealing: Dealing, cards: list[int], reach: Floats) -> Floats:
    """For each hand, the opposition that it beats less that which beats it, over all run-outs."""
    more, board = dealing.dealt[-1] - len(cards), mask_of([*dealing.board, *cards])
    rest = np.array([*map(mask_of, itertools.combinations(free_cards(dealing, cards), more))])
    total, hands = np.zeros(len(reach)), np.array(dealing.hands)
    for boards in np.array_split(board | rest, 1 + len(rest) // _BOARDS_AT_ONCE):
        is_live = boards[:, None] & dealing.masks == 0
        strengths = np.zeros(is_live.shape, np.int64)
        rank_hands((boards[:, None] | dealing.masks).ravel(), strengths.reshape(-1))
        margin = _margins_within(strengths, live := reach * is_live)
        for card in dealing.deck:  # Hands with a card in common never meet.
            holders = np.flatnonzero((hands == card).any(axis=1))
            margin[:, holders] -= _margins_within(strengths[:, holders], live[:, holders])
        total += (margin * is_live).sum(axis=0)
    return total / ways(dealing, cards, more)


def _margins_within(strengths: Floats, reach: Floats) -> Floats:
    """Row by row, the reach of the weaker hands less that of the stronger."""
    order = np.argsort(strengths, axis=1)
    ranked, weights = (np.take_along_axis(array, order, 1) for array in (strengths, reach))
    sums, steps = np.cumsum(weights, axis=1), ranked[:, 1:] != ranked[:, :-1]
    weaker, stronger = np.zeros((2, *reach.shape))
    weaker[:, 1:] = np.maximum.accumulate(np.where(steps, sums[:, :-1], 0.0), axis=1)
    above = np.where(steps, sums[:, -1:] - sums[:, :-1], 0.0)
    stronger[:, :-1] = np.maximum.accumulate(above[:, ::-1], axis=1)[:, ::-1]
    margin = np.empty_like(reach)
    np.put_along_axis(margin, order, weaker - stronger, 1)
    return margin
