"""Reads any OpenSpiel policy onto a form's sequences."""

import itertools
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pyspiel

from rm_openspiel.arrays import Floats, Ints, starts_of
from rm_openspiel.errors import GameError
from rm_openspiel.forms.index import Decision
from rm_openspiel.forms.layout import copy_ties, uniform_behaviour
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.games.keys import turn_prefix, with_player
from rm_openspiel.games.spiel_errors import explained, stderr_held_back
from rm_openspiel.policies.batched import BatchedPolicy
from rm_openspiel.policies.checking import normalised
from rm_openspiel.policies.names import matching_order

_SETS_AT_ONCE = 10_000

# From a player and one of its decisions to the policy's (action, probability) pairs.
Ask = Callable[[int, Decision], Any]


def behaviour_from(policy: Any, form: SequenceForm) -> Floats:
    """The probability of each sequence's last action, checked and normalised.

    `policy` is a Python or C++ OpenSpiel policy, or a table from information-state string
    to action probabilities. It may be for either version of a simultaneous game.
    """
    from open_spiel.python.policy import TabularPolicy, UniformRandomPolicy

    if type(policy) is UniformRandomPolicy:
        return uniform_behaviour(form.trees)
    if isinstance(policy, BatchedPolicy):
        return policy.behaviour_on(form)
    # A subclass may answer otherwise than its array says.
    answer = getattr(getattr(policy, "action_probabilities", None), "__func__", None)
    is_ours = hasattr(policy, "is_for")
    if is_ours and (behaviour := policy.behaviour_on(form)) is not None:
        return behaviour
    with stderr_held_back(), explained(f"apply the policy to {form.handle.name}"):
        if is_ours or (
            answer is TabularPolicy.action_probabilities and not form.handle.keyed_by_history
        ):
            return _from_array(policy, form, by_name=is_ours and not policy.is_for(form.handle))
        return _from_answers(_asker(policy, form), form)


def _from_array(policy: Any, form: SequenceForm, by_name: bool) -> Floats:
    infosets, rows = form.infosets, _rows_in(policy.state_lookup, form)
    theirs, ours = (
        np.einsum("ij->i", policy.legal_actions_mask, dtype=int)[rows],
        np.diff(infosets.action_starts),
    )
    if len(odd := np.flatnonzero(theirs != ours)):
        raise GameError(
            f"The policy has {theirs[odd[0]]} actions at {infosets.readable_key(odd[0])!r}, but "
            f"{form.handle.name} has {ours[odd[0]]}. Is it a policy for this game?"
        )
    columns = _columns_by_name(policy, rows, form) if by_name else infosets.actions
    array = np.asarray(policy.action_probability_array, np.float64)
    if array.shape != policy.legal_actions_mask.shape or columns.max(initial=0) >= array.shape[1]:
        raise GameError(f"The policy's array of shape {array.shape} does not fit its game.")
    entries = array[rows[infosets.owners], columns]
    entries = normalised(entries, infosets.action_starts, infosets.keys.__getitem__)
    return form.behaviour_from(entries)


def _rows_in(lookup: Mapping[str, int], form: SequenceForm) -> Ints:
    """The policy's row for each of the form's information sets."""
    keys, players = form.infosets.keys, form.infosets.players
    ordered, entries = form.infosets.in_openspiel_order
    if list(lookup) == ordered.keys:  # Comparing strings in turn is quicker than looking them up.
        rows = np.empty(len(keys), np.int64)
        rows[form.infosets.owners[entries[ordered.action_starts[:-1]]]] = list(lookup.values())
        return rows
    keys = [_spelling_in(lookup, *name) for name in zip(keys, players.tolist(), strict=True)]
    try:
        return np.fromiter(map(lookup.__getitem__, keys), np.int64, len(keys))
    except KeyError as error:
        raise _missing(error.args[0], form) from None


def _columns_by_name(policy: Any, rows: Ints, form: SequenceForm) -> Ints:
    infosets, columns = form.infosets, np.empty_like(form.infosets.actions)
    for index, row in enumerate(rows.tolist()):
        names = form.action_names(infosets.players[index], infosets.history(index))
        order = matching_order(policy.action_names(row), names, infosets.readable_key(index))
        columns[infosets.entries(index)] = np.flatnonzero(policy.legal_actions_mask[row])[order]
    return columns


def _from_answers(ask: Ask, form: SequenceForm) -> Floats:
    behaviour = np.ones(form.trees[-1].stop)
    for player in range(form.players):
        decisions = form.index.decisions(player)
        while batch := list(itertools.islice(decisions, _SETS_AT_ONCE)):
            sequences = np.concatenate([decision.sequences for decision in batch])
            behaviour[sequences] = _answers(ask, form, player, batch)
    copy_ties(form.trees, behaviour)
    return behaviour


def _answers(ask: Ask, form: SequenceForm, player: int, batch: list[Decision]) -> Floats:
    probabilities: list[float] = []
    starts = starts_of([len(decision.actions) for decision in batch])

    def checked(sets: int) -> Floats:
        given = np.array(probabilities)
        return normalised(given, starts[: sets + 1], lambda n: form.key_of(player, batch[n]))

    for number, decision in enumerate(batch):
        try:
            row = dict(ask(player, decision))
            probabilities += [float(row.get(action, 0)) for action in decision.actions]
        except GameError:
            raise
        except (LookupError, TypeError, ValueError) as error:
            checked(number)  # An earlier fault comes first.
            raise _missing(form.key_of(player, decision), form) from error
    return checked(len(batch))


def _asker(policy: Any, form: SequenceForm) -> Ask:
    handle = form.handle
    if isinstance(policy, pyspiel.TabularPolicy):
        policy = policy.policy_table()
    if isinstance(policy, Mapping):
        return lambda player, at: policy[_spelling_in(policy, form.key_of(player, at), player)]
    if isinstance(policy, pyspiel.Policy):
        return lambda _, at: policy.action_probabilities(handle.state_after(at.history))
    if not hasattr(policy, "action_probabilities"):
        raise GameError(f"Expected an OpenSpiel policy; got {type(policy).__name__}.")
    game = getattr(policy, "game", None)
    at_once = game and game.get_type().dynamics == pyspiel.GameType.Dynamics.SIMULTANEOUS
    state_after = handle.original_state_after if at_once else handle.state_after
    return lambda player, at: policy.action_probabilities(state_after(at.history), player)


def _spelling_in(table: Mapping[str, Any], key: str, player: int) -> str:
    spellings = with_player(key, player), key, key.removeprefix(turn_prefix(player))
    return next((spelling for spelling in spellings if spelling in table), key)


def _missing(key: str, form: SequenceForm) -> GameError:
    return GameError(
        f"The policy has no action probabilities for the information state {key!r}. "
        f"Is it a policy for {form.handle.name}?"
    )
