"""Exploitability from OpenSpiel's own evaluator, checked against our best response."""

import math
from typing import NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats
from rm_openspiel.errors import GameError
from rm_openspiel.forms.accuracy import Accuracy, relative_error
from rm_openspiel.forms.profile import Profile
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.limits import (
    AUTO_VERIFY_HISTORIES,
    MAX_RECURSION_DEPTH,
    QUICK_HISTORIES,
)
from rm_openspiel.policies.openspiel_scores import (
    mdp_value,
    openspiel_best_values,
    openspiel_total,
    suits_mdp,
)
from rm_openspiel.policies.sampling import sampled_difference
from rm_openspiel.spiel.failures import explained, stderr_held_back

_AGREEMENT = 1e-11  # of the range in play


class Score(NamedTuple):
    exploitability: float
    evaluator: str  # "openspiel" or "internal"
    accuracy: Accuracy
    note: str = ""  # why OpenSpiel's figure is missing, or not ours
    disputed: bool = False  # the two figures differ, and nothing that was checked explains it
    check: str = "none"  # what OpenSpiel did: "best responses" or "sampled games"


def score(profile: Profile, ours: float, verify: bool | None, workers: int | None = None) -> Score:
    internal = Score(ours, "internal", profile.accuracy())
    return checked(profile, internal, workers) if is_checked(profile.form, verify) else internal


def is_checked(form: SequenceForm, verify: bool | None) -> bool:
    if verify is None:
        return form.walk_cost <= AUTO_VERIFY_HISTORIES and form.openspiel_can_walk
    return bool(verify)


def checked(profile: Profile, internal: Score, workers: int | None) -> Score:
    """OpenSpiel's exploitability if it can be had and agrees; otherwise the one to believe."""
    try:
        form, behaviour = profile.form, profile.behaviour
    except GameError:  # There is no memory for it.
        return internal._replace(
            note="OpenSpiel has not checked this result: that takes a list of all the game's "
            "sequences, which does not fit in memory."
        )
    if not form.openspiel_can_walk:
        with stderr_held_back(), explained(f"play {form.handle.name}"):
            dispute = sampled_difference(form, behaviour) or _other_figure(profile, internal)
        return internal._replace(note=dispute, disputed=bool(dispute), check="sampled games")
    if obstacle := _obstacle(form):
        return internal._replace(note=f"OpenSpiel cannot score this game: {obstacle}.")
    if agreed := _quickly_agreed(form, behaviour, internal, workers):
        return agreed._replace(check="best responses")
    try:
        values = openspiel_best_values(form, behaviour, workers)
        earned = openspiel_total(form, behaviour) if form.scale.total is None else form.scale.total
    except Exception as error:  # A Python game may lack anything that the evaluator asks for.
        return internal._replace(note=f"OpenSpiel cannot score this game: {error}")
    return _reconciled(form, internal, values, earned)._replace(check="best responses")


def _other_figure(profile: Profile, internal: Score) -> str:
    """The sampled games vouch for the whole form, which must in turn vouch for the pieces."""
    ours, whole = (
        internal.exploitability,
        profile.form.measured(profile.behaviour, "last").exploitability,
    )
    if abs(whole - ours) <= _AGREEMENT * profile.form.scale.spread + 2 * internal.accuracy.rounding:
        return ""
    return (
        f"The run measured an exploitability of {ours:.6g}, but the form that OpenSpiel checked "
        f"gives {whole:.6g}. So the result does not count as converged."
    )


def _quickly_agreed(
    form: SequenceForm, behaviour: Floats, internal: Score, workers: int | None
) -> Score | None:
    """OpenSpiel's quicker evaluator may confirm our figure. Any doubt is for the usual one."""
    if form.scale.total is None or form.walk_cost <= QUICK_HISTORIES or not suits_mdp(form):
        return None
    try:
        values = openspiel_best_values(form, behaviour, workers, mdp_value)
    except GameError:
        return None
    scored = _reconciled(form, internal, values, form.scale.total)
    return None if scored.note else scored


def _reconciled(form: SequenceForm, internal: Score, values: list[float], earned: float) -> Score:
    scale, ours, accuracy = form.scale, internal.exploitability, internal.accuracy
    theirs = (sum(values) - earned) / form.players
    # Without perfect recall ours is an upper bound, which confirms a lower figure only
    # when it is itself close to zero.
    slack = _AGREEMENT * accuracy.in_play
    pinned = not form.perfect_recall and -slack <= theirs <= ours <= 1e-8 * accuracy.in_play
    if abs(theirs - ours) <= slack or pinned:
        return Score(max(theirs, 0.0), "openspiel", accuracy)

    # OpenSpiel adds up the same terms as we do, but with the offset and the total left in.
    rounding = accuracy.rounding * (1 + relative_error(form.histories) / relative_error(0))
    rounding += relative_error(form.histories) * (abs(scale.offset) + abs(earned))
    both = f"OpenSpiel's evaluator gives an exploitability of {theirs:.3g}, and ours {ours:.3g}."
    if abs(theirs - ours) <= rounding:
        return internal._replace(
            note=f"{both} Rounding can move them {rounding:.1g} apart at the size of these "
            "payoffs, so ours is reported."
        )
    if theirs < ours and not form.perfect_recall:
        return internal._replace(
            note=f"{both} This game has information sets that forget, where OpenSpiel's can be "
            "too low, so ours is reported."
        )
    if accuracy.value_bounds and math.isfinite(theirs):
        low, high = accuracy.value_bounds
        bounds = min(low, earned - values[1]), max(high, values[0])
        accuracy = accuracy._replace(value_bounds=bounds)
    return Score(
        *((theirs, "openspiel") if theirs > ours else (ours, "internal")),
        accuracy,
        f"{both} It disagrees by more than rounding can explain ({max(rounding, slack):.1g}), so "
        "the result does not count as converged. Does the game play the same way every time?",
        disputed=True,
    )


def _obstacle(form: SequenceForm) -> str:
    if form.handle.keyed_by_history:
        return "it has no information-state strings"
    if form.pruned:
        return "it would play chance outcomes of probability 0, which the game does not allow"
    if form.players > 2 and form.infosets.keys_collide:
        return "it would merge the information states that have one string for two players"
    if form.cyclic:
        return "two of a player's information sets can come in either order"
    if np.diff(form.infosets.history_starts).max(initial=0) > MAX_RECURSION_DEPTH:
        return f"it is more than {MAX_RECURSION_DEPTH:,} moves deep"
    return ""
