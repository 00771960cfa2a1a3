import pyspiel
import pytest

import rm_openspiel as rm

LIMIT = "betting=limit,maxRaises=1 1"


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ("blind=100 50,stack=80 1200", "larger than its player's stack"),
        ("stack=100 100", "blinds put every player all-in"),
        ("potSize=2400", "potSize puts every player all-in"),
        ("potSize=2402", "more than all the stacks"),
        ("potSize=301", "divide evenly"),
        ("blind=0 2,stack=0 9", "at least one chip"),
        ("stack=1200", "stack needs a whole number for each player"),
        ("stack=1200.5 1200", "stack needs a whole number for each player"),
        ("numPlayers=3", "blind needs a whole number for each player"),
        ("blind=1  1", "one space apart"),
        ("numRounds=3", "numBoardCards needs a whole number for each round"),
        (f"{LIMIT},raiseSize=2", "raiseSize needs a whole number for each round"),
        (f"{LIMIT},raiseSize=-100 100", "negative raiseSize"),
        (f"{LIMIT},numPlayers=5,blind=1 1 1 1 1", "at most 4 players"),
        ("numPlayers=1", "2 or more"),
        ("numRanks=14", "from 1 to 13"),
        ("numHoleCards=0", "from 1 to 3"),
        ("firstPlayer=1 3", "from 1 to 2"),
        ("numRanks=1,numSuits=2", "3 cards from a deck of 2"),
        ("numBoardCards=-1 1", "cannot be negative"),
        ("numBoardCards=4 4", "at most 7"),
        ("boardCards=As", "a rank from 234567 "),
        ("numRanks=2,numSuits=2,boardCards=2c2d3c", "too few cards"),
    ],
)
def test_a_string_that_openspiel_cannot_play_is_explained(parameters, message):
    for spec in "{}", "misere(game=zerosum(game={}))":
        with pytest.raises(rm.GameError, match=message):
            rm.load_game(spec.format(f"universal_poker({parameters})"))


@pytest.mark.parametrize(
    "spec", ["{}", "zerosum(game={})", "cached_tree(game={})", "restricted_nash_response(game={})"]
)
def test_a_loaded_game_that_would_hang_is_explained(spec):
    game = pyspiel.load_game(spec.format("universal_poker(stack=100 100)"))
    with pytest.raises(rm.GameError, match="every player all-in"):
        rm.solve(game)


@pytest.mark.parametrize(
    "parameters",
    [
        "stack=100 1200",
        "stack=100 100,potSize=2",
        "blind=100 100 5000,firstPlayer=2,raiseSize=1",
        f"{LIMIT},stack=1",
    ],
)
def test_odd_games_that_openspiel_can_play_are_kept(parameters):
    assert rm.to_sequence_form(f"universal_poker(numRanks=3,numSuits=1,{parameters})").histories
