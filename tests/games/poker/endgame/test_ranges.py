import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rm_openspiel import GameError
from rm_openspiel.games.poker.cards import HANDS, card_names, class_of
from rm_openspiel.games.poker.endgame.ranges import notation_of, weights_of


def test_hands_are_in_the_order_of_hand_reaches():
    names = [card_names(hand) for hand in HANDS]
    assert names[:4] + names[-1:] == ["2h2s", "2d2s", "2c2s", "2s3s", "AcAd"]


@pytest.mark.parametrize(
    ("text", "classes", "hands"),
    [
        ("QQ+", "QQ KK AA", 18),
        ("AK", "AKs AKo", 16),
        ("kas", "AKs", 4),
        ("KTo+", "KTo KJo KQo", 36),
        ("AKs+", "AKs", 4),
        ("T8s+", "T8s T9s", 8),
        ("A5s-A2s", "A2s A3s A4s A5s", 16),
        ("66 - 88", "66 77 88", 18),
        ("T8s-75s", "75s 86s 97s T8s", 16),
        ("AsKs, 2c2d\n2h2d,", "AKs 22", 3),
        ("JJ+,QQ:0,KsKh:0", "JJ KK AA", 17),
    ],
)
def test_notation(text, classes, hands):
    weights = weights_of(text)
    assert {class_of(HANDS[hand]) for hand in np.flatnonzero(weights)} == set(classes.split())
    assert weights.sum() == hands


def test_weights_in_text_and_in_a_mapping_agree():
    weights = weights_of("QQ+,AKs,A5s-A2s,KQo:0.5,AsKs: 1e-3")
    assert weights.sum() == pytest.approx(18 + 3 + 16 + 6 + 0.001)
    assert (weights == weights_of({"QQ+,AKs": 1, "A5s-A2s": 1, "KQo": 0.5, "AsKs": 1e-3})).all()


@given(st.lists(st.floats(0, 1e300), min_size=1, max_size=4), st.integers(0, 99))
def test_any_weights_survive_their_notation(values, seed):
    weights = np.random.default_rng(seed).choice(values, len(HANDS))
    assert (weights_of(notation_of(weights)) == weights).all()


@pytest.mark.parametrize(
    ("hands", "message"),
    [
        ("AKx", "Cannot read 'AKx'"),
        ("A", "Cannot read 'A'"),
        ("QQs", "neither suited nor offsuit"),
        ("AsAs", "As twice"),
        ("T9s+", "T9s for that hand alone, or AKs-T9s"),
        ("A5s-K2s", "do not match"),
        ("A5s-A2o", "do not match"),
        ("AA-AK", "do not match"),
        ("AA:half", "Cannot read the weight"),
        ("AA:0,5", "Cannot read '5'"),
        ("AA:-1", "weight of AA"),
        ("AA:nan", "weight of AA"),
        ({"AA": "1"}, "weight of AA"),
        ([1.0] * 169, "1,326 numbers"),
        ([[1], [1, 2]], "1,326 numbers"),
        ([np.inf] + [1] * 1325, "weight of 2s2h"),
    ],
)
def test_bad_ranges_are_explained(hands, message):
    with pytest.raises(GameError, match=message):
        weights_of(hands)
