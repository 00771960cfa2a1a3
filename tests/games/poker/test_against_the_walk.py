"""On games small enough to walk, the family gives what the walk gives."""

import numpy as np
import pytest

import rm_openspiel as rm
from rm_openspiel.games.poker import Poker, holdem
from rm_openspiel.games.poker.cards import card_names
from tests.factored_oracles import by_walking, factored, scores
from tests.oracles import state_after
from tests.poker_oracles import decisions_by_key, keyed_behaviour, random_play, universal

ONE_ROUND = {"numRounds": 1, "numBoardCards": "0", "firstPlayer": "1"}
THREE_ROUNDS = {"numRounds": 3, "numBoardCards": "0 1 1", "firstPlayer": "2 1 2"}
LIMIT = {"betting": "limit", "raiseSize": "2 4 4", "maxRaises": "1 1 1", "blind": "1 1"}
CHOSEN = {
    "default betting": {"numRanks": 3, "numSuits": 2},
    "forgotten order": {"numRanks": 5, "numSuits": 1, **THREE_ROUNDS, **LIMIT},
    "two cards to come after all-in": {
        "numRanks": 2,
        "numSuits": 3,
        "stack": "300 300",
        **THREE_ROUNDS,
    },
    "pot size": {"numRanks": 2, "numSuits": 2, "blind": "100 50", "potSize": 500},
    "no choices": {"numRanks": 2, "numSuits": 2, "bettingAbstraction": "fc"},
    "every bet": {
        "numRanks": 4,
        "numSuits": 1,
        "bettingAbstraction": "fullgame",
        "blind": "1 2",
        "stack": "7 6",
    },
    "two hole cards": {"numRanks": 3, "numSuits": 2, "numHoleCards": 2, **ONE_ROUND},
}


def random_parameters(rng):
    def pick(*options):
        return options[rng.integers(len(options))]

    def several(count, *options):
        return " ".join(str(pick(*options)) for _ in range(count))

    rounds, suits = pick(1, 2, 2, 3, 4), pick(1, 2, 3, 4)
    ranks = int(rng.integers(2, 2 + 10 // suits))
    deck = [4 * rank + suit for rank in range(ranks) for suit in range(suits)]
    parameters = {
        "betting": pick("limit", "nolimit"),
        "bettingAbstraction": pick("fc", "fcpa", "fcpa", "fchpa", "fullgame"),
        "numRounds": rounds,
        "numSuits": suits,
        "numRanks": ranks,
        "numHoleCards": pick(1, 2),
        "numBoardCards": several(rounds, 0, 1, 1, 2, 3),
        "boardCards": card_names(rng.permutation(deck)[: pick(0, 0, 1, 2, 3, 4)]),
        "firstPlayer": several(rounds, 1, 2),
        "blind": pick("1 1", "1 2", "2 1", "0 2", "2 2"),
        "potSize": pick(0, 0, 0, 2, 4),
        "maxRaises": several(rounds, 0, 1, 1, 2, 3),
    }
    if parameters["betting"] == "limit":
        return parameters | {"raiseSize": several(rounds, 1, 2, 4)}
    return parameters | {"stack": several(2, 3, 4, 6, 9, 20)}


def random_game(seed):
    rng = np.random.default_rng(seed)
    while True:
        given = random_parameters(rng)
        cards = 2 * given["numHoleCards"] + sum(map(int, given["numBoardCards"].split()))
        if cards > given["numRanks"] * given["numSuits"]:
            continue  # Loading it would crash OpenSpiel.
        uneven = given["potSize"] or len(set(given["blind"].split())) > 1
        if uneven and given["bettingAbstraction"] == "fchpa":
            continue  # OpenSpiel may list a half pot that it then refuses.
        game = universal(**given)
        if (family := Poker.of(game)) and family.size.histories < 12_000:
            return game


def check(game):
    walk, form = by_walking(game), factored(game)
    sets = walk.infosets
    decisions = decisions_by_key(game, form)
    assert set(decisions) == set(zip(sets.players.tolist(), sets.keys, strict=True))
    assert form.family.size[:2] == (walk.histories, form.treeplexes[1].stop)
    assert [treeplex.stop for treeplex in form.treeplexes] == [
        treeplex.stop for treeplex in walk.treeplexes
    ]
    assert [len(treeplex.ties) for treeplex in form.treeplexes] == [
        len(treeplex.ties) for treeplex in walk.treeplexes
    ]
    assert form.scale.low <= walk.scale.low <= walk.scale.high <= form.scale.high

    probabilities = []
    for number, key in enumerate(sets.keys):
        state = state_after(game, sets.history(number))
        decision = decisions[state.current_player(), key]
        assert form.index.sequences_at(state).tolist() == decision.sequences.tolist()
        probabilities += list(random_play(key, len(decision.actions)))
    expected = scores(walk, np.append(probabilities, 1.0)[walk.sequence_entries])
    assert scores(form, keyed_behaviour(form, decisions)) == pytest.approx(expected, abs=1e-10)
    return form


@pytest.mark.parametrize("name", CHOSEN)
def test_chosen_games(name):
    form = check(universal(**CHOSEN[name]))
    assert (len(form.treeplexes[0].ties) > 0) == (CHOSEN[name].get("numRounds") == 3)


@pytest.mark.parametrize("seed", range(40))
def test_random_games(seed):
    check(random_game(seed))


def test_a_holdem_game():
    check(holdem("4s8hTc9h2s", 101, 900, ("AsAd,7s6s:0.3,QhJh", "AsKs:0.5,7d6d,QhJh")))


def test_a_bet_that_openspiel_lists_and_then_refuses_is_an_error_either_way():
    game = universal(bettingAbstraction="fchpa", blind="0 2", stack="9 9", firstPlayer="2 2")
    for attempt in (by_walking, factored, lambda game: Poker.of(game).size):
        with pytest.raises(rm.GameError, match="isValidAction"):
            attempt(game)
