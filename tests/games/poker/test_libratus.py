import numpy as np
import pytest

from rm_openspiel import GameError
from rm_openspiel.games.poker.endgame.arguments import endgame, holdem
from rm_openspiel.games.poker.libratus import is_endgame, parse_endgame
from tests.factored_oracles import factored
from tests.poker_oracles import reaches

WEIGHTS = np.random.default_rng(0).random((2, 1326)) ** 9
TEXT = f"-round 4\n-board 4s8hTc9h2s\n-pot 500\n-reach {reaches(WEIGHTS).upper()}\n"


@pytest.mark.parametrize("text", [TEXT, "\ufeff\n" + TEXT.replace("\n", "\r\n")], ids=["", "BOM"])
def test_a_file_becomes_the_literatures_game(text):
    assert is_endgame(text)
    game = endgame(parse_endgame(text))
    assert str(game) == str(holdem("4s8hTc9h2s", 500, 20_000, WEIGHTS, (0.5, 1), (1,)))
    assert len(factored(game).index.nodes) == 32


@pytest.mark.parametrize("text", ["", "-1 2\n3 -4", "-pots,a\nb,1", 'EFG 2 R "-round 3"'])
def test_other_files_are_not_taken_for_endgames(text):
    assert not is_endgame(text)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("-pot 500\n", "", "no -pot"),
        ("-pot 500", "-pot 500 -pot 500", "-pot twice"),
        ("-pot 500", "-pot 500 -stack 9", "unknown field '-stack'"),
        ("-pot 500", "-pot lots", "one whole number"),
        ("-pot 500", "-pot 40000", "nothing to bet"),
        ("-round 4", "-round 3", "Round 3 has 4 board cards"),
        ("-round 4", "-round 1", r"Use 2 \(flop\)"),
        ("9h2s", "9h2x", "Cannot read the cards"),
        ("-reach", "-reach 1", "2,653 weights"),
        (reaches(WEIGHTS[0, 1]).upper(), "-1", "Weight 2 "),
        (reaches(WEIGHTS[0, 1]).upper(), "x", "Weight 2 "),
    ],
)
def test_damage_is_explained(old, new, message):
    with pytest.raises(GameError, match=message):
        endgame(parse_endgame(TEXT.replace(old, new)))
