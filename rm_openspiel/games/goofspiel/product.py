"""The product with Goofspiel's payoffs, a piece at a time.

Each of the opponent's views that is played pays the player's views that it can face. Those are
found round by round from the bids alone, so they serve all orders of the prizes, which go side by
side in lanes. Nothing is stored for a pair of views.
"""

from typing import Any, NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.games.goofspiel.rules import LOST, TIED, VERDICTS, WON
from rm_openspiel.kernels.jit import helper, implements, inlined
from rm_openspiel.kernels.operators import multiply
from rm_openspiel.kernels.simd import cache_line, load, splat, store, width_of
from rm_openspiel.kernels.threads import parallel_for
from rm_openspiel.kernels.treeplexes import Treeplex, run_of
from rm_openspiel.kernels.vectors import fill


class Bidding(NamedTuple):
    """The rounds of `views.py`, end to end. Views are numbered from 0 in each."""

    rounds: Ints  # (rounds + 1, 3): first piece, first move, first bid
    views: Ints  # (pieces, 2): the first one, and how many
    outcomes: Ints  # (pieces, rounds − 1)
    bids: Ints
    cards: Ints  # (moves,)
    children: Ints  # (3, moves before the last round) by outcome, the view that follows
    payoffs: Floats  # (deals, pieces, verdicts, columns)
    faced: Ints  # scratch (threads, rounds, ·): how many views there are, and then the views


class Hidden(NamedTuple):
    """The operator of the whole game, in which only the last round pays."""

    bidding: Bidding
    deal_size: int
    scratch: Floats  # (threads, ·) for `settle`


@implements(multiply, Hidden)
def _multiply(
    game: Hidden, treeplexes: tuple[Treeplex, ...], player: int, plan: Floats, out: Floats
) -> None:
    mine, theirs, rounds = treeplexes[player], treeplexes[1 - player], game.bidding.rounds
    deals, pieces, _, columns = game.bidding.payoffs.shape
    last = (rounds[-1, 1] - rounds[-2, 1]) * columns
    for deal in range(deals):
        fill(run_of(out, mine.start + deal * game.deal_size + last, game.deal_size - last), 0.0)
    out[mine.stop - 1] = 0.0
    _settle_whole(0, deals * (pieces - rounds[-2, 0]), (game, plan, theirs.start, out, mine.start))


@parallel_for
def _settle_whole(task: int, thread: int, arguments: Any) -> None:
    (game, deal_size, scratch), plan, their_start, out, my_start = arguments
    last, first, columns = len(game.rounds) - 2, game.rounds[-2, 0], game.payoffs.shape[3]
    deal, piece = divmod(task, len(game.views) - first)
    mine, theirs = game.views[first + piece], game.views[len(game.views) - 1 - piece]
    step = columns * (game.rounds[1, 1] - last)  # from a view to the next
    played = run_of(plan, their_start + deal * deal_size + theirs[0] * step, theirs[1] * step)
    earned = run_of(out, my_start + deal * deal_size + mine[0] * step, mine[1] * step)
    fill(earned, 0.0)
    settle(game, (deal, last, piece), played, earned, mine[1] * columns, scratch[thread], thread)


@helper
def settle(
    game: Bidding,
    where: tuple[int, int, int],
    plan: Floats,
    out: Floats,
    stride: int,
    scratch: Floats,
    thread: int,
) -> None:
    """Adds what a piece's sequences earn to `out`. `where` is its deal, round and number there.

    The `plan` is on the piece with the opposite outcomes, which has as many views. Both arrays have
    a row for each action. `scratch` has one, in whole vectors, for each verdict and each card.
    """
    deal, round_, piece = where
    mine, theirs = game.rounds[round_, 0] + piece, game.rounds[round_ + 1, 0] - 1 - piece
    cards, columns, faced = game.rounds[1, 1], game.payoffs.shape[3], game.faced[thread]
    actions, step = cards - round_, len(scratch) // (VERDICTS + cards)
    for verdict in range(VERDICTS):
        for column in range(columns):
            scratch[verdict * step + column] = game.payoffs[deal, mine, verdict, column]

    hands: Any = game.cards[game.rounds[round_, 1] :]
    bids: Any = game.bids[game.rounds[round_, 2] :]
    first, previous = game.views[theirs, 0], bids[:0]
    for view in range(first, first + game.views[theirs, 1]):
        source = plan, (view - first) * columns, run_of(hands, view * actions, actions)
        if not _is_played(source, columns, stride):
            continue
        made = run_of(bids, view * round_, round_)
        _face(game, game.outcomes[mine], made, previous, faced)
        previous, target = made, (out, _listed(faced[round_]), game.views[mine, 0], hands)
        if actions > 2:
            _offer(source, columns, stride, scratch, step, cards)
            _hand_over(target, actions, columns, stride, scratch, step)
        elif columns > 1:
            _meet(source, target, columns, stride, scratch, step, cache_line(out))
        else:  # With a constant, the loop over columns vanishes.
            _meet(source, target, 1, stride, scratch, step, splat(0.0, 1))


