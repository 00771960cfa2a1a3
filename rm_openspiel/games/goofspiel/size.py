"""How large a game is, by counting."""

import math

from rm_openspiel.games.family import Size
from rm_openspiel.games.goofspiel.rules import Rules

_MOST_COUNTED = 20  # rounds. A game with more is sized like a shorter one that is hopeless too.
_LANES = 8
_BYTES_PER_SET = 16  # the parents, and building them


def size_of(rules: Rules) -> Size:
    """The bytes are those that the whole game and its pieces both need."""
    cards, last = rules.cards, min(rules.rounds, _MOST_COUNTED) - 1
    histories = sequences = held = 0
    ways = 1  # in which play can have reached a round
    for round_ in range(last + 1):
        actions, views = cards - round_, view_count(cards, round_)
        if rules.shuffled:
            histories, ways = histories + ways, ways * actions
        histories, ways = histories + ways * (1 + actions), ways * actions**2
        sets = views * rules.columns(round_)
        sequences += rules.deals * sets * actions
        # Bids and hands have 2 bytes a card, twice while building.
        held += 4 * views * cards + _BYTES_PER_SET * sets
        if round_ < last:  # children, and the scratch in two precisions
            held += 24 * (views + sets) * actions
    return Size(histories + ways, 2 * (sequences + 1), held)


def view_count(cards: int, bids: int) -> int:
    """Of the cards that did not tie, the lowest has not won and the highest has not lost."""

    def marked(among: int, decided: int) -> int:
        return math.comb(among, decided) * 2**decided if decided >= 0 else 0

    def untied(among: int, decided: int) -> int:
        one_wrong, both = marked(among - 1, decided - 1), marked(among - 2, decided - 2)
        return marked(among, decided) - 2 * one_wrong + both

    ways = (math.comb(cards, ties) * untied(cards - ties, bids - ties) for ties in range(bids + 1))
    return math.factorial(bids) * sum(ways)


def product_work(rules: Rules) -> int:
    """One player's product takes about as long as this many multiply-adds."""
    last = rules.rounds - 1
    steps = math.perm(rules.cards, last) * math.perm(rules.cards, last + 1)
    return steps * rules.deals * -(-rules.columns(last) // _LANES)
