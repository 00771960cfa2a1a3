import numpy as np

from rm_openspiel.games.poker.endgame.showdown import strength
from tests.oracles import state_after
from tests.poker_oracles import universal

# Few ranks or few suits make the rare kinds of hand common.
DECKS = [
    range(52),
    range(16),
    [*range(24), *range(48, 52)],
    [card for card in range(52) if card % 4 < 2],
    [card for card in [*range(24), *range(40, 52)] if card % 4 < 2],
]


def test_showdowns_go_as_in_universal_poker():
    game = universal(numRanks=13, numHoleCards=2, numBoardCards="0 5")
    rng, kinds, outcomes = np.random.default_rng(0), set(), set()
    for deck in DECKS * 300:
        cards = tuple(rng.choice(deck, 9, replace=False).tolist())
        hands, board = cards[:4], cards[4:]
        won = np.sign(state_after(game, [*hands, 1, 1, *board, 1, 1]).returns()[0])
        first, second = strength(hands[:2] + board), strength(hands[2:] + board)
        assert (first > second) - (first < second) == won, cards
        kinds.add(first[0])
        outcomes.add(won)
    assert (len(kinds), len(outcomes)) == (9, 3)
