"""Reads the decisions that a user fixes: finds their states, and checks their probabilities."""

import itertools
import math
import numbers
from collections.abc import Collection, Iterator, Mapping
from typing import Any

import pyspiel

from rm_openspiel.errors import GameError, shortened
from rm_openspiel.forms.fixed import with_fixed
from rm_openspiel.forms.index import Decision, Fixed
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.games.families import family_of
from rm_openspiel.games.family import Mix
from rm_openspiel.limits import MAX_TABLE_SETS
from rm_openspiel.progress import ProgressBar
from rm_openspiel.spiel.keys import turn_prefix, with_player
from rm_openspiel.spiel.states import require_decision

_SLACK = 1e-5  # of a sum of probabilities
_FURTHER = 2_000  # information sets
_EXAMPLE = "{information state: {action: probability}}"


def fixed_form(form: SequenceForm, fixed: Any) -> SequenceForm:
    if fixed is None:
        return form
    if not isinstance(fixed, Mapping) or not all(isinstance(m, Mapping) for m in fixed.values()):
        raise GameError(f"fixed must be a mapping {_EXAMPLE}; got {shortened(repr(fixed))}.")
    decisions: dict[tuple[int, str], Fixed] = {}
    for key, history, mix in _located(form, fixed):
        state = form.handle.state_after(history)
        player = state.current_player()
        string = form.handle.key(state, player)
        where = repr(string) if key in (None, string) else f"{key!r}, in the state {string!r},"
        decision = Fixed(history, _probabilities(form, state, mix, where))
        if decisions.setdefault((player, string), decision)[1] != decision.probabilities:
            raise GameError(f"The decision at {where} is fixed in two different ways.")
    return with_fixed(form, [d for d in decisions.values() if len(d.probabilities) > 1])


def _located(form: SequenceForm, fixed: Mapping[Any, Mix]) -> Iterator[tuple[Any, list[int], Mix]]:
    family, strings = family_of(form.handle.original), {}
    for key, mix in fixed.items():
        if isinstance(key, pyspiel.State):
            require_decision(form.handle, key)
            key = key.information_state_string() if family and family.reads_keys else key
        if isinstance(key, pyspiel.State):
            if form.index.sequences_at(key) is None:
                raise GameError(f"Cannot fix the state after {key.history()}: it never occurs.")
            yield None, key.history(), mix
        elif not isinstance(key, str):
            raise GameError(f"A key of fixed must be a string or a state; got {key!r}.")
        elif family and family.reads_keys:
            yield from ((key, *found) for found in family.decisions_named(key, mix))
        else:
            strings[key] = mix
    for key, history in (_search(form, strings) if strings else {}).items():
        yield key, history, strings[key]


def _search(form: SequenceForm, keys: Collection[str]) -> dict[str, list[int]]:
    """Goes through all players' sets side by side, from the earliest in play."""
    found: dict[str, tuple[int, list[int]]] = {}
    stop, limit = math.inf, max(MAX_TABLE_SETS, form.information_sets * form.openspiel_can_walk)
    with ProgressBar("Looking for the fixed decisions") as bar:
        for count, (player, decision) in enumerate(itertools.islice(_in_turn(form), limit)):
            string = form.key_of(player, decision)
            spellings = (
                string,
                with_player(string, player),
                string.removeprefix(turn_prefix(player)),
            )
            for key in filter(keys.__contains__, spellings):
                if found.setdefault(key, (player, decision.history))[0] != player:
                    raise GameError(
                        f"Several players have the information state {key!r}. Say whose is meant, "
                        f"as in {with_player(string, player)!r}."
                    )
            # Where strings are dear, we trust that another player's like one comes about as early.
            if len(found) == len(keys) and decision.key is None:
                stop = min(stop, 4 * count + _FURTHER)
            if count >= stop:
                break
            bar.show(count / limit, f"{len(found)} of {len(keys)} found")
    for key in (key for key in keys if key not in found):
        if form.information_sets > limit:
            raise GameError(
                f"{key!r} is not among the first {limit:,} information states of "
                f"{form.handle.name}. For a later one, use a pyspiel.State as the key."
            )
        raise GameError(
            f"{form.handle.name} has no information state {key!r}. A key of fixed is what "
            "state.information_state_string() gives."
        )
    return {key: history for key, (_, history) in found.items()}


def _in_turn(form: SequenceForm) -> Iterator[tuple[int, Decision]]:
    for decisions in itertools.zip_longest(*map(form.index.decisions, range(form.players))):
        yield from ((player, at) for player, at in enumerate(decisions) if at)


def _probabilities(form: SequenceForm, state: pyspiel.State, mix: Mix, where: str) -> list[float]:
    actions, names = (
        state.legal_actions(),
        form.action_names(state.current_player(), state.history()),
    )
    given: dict[int, float] = {}
    for action, probability in mix.items():
        if len(places := _places(action, actions, names)) != 1:
            legal = ", ".join(f"{a} ({name})" for a, name in zip(actions, names, strict=True))
            raise GameError(
                f"At {where} there is no single legal action {action!r}. Choose from: "
                f"{shortened(legal)}."
            )
        if places[0] in given:
            raise GameError(f"At {where} the action {names[places[0]]!r} is given twice.")
        if not isinstance(probability, numbers.Real) or not 0 <= float(probability) <= 1 + _SLACK:
            raise GameError(
                f"At {where} the probability of {action!r} must be a number from 0 to 1; got "
                f"{probability!r}."
            )
        given[places[0]] = float(probability)
    if abs((total := math.fsum(given.values())) - 1) > _SLACK:
        raise GameError(f"At {where} the fixed probabilities sum to {total:.6g}, not to 1.")
    return [given.get(place, 0.0) / total for place in range(len(actions))]


def _places(action: Any, actions: list[int], names: list[str]) -> list[int]:
    """Text is a name if it can be. JSON writes numbers as text too."""
    if isinstance(action, numbers.Integral):
        return [place for place, number in enumerate(actions) if number == action]
    text = str(action)
    return (
        [place for place, name in enumerate(names) if name == text]
        or [place for place, name in enumerate(names) if name.casefold() == text.casefold()]
        or [place for place, number in enumerate(actions) if str(number) == text]
    )
