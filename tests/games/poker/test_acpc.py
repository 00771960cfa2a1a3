import pytest

import rm_openspiel as rm

KUHN = """# Kuhn poker
GAMEDEF
limit
numPlayers = 2
numRounds=1
blind = 1 1
raiseSize = 1
firstPlayer = 1
maxRaises = 1
numSuits = 1
numRanks = 3
numHoleCards = 1
numBoardCards = 0
END GAMEDEF
"""


def test_kuhn_poker_has_its_known_value(tmp_path):
    (path := tmp_path / "kuhn.game").write_text(KUHN, newline="\r\n")
    assert rm.solve(path).value == pytest.approx(-1 / 18, abs=1e-6)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("END GAMEDEF", "", "between the lines"),
        ("numRanks = 3", "numRanks = 1", "deals 2 cards from a deck of 1"),
        ("numRanks = 3", "", "no numRanks"),
        ("numRanks", "numRank", "Line 11"),
        ("blind = 1 1", "blind = one", "whole numbers"),
        ("numRounds=1", "numRounds=2", "for each round"),
        ("limit", "nolimit\nstack = 1", "every player all-in"),
        ("blind = 1 1", "blind = 1 0\nnolimit\nstack = 5 0", "at least one chip"),
        ("END", "numPlayers = 5\nnumRanks = 5\nEND", "at most 4 players"),
    ],
)
def test_a_faulty_definition_is_explained(tmp_path, old, new, message):
    (path := tmp_path / "kuhn.game").write_text(KUHN.replace(old, new))
    with pytest.raises(rm.GameError, match=message):
        rm.load_game(path)
