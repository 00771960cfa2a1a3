import tracemalloc

import numpy as np
import pyspiel
import pytest

from rm_openspiel.games.poker import Poker, holdem
from rm_openspiel.games.poker.endgame.game import HoldemGame
from tests.factored_oracles import factored
from tests.poker_oracles import full_deck, reaches, universal

LIMIT = {"betting": "limit", "maxRaises": "2 2"}
THREE_ROUNDS = {"numRounds": 3, "numBoardCards": "0 1 1", "firstPlayer": "1 1 1"}


class Variant(HoldemGame):
    pass


@pytest.mark.parametrize(
    "game",
    [
        pyspiel.load_game("leduc_poker"),
        pyspiel.load_game("misere(game=universal_poker())"),
        Variant(),
        universal(numPlayers=3, blind="1 1 1", stack="9 9 9"),
        universal(numHoleCards=3),
        universal(stack="100 1200"),
        universal(potSize=2400),
        universal(potSize=301),
        universal(boardCards="As"),
        universal(boardCards="2c2d"),
        universal(boardCards="2x"),
        universal(handReaches=reaches(np.ones(2652))),
        universal(bettingAbstraction="fullgame", **LIMIT),
        universal(bettingAbstraction="fchpa", **LIMIT),
        universal(maxRaises="1 0 1", **THREE_ROUNDS),
        full_deck("4s8hTc9h2s", 2, 9, handReaches=reaches(np.zeros(2652))),
        full_deck("4s8hTc9h2s", 2, 9, handReaches=reaches(np.arange(2652) - 1)),
        holdem("4s8hTc9h2s", 2, 9, ("AsKs,QQ:1e-12", "AsAd")),
    ],
    ids=lambda game: "",
)
def test_what_is_not_covered_exactly_is_left_to_the_walk(game):
    assert Poker.of(game) is None


def test_the_pot_size_trap_is_explained():
    trapped = Poker.of(universal(blind="100 50", potSize=500))
    assert "blind=250 250" in trapped.notes[0]
    assert trapped.in_proportion(5) == " (1% of the pot)"
    assert Poker.of(universal(blind="250 250")).notes == []
    assert Poker.of(universal(blind="250 250", potSize=500)).notes == []


@pytest.mark.parametrize(
    ("game", "remedy"),
    [
        (full_deck("", 200, 20_000), "boardCards"),
        (full_deck("4s8hTc9h2s", 200, 20_000, bettingAbstraction="fullgame"), "fcpa"),
        (
            full_deck("", 2, 2, betting="limit", raiseSize="1 1 2 2", maxRaises="3 4 4 4"),
            "maxRaises",
        ),
        (holdem("4s8hTc", 2, 10**9, bets=(0.1, 0.2), raises=(0.01, 0.1, 0.2)), "fewer bet sizes"),
    ],
    ids=["preflop", "every bet", "limit", "many sizes"],
)
def test_hopeless_games_are_sized_without_being_built(game, remedy):
    assert Poker.of(game).size.sequences > 1e11
    assert remedy in Poker.of(game).advice


def test_a_flop_is_sized_without_being_built():
    game = full_deck("4s8hTc", 500, 20_000)
    tracemalloc.start()
    size = Poker.of(game).size
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert size.sequences > 1e9 > 100 * peak


def test_a_wide_tree_of_bets_is_estimated_closely():
    game = universal(
        numRanks=2,
        numSuits=2,
        bettingAbstraction="fullgame",
        blind="1 1",
        stack="80 80",
        maxRaises="1 1",
    )
    assert Poker.of(game).size.sequences == pytest.approx(
        factored(game).treeplexes[1].stop, rel=0.05
    )


@pytest.mark.parametrize(
    "game",
    [holdem("Ts6hAh7c", 500, 5000), universal(numRanks=4, numHoleCards=2, **THREE_ROUNDS)],
    ids=["turn", "ties"],
)
def test_the_estimate_of_memory_covers_building(game):
    factored(universal())  # Loading the kernels is no part of it.
    tracemalloc.start()
    factored(game)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak <= Poker.of(game).size.operator_bytes <= 3 * peak
