"""Asks a policy about one information set at a time."""

import contextlib
import functools
import inspect
import itertools
import reprlib
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
import pyspiel

from rm_openspiel.arrays import Floats, Ints, starts_of
from rm_openspiel.errors import GameError
from rm_openspiel.forms.index import Decision
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.policies.probabilities import (
    missing_state,
    normalised,
    tolerance_for,
    warn_of_repeats,
)
from rm_openspiel.spiel.failures import explained, stderr_held_back
from rm_openspiel.spiel.keys import turn_prefix, with_player

_SETS_AT_ONCE = 10_000

# From a player and one of its decisions to (action, probability) pairs; None if a table has none.
_Ask = Callable[[int, Decision], Any]


def answers_by_asking(
    policy: Any, form: SequenceForm, players: range
) -> Iterator[tuple[Ints, Floats]]:
    """The players' sequences and their probabilities, some information sets at a time."""
    ask = _filling_repeats(_asker(policy, form))
    for player in players:
        decisions = form.index.decisions(player)
        while batch := list(itertools.islice(decisions, _SETS_AT_ONCE)):
            with contextlib.ExitStack() as stack:
                # What a user's own code raises or prints must reach the user as it is.
                if type(policy).__module__ == "pyspiel" or answers_from_array(policy):
                    stack.enter_context(stderr_held_back())
                    stack.enter_context(explained(f"apply the policy to {form.handle.name}"))
                probabilities = _answers(ask, form, player, batch)
            yield np.concatenate([decision.sequences for decision in batch]), probabilities


def spelling_in(table: Mapping[str, Any], key: str, player: int) -> str:
    """The key under which a table lists one of the player's information states."""
    spellings = with_player(key, player), key, key.removeprefix(turn_prefix(player))
    return next((spelling for spelling in spellings if spelling in table), key)


def answers_from_array(policy: Any) -> bool:
    """Whether it is a `TabularPolicy`, and no subclass that may answer otherwise."""
    from open_spiel.python.policy import TabularPolicy

    method = getattr(policy, "action_probabilities", None)
    return getattr(method, "__func__", None) is TabularPolicy.action_probabilities


def _answers(ask: _Ask, form: SequenceForm, player: int, batch: list[Decision]) -> Floats:
    probabilities: list[float] = []
    dtypes: set[Any] = {None}
    starts = starts_of([len(decision.actions) for decision in batch])

    def checked(sets: int) -> Floats:
        given, tolerance = np.array(probabilities), max(map(tolerance_for, dtypes))
        return normalised(
            given, starts[: sets + 1], lambda n: form.key_of(player, batch[n]), tolerance
        )

    for number, decision in enumerate(batch):
        answer = ask(player, decision)
        if isinstance(answer, Iterator):
            answer = list(answer)  # A generator's code is the user's too.
        try:
            row = dict(answer)
            probabilities += [float(row.get(action, 0)) for action in decision.actions]
        except (TypeError, ValueError) as error:
            checked(number)  # An earlier fault comes first.
            key = form.key_of(player, decision)
            if answer is None:
                raise missing_state(key, form.handle.name) from None
            raise GameError(
                f"The policy must give {{action: probability}} at {key!r}; got "
                f"{reprlib.repr(answer)}."
            ) from error
        dtypes.update(getattr(value, "dtype", None) for value in row.values())
    return checked(len(batch))


def _asker(policy: Any, form: SequenceForm) -> _Ask:
    handle = form.handle
    if isinstance(policy, pyspiel.TabularPolicy):
        policy = policy.policy_table()
    if isinstance(policy, Mapping):
        return _or_none(lambda p, at: policy[spelling_in(policy, form.key_of(p, at), p)])
    if isinstance(policy, pyspiel.Policy):
        return lambda _, at: policy.action_probabilities(handle.state_after(at.history))
    if not hasattr(policy, "action_probabilities"):
        advice = " Wrap a function(player, tensors, legal_mask) in batched_policy."
        raise GameError(
            f"Expected an OpenSpiel policy; got {type(policy).__name__}.{advice * callable(policy)}"
        )
    method, game = policy.action_probabilities, getattr(policy, "game", None)
    at_once = game and game.get_type().dynamics == pyspiel.GameType.Dynamics.SIMULTANEOUS
    state_after = handle.original_state_after if at_once else handle.state_after
    if not _takes_player(method):
        return lambda _, at: method(state_after(at.history))

    def ask(player: int, at: Decision) -> Any:
        return method(state_after(at.history), player)

    return _or_none(ask) if answers_from_array(policy) else ask


def _filling_repeats(ask: _Ask) -> _Ask:
    """A table may list one string for each tensor. A repeat comes just after what it repeats."""
    latest, warn = None, functools.cache(warn_of_repeats)

    def filled(player: int, at: Decision) -> Any:
        nonlocal latest
        if (answer := ask(player, at)) is None and at.repeats:
            warn()
        else:
            latest = answer
        return latest

    return filled


def _or_none(look_up: _Ask) -> _Ask:
    """For tables alone, whose `KeyError` can only mean that they lack the state."""

    def ask(player: int, at: Decision) -> Any:
        try:
            return look_up(player, at)
        except KeyError:
            return None

    return ask


def _takes_player(method: Callable[..., Any]) -> bool:
    """Read from the signature, because a trial call's `TypeError` might be the method's own."""
    try:
        inspect.signature(method).bind("state", "player")
    except TypeError:
        return False
    except ValueError:  # A compiled function may have no signature.
        pass
    return True
