"""Reads any OpenSpiel policy onto a form's information sets."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pyspiel

from rm_openspiel.arrays import Floats
from rm_openspiel.errors import GameError
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.games.keys import turn_prefix, with_player
from rm_openspiel.games.spiel_errors import explained, stderr_held_back


def behaviour_from(policy: Any, form: SequenceForm) -> Floats:
    """The probability of each sequence's last action, checked and normalised.

    `policy` is a Python or C++ OpenSpiel policy, or a table from information-state string
    to action probabilities. It may be for either version of a simultaneous game.
    """
    infosets, ask = form.infosets, _reader(policy, form)
    probabilities = np.empty(len(infosets.actions))
    with stderr_held_back(), explained(f"apply the policy to {form.handle.name}"):
        for index, key in enumerate(infosets.keys):
            entries = infosets.entries(index)
            try:
                given = dict(ask(index))
                row = [float(given.get(action, 0)) for action in infosets.actions[entries].tolist()]
            except GameError:
                raise
            except (LookupError, TypeError, ValueError):
                raise GameError(
                    f"The policy has no action probabilities for the information state {key!r}. "
                    f"Is it a policy for {form.handle.name}?"
                ) from None
            if not (min(row) >= -1e-9 and abs(sum(row) - 1) <= 1e-6):
                raise GameError(
                    f"The policy's probabilities for the legal actions at {key!r} must be at "
                    f"least 0 and sum to 1; got {row[:10]}."
                )
            probabilities[entries] = row
    probabilities = np.maximum(probabilities, 0.0)
    probabilities /= np.bincount(infosets.owners, probabilities)[infosets.owners]
    return form.behaviour_from(probabilities)


def _reader(policy: Any, form: SequenceForm) -> Callable[[int], Any]:
    """A function from an information set's number to the policy's (action, probability) pairs."""
    infosets, handle = form.infosets, form.handle

    def key_in(table: Mapping[str, Any], index: int) -> str:
        key, player = infosets.keys[index], infosets.players[index]
        spellings = with_player(key, player), key, key.removeprefix(turn_prefix(player))
        return next((spelling for spelling in spellings if spelling in table), key)

    def ask_at_state(index: int) -> Any:
        history, player = infosets.history(index), int(infosets.players[index])
        if isinstance(policy, pyspiel.Policy):
            return policy.action_probabilities(handle.state_after(history))
        game = getattr(policy, "game", None)
        if game and game.get_type().dynamics == pyspiel.GameType.Dynamics.SIMULTANEOUS:
            return policy.action_probabilities(handle.original_state_after(history), player)
        return policy.action_probabilities(handle.state_after(history), player)

    def ask_in_table(index: int) -> Any:
        row = policy.state_lookup[key_in(policy.state_lookup, index)]
        theirs = np.flatnonzero(policy.legal_actions_mask[row])
        probabilities = policy.action_probability_array[row, theirs]
        ours, where = infosets.actions[infosets.entries(index)], infosets.readable_key(index)
        if len(theirs) != len(ours):
            raise GameError(
                f"The policy has {len(theirs)} actions at {where!r}, but {handle.name} has "
                f"{len(ours)}. Is it a policy for this game?"
            )
        if not hasattr(policy, "is_for") or policy.is_for(handle):
            return zip(theirs.tolist(), probabilities, strict=True)
        names = form.action_names(infosets.players[index], infosets.history(index))
        order = _matching_order(policy.action_names(row), names, where)
        return zip(ours.tolist(), probabilities[order], strict=True)

    if isinstance(policy, pyspiel.TabularPolicy):
        policy = policy.policy_table()
    if isinstance(policy, Mapping):
        return lambda index: policy[key_in(policy, index)]
    if hasattr(policy, "is_for") or (
        hasattr(policy, "legal_actions_mask") and not handle.keyed_by_history
    ):
        return ask_in_table
    if hasattr(policy, "action_probabilities"):
        return ask_at_state
    raise GameError(f"Expected an OpenSpiel policy; got {type(policy).__name__}.")


def _matching_order(theirs: list[str], ours: list[str], where: str) -> list[int]:
    """Where each of the game's actions stands in a policy, which may list them otherwise."""
    # A file keeps no runs of spaces, and a matrix without labels has only positions to go by.
    theirs, ours = ([" ".join(name.split()) for name in names] for names in (theirs, ours))
    if theirs == ours or _is_numbering(theirs) or _is_numbering(ours):
        return list(range(len(ours)))
    places = {name: place for place, name in enumerate(theirs)}
    if unknown := [name for name in ours if name not in places]:
        raise GameError(
            f"The policy has no action {unknown[0]!r} at {where!r}; it has {theirs[:8]}. "
            "Is it a policy for this game?"
        )
    if len(set(ours)) < len(ours):
        raise GameError(
            f"The policy lists the actions at {where!r} in another order, and some have the same "
            "name, so they cannot be matched. Give them distinct names."
        )
    return [places[name] for name in ours]


def _is_numbering(names: list[str]) -> bool:
    return any(
        all(name == style.format(number) for number, name in enumerate(names, first))
        for style, first in (("row {}", 1), ("column {}", 1), ("row{}", 0), ("col{}", 0))
    )
