"""Exploitability from OpenSpiel's own evaluator, checked against our best response."""

from typing import NamedTuple

import numpy as np
import pyspiel

from rm_openspiel.adapters.sequence_form import SequenceForm
from rm_openspiel.adapters.spiel_errors import explained, stderr_held_back
from rm_openspiel.arrays import Floats
from rm_openspiel.executors import map_forked, usable_cores
from rm_openspiel.limits import AUTO_VERIFY_HISTORIES, MAX_RECURSION_DEPTH

QUICK_HISTORIES = 30_000  # OpenSpiel scores a game of this size in a fraction of a second.
_AGREEMENT = 1e-11  # of the payoff range


class Score(NamedTuple):
    exploitability: float
    evaluator: str  # "openspiel" or "internal"
    note: str = ""  # why OpenSpiel's figure is not the one given


def score(form: SequenceForm, probabilities: Floats, ours: float, verify: bool | None) -> Score:
    """OpenSpiel's exploitability if it can be had and trusted; otherwise `ours`."""
    if verify is False or (verify is None and form.walk_cost > AUTO_VERIFY_HISTORIES):
        return Score(ours, "internal")
    if obstacle := _obstacle(form):
        return Score(ours, "internal", f"OpenSpiel cannot score this game: {obstacle}.")
    try:
        theirs = openspiel_exploitability(form, probabilities)
    except Exception as error:  # A Python game may lack anything that the evaluator asks for.
        return Score(ours, "internal", f"OpenSpiel cannot score this game: {error}")

    # Without perfect recall ours is an upper bound, which confirms a lower figure only
    # when it is itself close to zero.
    slack = _AGREEMENT * form.scale.spread
    pinned = not form.perfect_recall and -slack <= theirs <= ours <= 1e-8 * form.scale.spread
    if abs(theirs - ours) <= slack or pinned:
        return Score(max(theirs, 0.0), "openspiel")
    cause = (
        "it loses digits when all payoffs are far from zero"
        if form.perfect_recall
        else "it is unreliable when information sets forget"
    )
    return Score(
        ours,
        "internal",
        f"OpenSpiel's evaluator disagrees with our best response, so its figure is not used: "
        f"{cause}.",
    )


def _obstacle(form: SequenceForm) -> str:
    if form.handle.keyed_by_history:
        return "it has no information-state strings"
    if form.cyclic:
        return "two of a player's information sets can come in either order"
    if np.diff(form.infosets.history_starts).max(initial=0) > MAX_RECURSION_DEPTH:
        return f"it is more than {MAX_RECURSION_DEPTH:,} moves deep"
    return ""


def openspiel_exploitability(form: SequenceForm, probabilities: Floats) -> float:
    """NashConv / 2, from OpenSpiel's C++ best responses.

    This is the sum that `pyspiel.exploitability` takes, but each best response sees only
    the opponent's table, so that strings which the players share are never merged. It also
    serves games that are constant-sum without declaring it.
    """
    game = form.game

    def best_response_value(player: int) -> float:
        table = form.infosets.table_of(1 - player, probabilities)
        with stderr_held_back(), explained("find a best response"):
            response = pyspiel.TabularBestResponse(game, player, table)
            return float(response.value_from_state(game.new_initial_state()))

    # Python cannot see Ctrl-C during a long C++ call, but it can stop a worker.
    workers = min(2, usable_cores()) if form.walk_cost > QUICK_HISTORIES else 0
    with map_forked(best_response_value, range(2), workers) as values:
        return (sum(values) - form.scale.total) / 2
