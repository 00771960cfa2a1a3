"""How large a poker game is, found without making its tree of bets.

The bets are counted a level at a time. Lines that leave the same chips on the table go on
alike, so one stands for all, and the count is exact. Where a raise is a multiple of the bet, they
must also have begun the street with the same chips. Only a very wide level is sampled.
"""

import dataclasses
import functools
import itertools
import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rm_openspiel.forms.factored import LISTABLE
from rm_openspiel.games.family import Size
from rm_openspiel.games.poker.dealing import Dealing
from rm_openspiel.games.poker.endgame_dealing import multiplies_bets
from rm_openspiel.games.poker.public_states import (
    PublicState,
    first_public_state,
    public_state_after,
)
from rm_openspiel.games.poker.symmetry import swaps_of

_SAMPLES = 12_000  # The k-th level follows at most this many moves, over k + 4.
_BINS = 16  # the moves that are followed from one sampled decision
_MAX_LISTED = 1_000_000  # legal actions on a level
_FEWEST_IN_PIECES = 100_000  # merged sequences. Fewer stay in the cache as they are.
_HOPELESS = 1e9  # lines of betting; counting stops here, so that the size is a lower bound

# Bytes at the peak of building.
_PER_LINE = 700
_PER_BOARD_AND_HAND = 80
_PER_BLOCK = 96
_PER_SET = 16
_PER_CARRIED = 16
_PER_TIE = 16
_PER_HOLDING = 70  # in pieces


class _Lines(NamedTuple):
    """Lines of betting that go on alike."""

    public: PublicState
    actions: list[int]
    number: float


@dataclasses.dataclass
class _Census:
    """Counts of lines of betting, by the board cards dealt and, in pairs, by player too."""

    histories: Counter[int] = dataclasses.field(default_factory=Counter)
    choices: Counter[tuple[int, int]] = dataclasses.field(default_factory=Counter)
    moves: Counter[tuple[int, int]] = dataclasses.field(default_factory=Counter)
    run_outs: int = 0  # showdowns that wait for more cards


def size_of(dealing: Dealing) -> Size:
    census = _census(dealing)
    partial, deals = dealing.deal_histories()
    left = len(dealing.deck) - len(dealing.board) - 2 * dealing.hole_cards
    lines = census.histories
    histories = partial + deals * sum(lines[dealt] * math.perm(left, dealt) for dealt in lines)

    sequences, memory = 2, _PER_LINE * lines.total()
    for street, dealt in enumerate(dealing.dealt):
        carried = 1 + (census.run_outs if dealt == dealing.dealt[-1] else 0)
        tied = dealing.forgets_order and len(set(dealing.dealt[: street + 1]) - {0}) > 1
        for player in range(2):
            holdings = int(np.count_nonzero(dealing.weights[player])) * dealing.boards(street, 1)
            choices, moves = census.choices[dealt, player], census.moves[dealt, player]
            sequences += holdings * moves
            memory += holdings * (
                _PER_SET * choices + _PER_CARRIED * carried + _PER_TIE * tied * moves
            )
            memory += dealing.boards(street) * (
                _PER_BOARD_AND_HAND * len(dealing.hands) + _PER_BLOCK * choices
            )
    return Size(histories, sequences, memory)


def size_in_pieces(dealing: Dealing, whole: Size) -> Size | None:
    """None if the game is small enough to stay in the cache, or for a finish."""
    if whole.sequences < _FEWEST_IN_PIECES:
        return None
    swaps = len(swaps_of(dealing))
    if whole.sequences < _FEWEST_IN_PIECES * swaps or whole.histories <= LISTABLE * swaps**2:
        return None
    per_board = _PER_HOLDING * int(np.count_nonzero(dealing.weights)) + 4 * len(dealing.hands)
    boards = sum(map(dealing.boards, range(len(dealing.dealt))))
    memory = _PER_LINE * _census(dealing).histories.total() + per_board * boards // swaps
    return Size(whole.histories, whole.sequences // swaps, memory)


@functools.lru_cache(maxsize=1)
def _census(dealing: Dealing) -> _Census:
    census, root = _Census(), first_public_state(dealing)
    census.histories.update(range(root.dealt + 1))
    level, depth = [_Lines(root, root.state.legal_actions(), 1.0)], 0
    multiplies = multiplies_bets(dealing)
    while level and census.histories.total() < _HOPELESS:
        for public, actions, count in level:
            if len(actions) > 1:
                census.choices[public.dealt, public.betting.player] += round(count)
                census.moves[public.dealt, public.betting.player] += round(count * len(actions))
        merged: dict[object, tuple[PublicState, float]] = {}
        for public, action, count in _moves(level, _SAMPLES // (depth + 4)):
            after = public_state_after(dealing, public, action)
            for dealt in range(public.dealt, after.dealt + 1):
                census.histories[dealt] += round(count)
            if not after.is_end:
                betting = after.betting if multiplies else after.betting._replace(settled=0)
                key = after.round, after.raises, betting
                merged[key] = after, count + merged.get(key, (after, 0.0))[1]
            elif after.dealt > public.dealt:
                census.run_outs += round(count)
        level = [
            _Lines(public, public.state.legal_actions(), count) for public, count in merged.values()
        ]
        # With like beside like, an evenly spaced sample is a fair one.
        level.sort(key=lambda lines: (lines.public.round, sorted(lines.public.betting.spent)[::-1]))
        depth += 1
    return census


def _moves(level: list[_Lines], most: int) -> Iterator[tuple[PublicState, int, float]]:
    """A level's moves, or about `most` of them, each with the lines that it stands for."""
    widths = np.array([len(lines.actions) for lines in level])
    most = min(most, max(_BINS, _MAX_LISTED // int(widths.max())))
    if widths.sum() <= most:
        yield from (
            (public, action, count) for public, actions, count in level for action in actions
        )
        return
    costs = np.minimum(widths, _BINS)
    numbers = np.array([lines.number for lines in level])
    # Half of the sample goes where the lines are now, and half where most are still to come.
    present, future = numbers * widths / costs, np.sqrt(numbers) * widths**3.0
    shares = most / 2 * (present / (present @ costs) + future / (future @ costs))
    for _ in range(8):  # What the certain ones cannot use goes to the others.
        shares *= most / (np.minimum(shares, 1) @ costs)
    chances = np.minimum(shares, 1)
    kept = np.diff(np.floor(np.cumsum(chances) + 0.5), prepend=0)
    for k in np.flatnonzero(kept).tolist():
        public, actions, count = level[k]
        for start, stop in itertools.pairwise(_bins(len(actions))):
            yield public, actions[(start + stop) // 2], count * (stop - start) / chances[k]


def _bins(actions: int) -> list[int]:
    """Groups actions. Folds, calls and small bets have the most below them, so they go singly."""
    if actions <= _BINS:
        return list(range(actions + 1))
    sizes = np.geomspace(3, actions - 1, _BINS - 3).round().astype(int).tolist()
    return sorted({0, 1, 2, *sizes, actions})
