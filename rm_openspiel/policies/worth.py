"""How often play reaches an information set, and what each action is worth there.

The counterfactual values come from one pass over the form. What they must be divided by is found
in OpenSpiel, by a search that follows only the player's own moves towards the set.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pyspiel

from rm_openspiel.errors import GameError
from rm_openspiel.forms.index import Worth
from rm_openspiel.forms.profile import Profile
from rm_openspiel.spiel.states import require_decision


class _Member(NamedTuple):
    """A history in the set."""

    state: pyspiel.State
    own: float  # the product of the player's probabilities on the way
    others: float  # and that of chance's and the other players'


def worth_at(profile: Profile, state: pyspiel.State) -> Worth:
    form = profile.form
    require_decision(form.handle, state)
    if worth := form.worth_at(profile, state):
        return worth
    player, actions = state.current_player(), state.legal_actions()
    if (sequences := form.index.sequences_at(state)) is None:
        if state.get_game().get_parameters() != form.game.get_parameters():
            raise GameError(f"The state after {state.history()} is not one of {form.handle.name}.")
        return Worth(0.0, np.full(len(actions), np.nan))
    recalls = form.perfect_recall and (len(actions) > 1 or form.recalls_at_forced_moves)
    members = list(_members(profile, state, recalls))
    reach = sum(member.own * member.others for member in members)
    if not members:
        return Worth(0.0, np.full(len(actions), np.nan))
    if not recalls:  # The player's own earlier moves then change what is likely.
        weights = [m.others * (m.own if reach else 1.0) for m in members]
        returns = [[_earned(profile, m.state.child(a), player) for a in actions] for m in members]
        return Worth(reach, np.average(returns, axis=0, weights=weights))
    opposed = sum(member.others for member in members)
    if len(actions) == 1:
        return Worth(reach, np.array([_after_forced_move(profile, members) / opposed]))
    values = profile.counterfactual_values[sequences] / opposed
    return Worth(reach, np.array([form.scale.outward_for(player, value) for value in values]))


def _members(profile: Profile, target: pyspiel.State, recalls: bool) -> Iterator[_Member]:
    """Those that chance and the others can lead to."""
    form, player = profile.form, target.current_player()

    def name_of(state: pyspiel.State) -> Any:
        if len(state.legal_actions()) == 1:
            return form.handle.key(state, player)
        sequences = form.index.sequences_at(state)
        return None if sequences is None else int(sequences[0])

    wanted, taken, state = name_of(target), {}, form.game.new_initial_state()
    for action in target.history():
        if state.current_player() == player:
            taken[name_of(state)] = action
        state.apply_action(action)
    stack = [_Member(form.game.new_initial_state(), 1.0, 1.0)]
    while stack:
        state, own, others = member = stack.pop()
        if state.current_player() != player:
            stack += [
                _Member(state.child(a), own, others * p) for a, p in _moves(profile, state) if p
            ]
        elif (name := name_of(state)) == wanted:
            yield member
        elif (is_free := not recalls or len(state.legal_actions()) == 1) or name in taken:
            moves = (move for move in _moves(profile, state) if is_free or move[0] == taken[name])
            stack += [_Member(state.child(a), own * p, others) for a, p in moves]


def _moves(profile: Profile, state: pyspiel.State) -> list[tuple[int, float]]:
    if state.is_terminal():
        return []
    if state.is_chance_node():
        return state.chance_outcomes()
    if (probabilities := profile.probabilities_at(state)) is None:
        return []
    return list(zip(state.legal_actions(), probabilities.tolist(), strict=True))


def _earned(profile: Profile, state: pyspiel.State, player: int) -> float:
    total, stack = 0.0, [(state, 1.0)]
    while stack:
        state, chance = stack.pop()
        total += chance * state.returns()[player] if state.is_terminal() else 0.0
        stack += [(state.child(a), chance * p) for a, p in _moves(profile, state) if p]
    return total


def _after_forced_move(profile: Profile, members: list[_Member]) -> float:
    """A forced move has no sequence, so this plays on to the player's next choices."""
    form, player = profile.form, members[0].state.current_player()
    total, choices = 0.0, dict[tuple[int, ...], float]()
    stack = [(member.state, member.others) for member in members]
    while stack:
        state, others = stack.pop()
        if state.is_terminal():
            total += others * state.returns()[player]
        elif state.current_player() == player and len(state.legal_actions()) > 1:
            name = tuple(np.asarray(form.index.sequences_at(state)).tolist())
            choices[name] = choices.get(name, 0.0) + others
        else:
            stack += [(state.child(a), others * p) for a, p in _moves(profile, state) if p]
    for name, opposed in choices.items():
        value = profile.behaviour[list(name)] @ profile.counterfactual_values[list(name)]
        total += opposed * form.scale.outward_for(player, float(value) / opposed)
    return total
