"""Reads any OpenSpiel policy onto a form's sequences."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.errors import GameError
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.forms.strategies import copy_ties, uniform_behaviour
from rm_openspiel.policies.action_names import matching_order
from rm_openspiel.policies.asking import answers_by_asking, answers_from_array, spelling_in
from rm_openspiel.policies.batched import BatchedPolicy
from rm_openspiel.policies.probabilities import (
    missing_state,
    normalised,
    tolerance_for,
    warn_of_repeats,
)
from rm_openspiel.spiel.failures import explained, stderr_held_back

_ALIKE = 1e-9


def behaviour_from(policy: Any, form: SequenceForm) -> Floats:
    """The probability of each sequence's last action, checked and normalised.

    `policy` is a Python or C++ OpenSpiel policy, a table from information-state string to action
    probabilities, None for uniform play, or a list with one of these for each player. It may be
    for either version of a simultaneous game.
    """
    if hasattr(policy, "behaviour_on") and (own := policy.behaviour_on(form)) is not None:
        return own
    behaviour, given = np.ones(form.treeplexes[-1].stop), np.zeros(form.treeplexes[-1].stop, bool)
    for part, players in parts_of(policy, form):
        for sequences, probabilities in _answers(part, form, players):
            if isinstance(sequences, slice):
                behaviour[sequences] = probabilities
                continue
            # Several strings may share a sequence, within a part or across two.
            behaviour[sequences] = np.where(given[sequences], behaviour[sequences], probabilities)
            given[sequences] = True
            if len(odd := np.flatnonzero(np.abs(behaviour[sequences] - probabilities) > _ALIKE)):
                raise _told_apart(form, sequences[odd[0]])
    copy_ties(form.treeplexes, behaviour)
    return behaviour


def parts_of(policy: Any, form: SequenceForm) -> list[tuple[Any, range]]:
    """Each policy, with the players that it is asked about."""
    if not is_profile(policy):
        return [(policy, range(form.players))]
    if len(policy) != form.players:
        raise GameError(
            f"A list needs a policy for each of the {form.players} players of {form.handle.name}; "
            f"got {len(policy)}. None plays uniformly."
        )
    return [(part, range(player, player + 1)) for player, part in enumerate(policy)]


def _told_apart(form: SequenceForm, sequence: int) -> GameError:
    player = sum(treeplex.stop <= sequence for treeplex in form.treeplexes)
    first = next(at for at in form.index.decisions(player) if sequence in at.sequences)
    return GameError(
        f"The policy plays {form.key_of(player, first)!r} otherwise than another string with the "
        f"same information-state tensor. {form.handle.name} is scored as its tensors see it, so "
        "such a policy has no score. Let it read the tensor, or use a game small enough to walk."
    )


def is_profile(policy: Any) -> bool:
    """Whether it lists a policy for each player. A named tuple may be an agent itself."""
    return isinstance(policy, list | tuple) and not hasattr(policy, "action_probabilities")


def _answers(
    policy: Any, form: SequenceForm, players: range
) -> Iterator[tuple[Ints | slice, Floats]]:
    """These players' sequences and their probabilities, a part at a time."""
    own = slice(form.treeplexes[players[0]].start, form.treeplexes[players[-1]].stop)
    is_ours = hasattr(policy, "is_for")
    if is_uniform(policy):
        yield own, uniform_behaviour(form.treeplexes)[own]
    elif isinstance(policy, BatchedPolicy):
        yield from policy.answers_on(form, players)
    elif is_ours and (behaviour := policy.behaviour_on(form)) is not None:
        yield own, behaviour[own]
    elif is_ours or (answers_from_array(policy) and not form.handle.keyed_by_history):
        with explained(f"apply the policy to {form.handle.name}"):
            answers = _from_array(policy, form, players, is_ours and not policy.is_for(form.handle))
        yield answers
    else:
        yield from answers_by_asking(policy, form, players)


def is_uniform(policy: Any) -> bool:
    if policy is None:
        return True
    from open_spiel.python.policy import UniformRandomPolicy

    return type(policy) is UniformRandomPolicy


def _from_array(
    policy: Any, form: SequenceForm, players: range, by_name: bool
) -> tuple[Ints, Floats]:
    infosets = form.infosets
    first, stop = np.searchsorted(infosets.players, [players.start, players.stop]).tolist()
    rows = _rows_in(policy.state_lookup, form, slice(first, stop))
    starts = infosets.action_starts[first : stop + 1]
    entries, ours = slice(starts[0], starts[-1]), np.diff(starts)
    theirs = np.einsum("ij->i", policy.legal_actions_mask, dtype=int)[rows]
    if len(odd := np.flatnonzero(theirs != ours)):
        raise GameError(
            f"The policy has {theirs[odd[0]]} actions at {infosets.readable_key(first + odd[0])!r}"
            f", but {form.handle.name} has {ours[odd[0]]}. Is it a policy for this game?"
        )
    columns = infosets.actions[entries]
    if by_name:
        with stderr_held_back():
            columns = _columns_by_name(policy, rows, form, first)[entries]
    array = np.asarray(policy.action_probability_array)
    if array.shape != policy.legal_actions_mask.shape or columns.max(initial=0) >= array.shape[1]:
        raise GameError(f"The policy's array of shape {array.shape} does not fit its game.")
    given = array[np.repeat(rows, ours), columns].astype(np.float64)
    return form.table.slots[entries], normalised(
        given, starts - starts[0], lambda n: infosets.keys[first + n], tolerance_for(array.dtype)
    )


def _rows_in(lookup: Mapping[str, int], form: SequenceForm, sets: slice) -> Ints:
    """The policy's row for each of these information sets."""
    infosets = form.infosets
    ordered, entries = infosets.in_openspiel_order
    if list(lookup) == ordered.keys:  # Comparing strings in turn is quicker than looking them up.
        rows = np.empty(len(infosets), np.int64)
        rows[infosets.owners[entries[ordered.action_starts[:-1]]]] = list(lookup.values())
        return rows[sets]
    names = zip(infosets.keys[sets], infosets.players[sets].tolist(), strict=True)
    keys = [spelling_in(lookup, *name) for name in names]
    rows = np.fromiter((lookup.get(key, -1) for key in keys), np.int64, len(keys))
    if len(missing := np.flatnonzero(rows < 0)):
        repeated = set(form.table.repeated)
        for number in missing.tolist():
            if sets.start + number not in repeated:
                raise missing_state(keys[number], form.handle.name)
            rows[number] = rows[number - 1]
        warn_of_repeats()
    return rows


def _columns_by_name(policy: Any, rows: Ints, form: SequenceForm, first: int) -> Ints:
    infosets, columns = form.infosets, np.empty_like(form.infosets.actions)
    for index, row in enumerate(rows.tolist(), first):
        names = form.action_names(infosets.players[index], infosets.history(index))
        order = matching_order(policy.action_names(row), names, infosets.readable_key(index))
        columns[infosets.entries(index)] = np.flatnonzero(policy.legal_actions_mask[row])[order]
    return columns