@helper(forceinline=True)
def _face(game: Bidding, outcomes: Ints, bids: Any, previous: Any, faced: Ints) -> None:
    """Lists the views that the opponent's bids can face, from where the `previous` ones differ."""
    shared, cards = 0, game.rounds[1, 1]
    while shared < len(previous) and bids[shared] == previous[shared]:
        shared += 1
    for turn in range(shared, len(bids)):
        outcome, bid, actions = outcomes[turn], bids[turn], cards - turn
        # The cards that give the outcome are `span` from `low` on.
        low = 0 if outcome == LOST else bid if outcome == TIED else bid + 1
        span = np.uint64(bid if outcome == LOST else 1 if outcome == TIED else cards)
        children, found, count = game.children[outcome], faced[turn + 1], np.uint64(1)
        for first in range(game.rounds[turn, 1], game.rounds[turn, 1] + actions):
            for earlier in _listed(faced[turn]):
                move = np.uint64(first + earlier * actions)
                found[count] = children[move]  # No branch would be predicted here.
                count += np.uint64(np.uint64(game.cards[move] - low) < span)
        found[0] = count - 1


@inlined
def _listed(row: Any) -> Any:
    return run_of(row, 1, row[0])


# A `source` is the opponent's plan, their view's place in it, and its hand. A `target` is the
# player's values, the views to pay, the piece's first view, and the round's hands.


@helper(forceinline=True)
def _is_played(source: Any, columns: int, stride: int) -> bool:
    """Once play has settled, most views are not."""
    plan, at, hand = source
    for action in range(len(hand)):
        for k in range(at + action * stride, at + action * stride + columns):
            if plan[np.uint64(k)] != 0.0:
                return True
    return False


@helper(forceinline=True)
def _meet(
    source: Any, target: Any, columns: int, stride: int, scratch: Floats, step: int, zero: Any
) -> None:
    """With two cards in each hand, the choice is which to bid first."""
    (plan, at, (their_low, their_high)), (out, views, first, hands) = source, target
    width = width_of(zero)
    for own in views:
        low, high = hands[np.uint64(2 * own)], hands[np.uint64(2 * own + 1)]
        lows, highs = _outcome(low, their_low), _outcome(high, their_high)
        under, over = _outcome(low, their_high), _outcome(high, their_low)
        verdicts = (3 * lows + highs, 3 * under + over), (3 * over + under, 3 * highs + lows)
        for k in range(0, columns, width):
            if_low = load(plan, at + k, columns - k, zero)
            if_high = load(plan, at + stride + k, columns - k, zero)
            for action in range(2):
                earned = if_low * load(scratch, verdicts[action][0] * step + k, width, zero)
                more = if_high * load(scratch, verdicts[action][1] * step + k, width, zero)
                to = action * stride + (own - first) * columns + k
                store(out, to, columns - k, load(out, to, columns - k, zero) + (earned + more))


@helper(forceinline=True)
def _outcome(bid: int, other: int) -> Any:
    return np.int64(bid >= other) + np.int64(bid > other)


@helper
def _offer(source: Any, columns: int, stride: int, scratch: Floats, step: int, cards: int) -> None:
    """With more cards, only the bid counts. Running sums give what each card would earn."""
    (plan, at, hand), zero = source, cache_line(scratch)
    width = width_of(zero)
    for k in range(0, columns, width):
        lost = load(scratch, 3 * LOST * step + k, width, zero)
        tied = load(scratch, 3 * TIED * step + k, width, zero)
        won = load(scratch, 3 * WON * step + k, width, zero)
        below = above = zero
        for action in range(len(hand)):
            above = above + load(plan, at + action * stride + k, columns - k, zero)
        action = 0
        for card in range(cards):
            equal = zero
            if action < len(hand) and hand[action] == card:
                equal, action = load(plan, at + action * stride + k, columns - k, zero), action + 1
            above = above - equal
            earned = below * won + equal * tied + above * lost
            store(scratch, (VERDICTS + card) * step + k, width, earned)
            below = below + equal


@helper
def _hand_over(
    target: Any, actions: int, columns: int, stride: int, scratch: Floats, step: int
) -> None:
    (out, views, first, hands), zero = target, cache_line(scratch)
    for own in views:
        for action in range(actions):
            offer = (VERDICTS + hands[np.uint64(own * actions + action)]) * step
            to = action * stride + (own - first) * columns
            if columns == 1:
                out[np.uint64(to)] += scratch[np.uint64(offer)]
                continue
            for k in range(0, columns, width_of(zero)):
                earned = load(scratch, offer + k, width_of(zero), zero)
                store(out, to + k, columns - k, load(out, to + k, columns - k, zero) + earned)
