import csv
import pickle

import numpy as np
import pytest

import rm_openspiel as rm
from tests.oracles import DATA

RIVER = "4s8hTc9h2s"
with (DATA / "ranges.tsv").open(encoding="utf-8") as file:
    ROWS = list(csv.reader(file, delimiter="\t"))[1:]
CARDS = [rank + suit for rank in "23456789TJQKA" for suit in "cdhs"]
PIO = [high + low for count, high in enumerate(CARDS) for low in CARDS[:count]]


def river(hands="88+,ATs+,KQ", **arguments):
    return rm.holdem(RIVER, **({"pot": 500, "stack": 5000, "ranges": ("any", hands)} | arguments))


def assert_rebuilt_in_silence(game):
    for twin in rm.load_game(str(game)), pickle.loads(pickle.dumps(game)):
        assert twin.get_parameters() == game.get_parameters()


@pytest.mark.parametrize(
    ("text", "means", "must"),
    [
        *ROWS,
        ({"88+": 1, "KQ": 50}, "", "ask"),
        ({"KQs": 0.5, "KQ": 1}, "", "ask"),
        ("AA,KQ: 0,55,JJ", "", "ask"),
        ("72o:0,any", "", "ask"),
        ("QQ:0.5,AA,KK-JJ", "", "ask"),
        ({"A10s+": 1, "K♥\ufe0fQ♥\ufe0f": 0.5}, "ATs+,KhQh:0.5", "read"),
        ("[12.5]109s, 99 - 88[/12.5],AA:10 %", "T9s:0.125,99-88:0.125,AA:0.1", "read"),
        ("AA:100,KK:10", "AA:1e2,KK:1e1", "read"),
        ("AA,QQ+", "QQ+", "read"),
        ("KQ:0, 75,AK:0,88+,AQ:0,66-55,AJ:0,44:0.5", "75,88+,66,55,44:0.5", "read"),
    ],
)
def test_a_range_is_read_as_meant_or_questioned(text, means, must):
    if must == "read":
        assert str(river(text)) == str(river(means))
        return
    with pytest.warns(rm.GameWarning, match="Player 1's range") as caught:
        game = river(text)
    assert [warning.filename for warning in caught] == [__file__]
    assert_rebuilt_in_silence(game)


@pytest.mark.parametrize(
    ("text", "kept", "advice"),
    [
        ("AA,KQs:50", "AA:1 KQs:50", "give it 0.5"),
        ("KQ:0,75", "75s:1 75o:1", "write KQ:0.75"),
        ("KQs:0.5,KQ", "KQs:1 KQo:1", "KQs:0.5 has no effect"),
    ],
)
def test_a_questioned_range_keeps_its_meaning(text, kept, advice):
    with pytest.warns(rm.GameWarning, match=advice):
        assert sorted(river(text).get_parameters()["range1"].split()) == sorted(kept.split())


@pytest.mark.parametrize("text", ["[50]KQ", "[50]KQ[/25]", "[50]KQ:1[/50]", "KQ@", "{KQ", "15%"])
def test_half_of_a_spelling_is_refused(text):
    with pytest.raises(rm.GameError, match="Cannot read"):
        river(text)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"bets": (33, 75), "raises": ()}, "never played.* 4750 chips behind. For (33|75)%"),
        ({"bets": (0.5, 9.6)}, "9.6 times the pot is never played"),
        ({"raises": (4.6,)}, "In raises.* never played"),
        ({"bets": (), "raises": (0.5,)}, "no bet is smaller than all-in"),
        ({"bets": (0.001,)}, "at least one chip"),
        ({"bets": (33,), "stack": 10**6}, "unusually large. For 33%, write 0.33"),
    ],
)
def test_doubtful_sizes_are_questioned(arguments, message):
    with pytest.warns(rm.GameWarning, match=message):
        game = river(**arguments)
    assert_rebuilt_in_silence(game)


def test_sizes_that_just_fit_and_the_defaults_pass():
    river(bets=(0.5, 9.5), raises=(4.5,))
    river(stack=300)


@pytest.mark.parametrize(
    "others", ["", f",board={RIVER},pot=500,stack=5000,range0=any,raises=100%"]
)
def test_a_game_string_is_questioned_once(others):
    with pytest.warns(rm.GameWarning) as caught:
        game = rm.load_game(f"rm_holdem(range1=88+ KQ:50,bets=50% 7500%{others})")
    assert len(caught) == 2
    assert game.get_parameters()["range1"] == "88+ KQ:50"
    assert_rebuilt_in_silence(game)


@pytest.mark.parametrize("blocked", [False, True])
@pytest.mark.parametrize(
    ("text", "holds"),
    [
        ("88+", lambda hand: hand[0] == hand[2] and hand[0] in "89TJQKA"),
        ("A2s+,7h6h", lambda hand: (hand[0] == "A" and hand[1] == hand[3]) or hand == "7h6h"),
    ],
)
def test_weights_in_pio_order(text, holds, blocked):
    dead = RIVER * blocked
    weights = [holds(hand) and hand[:2] not in dead and hand[2:] not in dead for hand in PIO]
    expected = river(text).rules.weights
    assert np.array_equal(river(weights, order="pio").rules.weights, expected)
    with pytest.warns(rm.GameWarning, match='with order="pio"'):
        river(weights)
    with pytest.warns(rm.GameWarning, match='without order="pio"'):
        river(expected[1], order="pio")


def test_weights_with_no_sign_of_another_order_pass():
    rng = np.random.default_rng(0)
    for share in 0.005, 0.5, 0.999, 1:
        river(rng.random(1326) < share)
    with pytest.raises(rm.GameError, match='order must be "pio"'):
        river(order="gto")


@pytest.mark.parametrize("parameters", ["range1=KQ:0,75", "range1=KQ,AA,pot=100"])
def test_a_comma_in_a_game_string_is_explained(parameters):
    with pytest.raises(rm.GameError, match="A comma ends a parameter"):
        rm.load_game(f"rm_holdem({parameters})")
