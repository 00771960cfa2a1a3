"""What each player earns, and could earn by replying best to the others."""

from typing import NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats, dot
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.forms.strategies import (
    behaviour_of,
    copy_ties,
    plan_of,
    pool_ties,
    uniform_behaviour,
)
from rm_openspiel.kernels.best_play import best_value, play_best
from rm_openspiel.kernels.problem import all_utilities

_TREMBLE = 1e-6  # the chance of a slip, which gives every information set an opponent


class Earnings(NamedTuple):
    """In the game's own payoffs."""

    values: tuple[float, ...]
    best_values: tuple[float, ...]
    nash_conv: float  # summed before any offset is added back, which would round it


def earnings_of(form: SequenceForm, behaviour: Floats) -> Earnings:
    plan, utility = _plan_and_utility(form, behaviour)
    values = [dot(plan[t.start : t.stop], utility[t.start : t.stop]) for t in form.treeplexes]
    best = [best_value(treeplex, utility) for treeplex in form.treeplexes]
    outward, players = form.scale.outward_for, range(form.players)
    gains = (
        sum(max(most - value, 0.0) for most, value in zip(best, values, strict=True))
        * form.scale.unit
    )
    return Earnings(tuple(map(outward, players, values)), tuple(map(outward, players, best)), gains)


def best_replies(form: SequenceForm, behaviour: Floats) -> Floats:
    """Each player's pure best response to the others' `behaviour`.

    Where a set forgets, it plays what is best for the parts that such a response reaches.
    """
    replies, utility = _plan_and_utility(form, behaviour)
    for treeplex in form.treeplexes:
        best_value(treeplex, utility)
        play_best(treeplex, utility, replies)
    if not form.perfect_recall:
        copy_ties(form.treeplexes, fallback := replies.copy())
        plan = plan_of(form.treeplexes, replies)
        pool_ties(form.treeplexes, plan)
        replies = behaviour_of(form.treeplexes, plan + _TREMBLE**2 * fallback)
    return replies


def with_replies(form: SequenceForm, behaviour: Floats, player: int, replies: Floats) -> Floats:
    """`behaviour`, with one player's part taken from `replies`."""
    treeplex, mixed = form.treeplexes[player], behaviour.copy()
    mixed[treeplex.start : treeplex.stop] = replies[treeplex.start : treeplex.stop]
    return mixed


def filled_off_path(form: SequenceForm, behaviour: Floats) -> Floats:
    """Replies well at the sets that a player's own play never reaches. No plan changes."""
    plan = plan_of(form.treeplexes, behaviour)
    pool_ties(form.treeplexes, plan)
    # Normalising leaves a zero alone, unless its whole set is zero.
    unreached = (plan == 0) & (behaviour_of(form.treeplexes, (plan > 0).astype(float)) > 0)
    if unreached.any():
        slips = _TREMBLE * uniform_behaviour(form.treeplexes)
        for _ in range(2):  # The second time, the opponents too play sensibly after a slip.
            behaviour = np.where(unreached, best_replies(form, behaviour + slips), behaviour)
    return behaviour


def _plan_and_utility(form: SequenceForm, behaviour: Floats) -> tuple[Floats, Floats]:
    plan, utility = plan_of(form.treeplexes, behaviour), np.zeros(len(behaviour))
    with form.problem.threaded():
        all_utilities(form.problem, plan, utility)
    return plan, utility
