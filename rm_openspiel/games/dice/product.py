"""The payoffs of Liar's dice. A challenge pays by the last bid and the two rolls alone.

Of a roll, only its number of dice that match the bid matters. So the opponent's plan is
pooled by that number, and a product costs a few operations per sequence.
"""

from typing import Any, NamedTuple

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.kernels.jit import helper, implements
from rm_openspiel.kernels.operators import multiply
from rm_openspiel.kernels.threads import parallel_for
from rm_openspiel.kernels.treeplexes import Treeplex, run_of
from rm_openspiel.kernels.vectors import add_scaled, fill

_RUNS_PER_TASK = 16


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
    payoff_unit: float
    runs: tuple[Ints, Ints]  # (runs, 7) for each bidder
    openings: Ints  # (rolls,) player 0's sequences that open with the top bid
    opening_payoffs: Floats  # (rolls,)
    scratch: Floats  # (threads, 2, a player's dice + 1, longest run)


@implements(multiply, Dice)
def _multiply(
    game: Dice, treeplexes: tuple[Treeplex, ...], player: int, plan: Floats, out: Floats
) -> None:
    runs = len(game.runs[0]) + len(game.runs[1])
    _settle_runs(0, (runs + _RUNS_PER_TASK - 1) // _RUNS_PER_TASK, (game, player, plan, out))

    out[treeplexes[player].stop - 1] = 0.0
    unanswered = treeplexes[1].stop - 1
    for roll in range(len(game.openings)):
        opening, payoff = game.openings[roll], game.opening_payoffs[roll]
        if player == 0:
            out[opening] = payoff * plan[unanswered]
        else:
            out[unanswered] -= payoff * plan[opening]


@parallel_for
def _settle_runs(task: int, thread: int, arguments: Any) -> None:
    """The player's own runs are numbered first, and then the opponent's."""
    game, player, plan, out = arguments
    top_bid, rolls, scratch = len(game.quantities) - 1, len(game.chances), game.scratch[thread]
    own, other = game.runs[player], game.runs[1 - player]
    for k in range(task * _RUNS_PER_TASK, min((task + 1) * _RUNS_PER_TASK, len(own) + len(other))):
        run = own[k] if k < len(own) else other[k - len(own)]
        bid, lines, made, made_step, step, challenge, top = run
        bids, challenges, tops = (made, made_step), (challenge, step), (top, step)
        if k < len(own):
            _clear(out, bids, rolls, lines)
            _settle(game, scratch, bid, game.payoff_unit, lines, plan, challenges, out, bids)
            _settle(game, scratch, top_bid, -game.payoff_unit, lines, plan, tops, out, bids)
        else:
            _clear(out, challenges, rolls, lines)
            _settle(game, scratch, bid, -game.payoff_unit, lines, plan, bids, out, challenges)
            _clear(out, tops, rolls, lines)
            _settle(game, scratch, top_bid, game.payoff_unit, lines, plan, bids, out, tops)


@helper
def _clear(out: Floats, place: tuple[int, int], rolls: int, lines: int) -> None:
    for roll in range(rolls):
        fill(run_of(out, place[0] + roll * place[1], lines), 0.0)


@helper
def _settle(
    game: Dice,
    scratch: Floats,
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
    reach, earned = scratch[0], scratch[1]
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
