"""Poker games for tests, and answers about them that come from OpenSpiel's states alone."""

import functools
import zlib
from collections import defaultdict

import numpy as np
import pyspiel

from tests.oracles import state_after


def universal(**parameters):
    return pyspiel.load_game("universal_poker", parameters)


def full_deck(board, pot, stack, **parameters):
    """The `universal_poker` game that is a hold'em endgame."""
    defaults = {
        "numRounds": 4,
        "blind": f"{pot // 2} {pot // 2}",
        "firstPlayer": "2 1 1 1",
        "numRanks": 13,
        "numHoleCards": 2,
        "numBoardCards": "0 3 1 1",
        "stack": f"{stack} {stack}",
        "boardCards": board,
    }
    return universal(**(defaults | parameters))


def reaches(weights):
    return " ".join(map(repr, np.ravel(weights).tolist()))


@functools.cache
def random_play(key, actions):
    """Probabilities that depend on an information-state string alone. Some are 0."""
    weights = np.random.default_rng(zlib.crc32(key.encode())).random(actions)
    weights[weights < min(0.2, weights.max())] = 0
    return weights / weights.sum()


def decisions_by_key(game, form):
    """Each of the index's information sets with its state, by player and OpenSpiel's string."""
    found = {}
    for player in range(2):
        for decision in form.index.decisions(player):
            state = state_after(game, decision.history)
            assert state.current_player() == player
            assert state.legal_actions() == decision.actions
            assert form.index.sequences_at(state).tolist() == decision.sequences.tolist()
            found[player, state.information_state_string()] = decision
    assert len(found) == sum(map(form.index.count, range(2)))
    return found


def keyed_behaviour(form, decisions):
    """`random_play` in every information set."""
    behaviour = np.full(form.treeplexes[1].stop, np.nan)
    for (_, key), decision in decisions.items():
        behaviour[decision.sequences] = random_play(key, len(decision.actions))
    for treeplex in form.treeplexes:
        behaviour[treeplex.ties[:, 0]] = behaviour[treeplex.ties[:, 1]]
        behaviour[treeplex.stop - 1] = 1
    assert not np.isnan(behaviour).any()
    return behaviour


def scores_by_recursion(game, deals=None):
    """The scores of `random_play`, the information sets and the number of histories.

    `deals` stands in for the first chance node, whose 1.6 million outcomes are slow to list.
    """
    earnings = [defaultdict(float), defaultdict(float)]  # by player, then sequence
    below = [defaultdict(dict), defaultdict(dict)]  # the sets that follow each sequence
    keys, value, histories = set(), 0.0, 0

    def visit(state, chance, plans, sequences):
        nonlocal value, histories
        histories += 1
        if state.is_terminal():
            returns = state.returns()
            value += chance * plans[0] * plans[1] * returns[0]
            for player in range(2):
                earnings[player][sequences[player]] += chance * plans[1 - player] * returns[player]
        elif state.is_chance_node():
            outcomes = deals if deals and not state.history() else state.chance_outcomes()
            for action, probability in outcomes:
                visit(state.child(action), chance * probability, plans, sequences)
        else:
            player, key = state.current_player(), state.information_state_string()
            actions = state.legal_actions()
            keys.add((player, key))
            onward = [(*sequences[player], key, action) for action in actions]
            below[player][sequences[player]][key] = onward
            for action, sequence, p in zip(
                actions, onward, random_play(key, len(actions)), strict=True
            ):
                later_plans, later_sequences = list(plans), list(sequences)
                later_plans[player] *= p
                later_sequences[player] = sequence
                visit(state.child(action), chance, later_plans, later_sequences)

    def best(player, sequence):
        following = below[player][sequence].values()
        return earnings[player][sequence] + sum(max(best(player, s) for s in f) for f in following)

    visit(game.new_initial_state(), 1.0, [1.0, 1.0], [(), ()])
    return ((best(0, ()) + best(1, ())) / 2, value), keys, histories
