"""Holds a family's form against the walk, and against OpenSpiel's own states."""

import itertools
import random

import numpy as np
import pyspiel
import pytest

from rm_openspiel.forms.strategies import behaviour_of, blocks_of, plan_of
from rm_openspiel.games.factored_form import factored_form
from rm_openspiel.games.families import family_of
from rm_openspiel.games.walked import walked_form
from rm_openspiel.kernels.problem import all_utilities, evaluate
from rm_openspiel.limits import MAX_HISTORIES
from rm_openspiel.spiel.handle import GameHandle


def factored(game):
    """Without a walk, however small the game."""
    game, shares = pyspiel.load_game(game) if isinstance(game, str) else game, []
    form = factored_form(GameHandle.of(game), family_of(game), shares.append)
    assert shares == sorted(shares) and shares[0] >= 0.0 and shares[-1] == 1.0
    return form


def by_walking(game):
    """Whichever route `to_sequence_form` would take."""
    return walked_form(GameHandle.of(game), MAX_HISTORIES)


def scores(form, behaviour):
    """Exploitability and value, in the game's payoffs."""
    iterate = form.measured(behaviour, "last")
    return iterate.exploitability, iterate.value


def legally_after(game, history):
    state = game.new_initial_state()
    for action in history:
        assert action in state.legal_actions()
        state.apply_action(action)
    return state


def parents_of(treeplexes):
    """The sequence before each sequence; −1 before the empty ones."""
    parents = np.full(treeplexes[1].stop, -1)
    for sequences, before in itertools.chain(*map(blocks_of, treeplexes)):
        parents[sequences] = before
    return parents


def places_of(form, walk):
    """The family's sequence for each of the walk's, which must pair off one to one."""
    histories = map(walk.infosets.history, range(len(walk.infosets)))
    slots = np.concatenate(
        [form.index.sequences_at(legally_after(walk.game, h)) for h in histories]
    )
    places = np.full(walk.treeplexes[1].stop, -1)
    places[[treeplex.stop - 1 for treeplex in walk.treeplexes]] = [
        treeplex.stop - 1 for treeplex in form.treeplexes
    ]
    places[walk.index.slots] = slots
    assert np.array_equal(places[walk.index.slots], slots)
    assert np.array_equal(np.sort(places), np.arange(form.treeplexes[1].stop))
    return places


def assert_same_sets(form, walk, places):
    assert walk.perfect_recall and form.family.size[:2] == (walk.histories, sum(walk.shape))
    parents = parents_of(form.treeplexes)
    assert np.array_equal(parents[places], np.append(places, -1)[parents_of(walk.treeplexes)])

    keys = []
    for player in range(2):
        seen = {-1, form.treeplexes[player].stop - 1}
        decisions = list(form.index.decisions(player))
        assert len(decisions) == form.index.count(player)
        for history, actions, sequences, _, repeats in decisions:
            state = legally_after(walk.game, history)
            assert (state.current_player(), state.legal_actions()) == (player, actions)
            assert np.array_equal(sequences, form.index.sequences_at(state))
            assert parents[sequences[0]] in seen
            seen.update(sequences.tolist())
            keys += [] if repeats else [(player, state.information_state_string())]
    assert sorted(keys) == sorted(zip(walk.infosets.players, walk.infosets.keys, strict=True))


def random_behaviour(treeplexes, seed, share):
    """About this share of the actions is played, except in sets that would be left with none."""
    generator = np.random.default_rng(seed)
    return behaviour_of(
        treeplexes, np.maximum(generator.random(treeplexes[1].stop) - (1 - share), 0.0)
    )


def assert_same_payoffs(form, walk, places, seed, share):
    behaviour = random_behaviour(form.treeplexes, seed, share)
    plan, utilities = plan_of(form.treeplexes, behaviour), np.full(len(behaviour), np.nan)
    all_utilities(form.problem, plan, utilities)

    first, second = np.split(plan[places], [walk.treeplexes[0].stop])
    expected = np.concatenate([walk.payoffs.matrix @ second, -(first @ walk.payoffs.matrix)])
    assert form.scale == walk.scale
    np.testing.assert_allclose(utilities[places], expected, rtol=0, atol=1e-13)
    walks = evaluate(walk.problem, behaviour[places])
    assert evaluate(form.problem, behaviour) == pytest.approx(walks, abs=1e-13)


def random_plays(game, count):
    """Yields the states at which a player moves, a list for each seeded play."""
    generator = random.Random(0)
    for _ in range(count):
        state, states = game.new_initial_state(), []
        while not state.is_terminal():
            if not state.is_chance_node():
                states.append(state.clone())
            actions = state.legal_actions()
            # Low actions are favoured: they make long auctions, and many failed tries.
            state.apply_action(generator.choice(actions[: generator.choice([2, 4, None])]))
        yield states


def assert_index_follows_play(game, treeplexes, index, key_of):
    """Sequences are equal exactly when OpenSpiel's sets are, and chain as they were played."""
    parents, owners, sets = parents_of(treeplexes), {}, {}
    for states in random_plays(game, 400):
        latest = [treeplex.stop - 1 for treeplex in treeplexes]
        for state, after in itertools.zip_longest(states, states[1:]):
            player, actions = state.current_player(), state.legal_actions()
            key, sequences = (player, key_of(state)), index.sequences_at(state).tolist()
            if len(actions) == 1:
                assert sequences == [treeplexes[player].stop - 1]
                continue
            assert sets.setdefault(key, sequences) == sequences
            for action, sequence in zip(actions, sequences, strict=True):
                assert owners.setdefault(sequence, (key, action)) == (key, action)
                assert parents[sequence] == latest[player]
            if after:
                latest[player] = sequences[actions.index(after.history()[len(state.history())])]


def played_value(state, index, behaviour):
    """Player 0's expected payoff, by playing out in OpenSpiel every history that can occur."""
    if state.is_terminal():
        return state.returns()[0]
    if state.is_chance_node():
        moves = state.chance_outcomes()
    else:
        moves = zip(state.legal_actions(), behaviour[index.sequences_at(state)], strict=True)
    return sum(p * played_value(state.child(a), index, behaviour) for a, p in moves if p)


def narrow_behaviour(treeplexes, seed):
    """Plays one or two random actions in each set, so that few histories can occur."""
    generator, weights = np.random.default_rng(seed), np.zeros(treeplexes[1].stop)
    for sequences, _ in itertools.chain(*map(blocks_of, treeplexes)):
        actions, sets = sequences.shape
        chosen = sequences[generator.integers(actions, size=(2, sets)), np.arange(sets)]
        weights[chosen] = generator.random((2, sets))
    return behaviour_of(treeplexes, weights)
