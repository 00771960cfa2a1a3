"""Estimates a game's size before walking it."""

import math
import random

import numpy as np
import pyspiel

from rm_openspiel.errors import GameError, approximately
from rm_openspiel.spiel.handle import GameHandle

_FIRST_DESCENTS = 32  # They settle the matter for a game far below the limit.
_MAX_MOVES = 100_000  # in all descents together
# An estimate must pass the limit by both of these; nearer games are counted exactly.
_MARGIN = 0.01
_STANDARD_ERRORS = 5
# One descent that suggests this many times the limit settles the matter.
_HOPELESS = 1e12
_FEW_ACTIONS = 4
_MANY_OUTCOMES = 1_000  # at one chance node

OutcomeLists = dict[tuple[int, ...], list[int]]  # by history


def estimate_histories(handle: GameHandle, max_histories: int, pruned: bool) -> float:
    """Knuth's estimate from seeded random descents; refuses a game that is clearly too big.

    At each depth, the product of the branching factors so far is an unbiased estimate of
    the number of histories there. Among few actions a descent passes over those that end the
    game, or it would never see that a game which may always go on is endless.
    """
    chooser, log_limit = random.Random(0), math.log(max_histories)
    log_sizes: list[float] = []
    moves = 0
    known: OutcomeLists = {}
    while moves * handle.slowness < _MAX_MOVES:
        log_widths, state = _descend(
            handle, pruned, chooser, known, log_limit + math.log(_HOPELESS)
        )
        log_sizes.append(np.logaddexp.reduce(log_widths))
        moves += 2 * len(log_widths)  # Looking ahead costs about as much again.
        if not state.is_terminal():
            size = f"at least an estimated {approximately(_log_mean(log_sizes))}"
            raise too_big(handle, size, max_histories)
        if len(log_sizes) == _FIRST_DESCENTS and _log_mean(log_sizes) < log_limit - math.log(10):
            break

    log_size = _log_mean(log_sizes)
    error = np.exp(np.array(log_sizes) - log_size).std() / math.sqrt(len(log_sizes))
    if log_size > log_limit + math.log(1 + _MARGIN) + _STANDARD_ERRORS * error:
        raise too_big(handle, f"an estimated {approximately(log_size)}", max_histories)
    return math.exp(log_size)


def _log_mean(logs: list[float]) -> float:
    return float(np.logaddexp.reduce(logs)) - math.log(len(logs))


def _descend(
    handle: GameHandle, pruned: bool, chooser: random.Random, known: OutcomeLists, log_enough: float
) -> tuple[list[float], pyspiel.State]:
    """Plays at random. Returns the estimated log-width of each level, and the last state."""
    state, log_widths, log_weight = handle.game.new_initial_state(), [0.0], 0.0
    while not state.is_terminal() and log_widths[-1] < log_enough:
        if len(log_widths) > _MAX_MOVES:
            raise GameError(f"{handle.name} had not ended after {_MAX_MOVES:,} moves.")
        if not state.is_chance_node():
            actions = state.legal_actions()
        elif (actions := known.get(history := tuple(state.history()))) is None:
            actions = chance_outcomes(state, pruned)[0]
            if len(history) < 2:  # Every descent comes here, and a deal may take a second to list.
                known[history] = actions
        if not actions:
            raise dead_end(state)
        log_widths.append(log_weight + math.log(len(actions)))
        if len(actions) <= _FEW_ACTIONS:
            actions = [a for a in actions if not state.child(a).is_terminal()] or actions
        log_weight += math.log(len(actions))
        state.apply_action(chooser.choice(actions))
    return log_widths, state


def chance_outcomes(state: pyspiel.State, pruned: bool) -> tuple[list[int], list[float], bool]:
    """A chance node's actions, their probabilities, and whether impossible ones were `pruned`."""
    outcomes = state.chance_outcomes()
    probabilities = [probability for _, probability in outcomes]
    if pruned := pruned and 0 in probabilities:
        outcomes = [outcome for outcome in outcomes if outcome[1] != 0]
        probabilities = [probability for _, probability in outcomes]
    if probabilities.count(0) > _MANY_OUTCOMES:
        raise GameError("Too many chance outcomes are impossible to play them all.")
    if not abs(sum(probabilities) - 1) <= 1e-6 or min(probabilities) < 0:
        raise GameError(
            f"The chance probabilities after history [{state.history_str()}] must be at least 0 "
            f"and sum to 1; got {probabilities[:10]}."
        )
    return [action for action, _ in outcomes], probabilities, pruned


def dead_end(state: pyspiel.State) -> GameError:
    return GameError(
        f"The game has no legal action after history [{state.history_str()}], "
        "but does not end there."
    )


def too_big(handle: GameHandle, histories: str, max_histories: int) -> GameError:
    """The refusal, with the parameters that might make the game smaller."""
    parameters = handle.original.get_parameters()
    sizes = [f"{key}={value}" for key, value in parameters.items() if type(value) is int and value]
    smaller = f"smaller parameters (now {', '.join(sizes)})" if sizes else "a smaller game"
    return GameError(
        f"{handle.name} is too big: it has {histories} histories, and the limit is "
        f"{max_histories:,}. Try {smaller}, or raise max_histories if memory allows."
    )
