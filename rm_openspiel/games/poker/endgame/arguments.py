"""Makes a hold'em endgame from a user's arguments, or from a Libratus file's record."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from rm_openspiel.errors import GameError
from rm_openspiel.games.poker.cards import card_names
from rm_openspiel.games.poker.endgame.betting import PLACES
from rm_openspiel.games.poker.endgame.doubts import warn_of_input
from rm_openspiel.games.poker.endgame.game import HoldemGame
from rm_openspiel.games.poker.endgame.ranges import notation_of, weights_of
from rm_openspiel.games.poker.endgame.rules import (
    OPTIONAL,
    parse_board,
    require_chips,
    stack_of,
    streets_from,
)
from rm_openspiel.games.poker.endgame.size_notation import read_sizes, write_sizes
from rm_openspiel.games.poker.libratus import Endgame

_LIBRATUS_STACK = 20_000

_Sizes = float | str | Iterable[float | str]


def holdem(
    board: str,
    pot: float,
    stack: float | None = None,
    ranges: Any = None,
    bets: _Sizes | Mapping[str, _Sizes] = (0.5, 1),
    raises: _Sizes | Mapping[str, _Sizes] = (1,),
    *,
    effective_stack: float | None = None,
    all_in: bool = True,
    whole_chips: bool = False,
    order: str | None = None,
) -> HoldemGame:
    """A no-limit hold'em endgame for two, as a `pyspiel.Game`.

    Player 0 acts first on every street. Payoffs are chips, counted from an even split of the pot.
    Amounts may have two decimal places, as in 5.5 big blinds. A bet is at least 1.

    Args:
        board: Three, four or five cards, such as "4s8hTc9h2s".
        pot: The chips in the middle, half from each player.
        stack: Each player's chips, counting that half of the pot.
        ranges: A range for each player, or None for all hands alike. A range is notation such as
            "QQ+,AKs,A5s-A2s,KQo:0.5", a mapping from such terms to weights, 1,326 weights in the
            order of `handReaches`, or None.
        bets: The sizes of a first bet: shares of the pot such as 0.5 or "33%", chips such as
            "40c", or "all-in". A mapping gives them by street: {"turn": [0.5], "river": ["70%"]}.
        raises: Likewise, what a raise adds to a call. Shares are of the pot after calling, and
            "2.5x" raises to that multiple of the opponent's bet.
        effective_stack: The chips that each player has behind, in place of `stack`.
        all_in: If False, all-in is a choice only where a size says it or reaches the stack.
        whole_chips: Round sizes to whole chips, halves upward, instead of to hundredths.
        order: "pio" if 1,326 weights are in PioSOLVER's order: 2d2c, 2h2c, 2h2d, 2s2c, …

    >>> import rm_openspiel as rm
    >>> ranges = "KK,QhJh,JhTh,6h5h", "AdAc"  # Sets and missed draws, against aces.
    >>> river = rm.holdem("Ks7h2h9c4d", pot=100, stack=150, ranges=ranges, bets=())
    >>> round(rm.solve(river).value, 2)
    25.0
    """
    if order not in (None, "pio"):
        raise GameError(f'order must be "pio", or None for that of handReaches; got {order!r}.')
    cards, ranges = parse_board(board), _pair(ranges)
    first, second = (notation_of(weights_of(hands, order)) for hands in ranges)
    game = HoldemGame(
        {
            "board": card_names(cards),
            "range0": first,
            "range1": second,
            "bets": write_sizes(read_sizes("bets", bets, streets_from(cards))),
            "raises": write_sizes(read_sizes("raises", raises, streets_from(cards))),
            **_amounts(pot, stack, effective_stack),
            **_switches(all_in=all_in, whole_chips=whole_chips),
        }
    )
    warn_of_input(game.rules, ranges, order)
    return game


def endgame(record: Endgame, **betting: Any) -> HoldemGame:
    """A Libratus endgame. The stacks and the sizes are by default those of the literature."""
    if "effective_stack" not in betting:
        betting.setdefault("stack", _LIBRATUS_STACK)
    return holdem(record.board, record.pot, ranges=record.reaches, **betting)


def _pair(ranges: Any) -> list[Any]:
    if ranges is None:
        return [None, None]
    several = isinstance(ranges, Iterable) and not isinstance(ranges, str | Mapping | set)
    if not several or len(pair := list(ranges)) != 2:
        raise GameError(
            'ranges must be a pair, one for each player, such as ("QQ+,AKs", "22+,AT+"). '
            "None stands for all hands."
        )
    return pair


def _amounts(pot: Any, stack: Any, effective_stack: Any) -> dict[str, float]:
    """One game has one set of parameters, however its stack was given."""
    pot = require_chips("pot", pot)
    stack = stack_of(pot, stack, effective_stack)
    middle = {"starting_pot" if pot % 1 else "pot": pot}
    behind = float(round(stack - pot / 2, PLACES))
    return middle | ({"effective_stack": behind} if stack % 1 else {"stack": stack})


def _switches(**given: Any) -> dict[str, bool]:
    for name, value in given.items():
        if not isinstance(value, bool | np.bool_):
            raise GameError(f"{name} must be True or False; got {value!r}.")
    return {name: bool(value) for name, value in given.items() if value != OPTIONAL[name]}
