"""The payoffs of Liar's dice. A challenge pays by the last bid and the two rolls alone.

Of a roll, only its number of dice that match the bid matters. So the opponent's plan is
pooled by that number, and a product costs a few operations per sequence.
"""

from typing import NamedTuple

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.kernels.jit import helper
from rm_openspiel.kernels.operators.interface import product_of
from rm_openspiel.kernels.trees import Tree, run_of
from rm_openspiel.kernels.vectors import add_scaled, fill


class Dice(NamedTuple):
    """Lines of bidding come in *runs*, which end in one bid and lie side by side for each roll.

    A run's row holds that bid and the number of lines; then the bidder's first sequence and
    the step to the next roll's; then the same step for the opponent, and the opponent's first
    sequences that challenge and that make the top bid. The top bid ends the game, since its
    challenge is forced. No two runs share a sequence.
    """

    chances: Floats  # (rolls,) of one player's rolls, whatever the order of the dice
    matches: Ints  # (bids, rolls) the dice that count towards each bid
    quantities: Ints  # (bids,) the dice that each bid claims
    stake: float
    runs: tuple[Ints, Ints]  # (runs, 7) for each bidder
    openings: Ints  # (rolls,) player 0's sequences that open with the top bid
    opening_payoffs: Floats  # (rolls,)
    room: Floats  # (2, a player's dice + 1, longest run)


@product_of(Dice)
def _multiply(game: Dice, trees: tuple[Tree, ...], player: int, plan: Floats, out: Floats) -> None:
    top_bid, rolls = len(game.quantities) - 1, len(game.chances)

    runs = game.runs[player]
    for k in range(len(runs)):
        bid, lines, made, made_step, step, challenge, top = runs[k]
        mine = made, made_step
        _clear(out, mine, rolls, lines)
        _settle(game, bid, game.stake, lines, plan, (challenge, step), out, mine)
        _settle(game, top_bid, -game.stake, lines, plan, (top, step), out, mine)

    runs = game.runs[1 - player]
    for k in range(len(runs)):
        bid, lines, made, made_step, step, challenge, top = runs[k]
        theirs = made, made_step
        _clear(out, (challenge, step), rolls, lines)
        _settle(game, bid, -game.stake, lines, plan, theirs, out, (challenge, step))
        _clear(out, (top, step), rolls, lines)
        _settle(game, top_bid, game.stake, lines, plan, theirs, out, (top, step))

    out[trees[player].stop - 1] = 0.0
    unanswered = trees[1].stop - 1
    for roll in range(len(game.openings)):
        opening, payoff = game.openings[roll], game.opening_payoffs[roll]
        if player == 0:
            out[opening] = payoff * plan[unanswered]
        else:
            out[unanswered] -= payoff * plan[opening]


@helper
def _clear(out: Floats, place: tuple[int, int], rolls: int, lines: int) -> None:
    for roll in range(rolls):
        fill(run_of(out, place[0] + roll * place[1], lines), 0.0)


@helper
def _settle(
    game: Dice,
    bid: int,
    if_true: float,
    lines: int,
    plan: Floats,
    source: tuple[int, int],
    out: Floats,
    target: tuple[int, int],
) -> None:
    """Adds what a player earns when `bid` is challenged: `if_true`, or as much lost if not."""
    chances, matches = game.chances, game.matches[bid]
    reach, earned = game.room[0], game.room[1]
    for held in range(len(reach)):
        fill(reach[held, :lines], 0.0)
    for roll in range(len(chances)):
        played = run_of(plan, source[0] + roll * source[1], lines)
        add_scaled(reach[matches[roll], :lines], chances[roll], played)

    for own in range(len(earned)):
        fill(earned[own, :lines], 0.0)
        for held in range(len(reach)):
            payoff = if_true if own + held >= game.quantities[bid] else -if_true
            add_scaled(earned[own, :lines], payoff, reach[held, :lines])

    for roll in range(len(chances)):
        utility = run_of(out, target[0] + roll * target[1], lines)
        add_scaled(utility, chances[roll], earned[matches[roll], :lines])
