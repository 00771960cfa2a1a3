"""What each piece pays, and which pieces are decided already.

A piece fixes the outcomes so far, and so the lead under each order of the prizes. In the last round
what is left is the *verdict*: the outcomes of the bids, and of the cards that remain if those are
played. A piece is *decided* if no later play can change who wins.
"""

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.games.goofspiel.rules import TIED, VERDICTS, Rules


def payoffs_of(rules: Rules, outcomes: list[Ints]) -> Floats:
    """(deals, pieces of all rounds, verdicts, columns) in the kernels' units, times chance.

    Before the last round only a verdict that decides the game pays.
    """
    columns, last = rules.columns(rules.rounds - 1), rules.rounds - 1
    payoffs = np.zeros((rules.deals, sum(map(len, outcomes)), VERDICTS, columns))
    verdicts = np.column_stack(np.divmod(np.arange(VERDICTS), 3)) - TIED
    for deal, paid in enumerate(payoffs):
        points = np.zeros((last + 2, columns))
        points[: rules.turns] = rules.prizes(deal).T + 1
        leads = ((outcomes[-1] - TIED) @ points[:last])[:, None] + verdicts @ points[last:]
        paid[-len(leads) :] = leads / 2 if rules.counts_points else np.sign(leads)
    if last:
        winners = np.concatenate([winners_of(rules, later) for later in outcomes[1:]])
        payoffs[:, : len(winners) // 3] = winners.reshape(-1, 3, 1).repeat(3, axis=1)
    payoffs /= rules.scale.unit * rules.deals * columns
    return payoffs


def winners_of(rules: Rules, outcomes: Ints) -> Ints:
    """For a round's pieces: 1 if the player has won, −1 if the opponent has, and otherwise 0."""
    if rules.counts_points or rules.shuffled:  # A piece has all orders of the prizes.
        return np.zeros(len(outcomes), np.int64)
    past, future = np.split(rules.prizes(0)[0] + 1, [outcomes.shape[1]])
    leads = (outcomes - TIED) @ past
    return np.sign(leads) * (np.abs(leads) > future.sum())
