import numpy as np
import pytest

from rm_openspiel.games.poker.cards import mask_of, parse_cards
from rm_openspiel.games.poker.hand_strength import rank_hands
from tests.oracles import state_after
from tests.poker_oracles import universal


def strengths(*hands):
    out = np.empty(len(hands), np.int64)
    rank_hands(np.array([mask_of(map(int, hand)) for hand in hands]), out)
    return out


@pytest.mark.parametrize("hole", [1, 2])
@pytest.mark.parametrize("board", range(8))
@pytest.mark.parametrize(("suits", "ranks"), [(4, 13), (4, 3), (4, 6), (3, 5), (2, 13), (1, 13)])
def test_showdowns_agree_with_openspiel(hole, board, suits, ranks):
    game = universal(
        numRounds=1,
        firstPlayer="1",
        numBoardCards=str(board),
        numHoleCards=hole,
        numSuits=suits,
        numRanks=ranks,
    )
    deck = np.array([4 * rank + suit for rank in range(ranks) for suit in range(suits)])
    rng = np.random.default_rng([hole, board, suits, ranks])
    for _ in range(100):
        deal = rng.permutation(len(deck))[: 2 * hole + board]
        first, second, shared = np.split(deck[deal], [hole, 2 * hole])
        mine, theirs = strengths([*first, *shared], [*second, *shared])
        assert state_after(game, [*deal, 1, 1]).returns()[0] == 100 * np.sign(mine - theirs)


def test_every_kind_of_hand_in_order():
    ascending = [
        "7c5d4h3s2c", "KcAd2h3s4c", "2c2d3h4s5c", "AcAdKhQsJc", "3c3d2h2s4c", "2c2d2h3s4c",
        "Ac2d3h4s5c", "2d3h4s5c6c", "TcJdQhKsAc", "2c3c4c5c7c", "2c2d2h3s3c", "3c3d3h2s2c",
        "2c2d2h2s3c", "Ac2c3c4c5c", "TcJcQcKcAc",
    ]  # fmt: skip
    assert (np.diff(strengths(*map(parse_cards, ascending))) > 0).all()
