"""The payoffs of Goofspiel, a piece of the last round at a time.

A piece fixes the outcomes so far, and so the lead under each order of the prizes. What is left
is the *verdict*: the outcomes of the last bids, and of the cards that remain if those are played.

Each of the opponent's views that is played pays the player's views that it can face. Those are
found round by round from the bids alone, so they serve all orders of the prizes, which go side by
side in lanes. Nothing is stored for a pair of views.
"""

from typing import Any, NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.games.goofspiel.rules import LOST, TIED, WON
from rm_openspiel.kernels.jit import helper, implements
from rm_openspiel.kernels.operators import multiply
from rm_openspiel.kernels.simd import cache_line, load, splat, store, width_of
from rm_openspiel.kernels.threads import parallel_for
from rm_openspiel.kernels.treeplexes import Treeplex, run_of
from rm_openspiel.kernels.vectors import fill

VERDICTS = 9  # Each is 3 times the first outcome, plus the second.


class Bidding(NamedTuple):
    """The words are those of `views.py`."""

    # The rounds before the last, end to end.
    first_moves: Ints  # (rounds − 1,)
    cards: Ints  # (moves,)
    children: Ints  # (3, moves) by outcome, the view that follows
    # The last round.
    outcomes: Ints  # (pieces, rounds − 1)
    starts: Ints  # (pieces + 1,) each piece's first view
    bids: Ints  # (views, rounds − 1)
    hands: Ints  # (views, actions)
    points: Floats  # (deals, rounds + 1, columns) A turn that is not played has none.
    counts_points: bool
    stake: float  # what a win or a point pays, with the chance of the prizes folded in
    faced: Ints  # scratch (threads, rounds, ·): how many views there are, and then the views


class Hidden(NamedTuple):
    """The operator of the whole game."""

    bidding: Bidding
    deal_size: int
    scratch: Floats  # (threads, ·) for `settle`


@implements(multiply, Hidden)
def _multiply(
    game: Hidden, treeplexes: tuple[Treeplex, ...], player: int, plan: Floats, out: Floats
) -> None:
    mine, theirs, bidding = treeplexes[player], treeplexes[1 - player], game.bidding
    deals, _, columns = bidding.points.shape
    last = bidding.hands.size * columns
    for deal in range(deals):
        fill(run_of(out, mine.start + deal * game.deal_size + last, game.deal_size - last), 0.0)
    out[mine.stop - 1] = 0.0
    _settle_whole(0, deals * len(bidding.outcomes), (game, plan, theirs.start, out, mine.start))


@parallel_for
def _settle_whole(task: int, thread: int, arguments: Any) -> None:
    game, plan, their_start, out, my_start = arguments
    bidding, starts = game.bidding, game.bidding.starts
    deal, piece = divmod(task, len(bidding.outcomes))
    columns, actions = bidding.points.shape[2], bidding.hands.shape[1]
    mirror, sets = len(bidding.outcomes) - 1 - piece, (starts[piece + 1] - starts[piece]) * columns
    source = their_start + deal * game.deal_size + starts[mirror] * columns * actions
    target = my_start + deal * game.deal_size + starts[piece] * columns * actions
    earned = run_of(out, target, sets * actions)
    fill(earned, 0.0)
    played = run_of(plan, source, sets * actions)
    settle(bidding, deal, piece, played, earned, sets, game.scratch[thread], thread)


@helper
def settle(
    game: Bidding,
    deal: int,
    piece: int,
    plan: Floats,
    out: Floats,
    stride: int,
    scratch: Floats,
    thread: int,
) -> None:
    """Adds what a piece's sequences earn to `out`. Both arrays have a row for each action.

    The `plan` is on the piece with the opposite outcomes, which has as many views. `scratch` has
    room for a row of columns, in whole vectors, for each verdict and each card.
    """
    columns, mirror = game.points.shape[2], len(game.outcomes) - 1 - piece
    actions, faced, previous = game.hands.shape[1], game.faced[thread], np.int64(-1)
    step = len(scratch) // (VERDICTS + actions + len(game.first_moves))
    _pay(game.points[deal], game.outcomes[piece], game.counts_points, game.stake, scratch, step)
    for view in range(game.starts[mirror], game.starts[mirror + 1]):
        source = plan, (view - game.starts[mirror]) * columns, game.hands[view]
        if not _is_played(source, columns, stride):
            continue
        _face(game, piece, view, previous, faced)
        previous = view
        target = out, faced[-1, 1 : 1 + faced[-1, 0]], game.starts[piece], game.hands
        if actions > 2:
            _offer(source, columns, stride, scratch, step, actions + len(game.first_moves))
            _hand_over(target, columns, stride, scratch, step)
        elif columns > 1:
            _meet(source, target, columns, stride, scratch, step, cache_line(out))
        else:  # With a constant, the loop over columns vanishes.
            _meet(source, target, 1, stride, scratch, step, splat(0.0, 1))


@helper
def _pay(
    points: Floats, outcomes: Ints, counts_points: bool, stake: float, scratch: Floats, step: int
) -> None:
    """Writes the payoff of each verdict."""
    for column in range(points.shape[1]):
        before = 0.0
        for turn in range(len(outcomes)):
            before += (outcomes[turn] - TIED) * points[turn, column]
        for verdict in range(VERDICTS):
            bid, kept = verdict // 3 - TIED, verdict % 3 - TIED
            lead = before + bid * points[-2, column] + kept * points[-1, column]
            scratch[verdict * step + column] = stake * (lead if counts_points else np.sign(lead))


@helper(forceinline=True)
def _face(game: Bidding, piece: int, view: int, previous: int, faced: Ints) -> None:
    """Lists the views that the opponent's can face, from where it parts from the `previous` one."""
    rounds, shared = len(game.first_moves), 0
    while previous >= 0 and game.bids[view, shared] == game.bids[previous, shared]:
        shared += 1
    for turn in range(shared, rounds):
        outcome, bid = game.outcomes[piece, turn], game.bids[view, turn]
        actions, children = game.hands.shape[1] + rounds - turn, game.children[outcome]
        # The cards that give the outcome are `span` from `low` on.
        low = 0 if outcome == LOST else bid if outcome == TIED else bid + 1
        span = np.uint64(bid if outcome == LOST else 1 if outcome == TIED else actions + turn)
        found, count = faced[turn + 1], np.uint64(1)
        for first in range(game.first_moves[turn], game.first_moves[turn] + actions):
            for earlier in faced[turn, 1 : 1 + faced[turn, 0]]:
                move = np.uint64(first + earlier * actions)
                found[count] = children[move]  # No branch would be predicted here.
                count += np.uint64(np.uint64(game.cards[move] - low) < span)
        found[0] = count - 1


# A `source` is the opponent's plan, their view's place in it, and its hand. A `target` is the
# player's values, the views to pay, the piece's first view, and all views' hands.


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
        low, high = hands[own, 0], hands[own, 1]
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
    """With more cards, the game ends at this bid. Running sums give what each card would earn."""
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
def _hand_over(target: Any, columns: int, stride: int, scratch: Floats, step: int) -> None:
    (out, views, first, hands), zero = target, cache_line(scratch)
    for own in views:
        for action in range(hands.shape[1]):
            offer = (VERDICTS + hands[own, action]) * step
            to = action * stride + (own - first) * columns
            if columns == 1:
                out[np.uint64(to)] += scratch[np.uint64(offer)]
                continue
            for k in range(0, columns, width_of(zero)):
                earned = load(scratch, offer + k, width_of(zero), zero)
                store(out, to + k, columns - k, load(out, to + k, columns - k, zero) + earned)
