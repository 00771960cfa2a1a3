"""Estimates a game's size before walking it."""

import math
import random

import numpy as np
import pyspiel

from rm_openspiel.adapters.handle import GameHandle
from rm_openspiel.adapters.payoffs import constant_sum
from rm_openspiel.errors import GameError, approximately

_FIRST_DESCENTS = 32  # They settle the matter for a game far below the limit.
_MAX_MOVES = 100_000  # in all descents together
# An estimate must pass the limit by both of these; nearer games are counted exactly.
_MARGIN = 0.01
_STANDARD_ERRORS = 5
# One descent that suggests this many times the limit settles the matter.
_HOPELESS = 1e12


def estimate_histories(handle: GameHandle, max_histories: int) -> float:
    """Knuth's estimate from seeded random descents; refuses a game that is clearly too big.

    At each depth, the product of the branching factors so far is an unbiased estimate of
    the number of histories there.
    """
    chooser, log_limit = random.Random(0), math.log(max_histories)
    log_sizes: list[float] = []
    returns, moves = [], 0
    while moves * handle.slowness < _MAX_MOVES:
        log_widths, state = _descend(handle, chooser, log_limit + math.log(_HOPELESS))
        log_sizes.append(np.logaddexp.reduce(log_widths))
        moves += len(log_widths)
        if not state.is_terminal():
            size = f"at least an estimated {approximately(_log_mean(log_sizes))}"
            raise too_big(handle, size, max_histories)
        returns.append(state.returns())
        if len(log_sizes) == _FIRST_DESCENTS and _log_mean(log_sizes) < log_limit - math.log(10):
            break

    constant_sum(handle.name, *np.array(returns).T)
    log_size = _log_mean(log_sizes)
    error = np.exp(np.array(log_sizes) - log_size).std() / math.sqrt(len(log_sizes))
    if log_size > log_limit + math.log(1 + _MARGIN) + _STANDARD_ERRORS * error:
        raise too_big(handle, f"an estimated {approximately(log_size)}", max_histories)
    return math.exp(log_size)


def _log_mean(logs: list[float]) -> float:
    return float(np.logaddexp.reduce(logs)) - math.log(len(logs))


def _descend(
    handle: GameHandle, chooser: random.Random, log_enough: float
) -> tuple[list[float], pyspiel.State]:
    """Plays at random. Returns the estimated log-width of each level, and the last state."""
    state, log_widths = handle.game.new_initial_state(), [0.0]
    while not state.is_terminal() and log_widths[-1] < log_enough:
        if len(log_widths) > _MAX_MOVES:
            raise GameError(f"{handle.name} had not ended after {_MAX_MOVES:,} moves.")
        actions = actions_at(state)
        log_widths.append(log_widths[-1] + math.log(len(actions)))
        state.apply_action(chooser.choice(actions))
    return log_widths, state


def actions_at(state: pyspiel.State) -> list[int]:
    """The branches of an unfinished history, chance's included."""
    actions: list[int] = (
        [action for action, _ in state.chance_outcomes()]
        if state.is_chance_node()
        else state.legal_actions()
    )
    if not actions:
        raise dead_end(state)
    return actions


def dead_end(state: pyspiel.State) -> GameError:
    return GameError(
        f"The game has no legal action after history [{state.history_str()}], "
        "but does not end there."
    )


def too_big(handle: GameHandle, histories: str, max_histories: int) -> GameError:
    """The refusal, with the parameters that might make the game smaller."""
    parameters = handle.original.get_parameters()
    sizes = [f"{key}={value}" for key, value in parameters.items() if type(value) is int]
    smaller = f"smaller parameters (now {', '.join(sizes)})" if sizes else "a smaller game"
    return GameError(
        f"{handle.name} is too big: it has {histories} histories, and the limit is "
        f"{max_histories:,}. Try {smaller}, or raise max_histories if memory allows."
    )
