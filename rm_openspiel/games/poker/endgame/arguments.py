"""Makes a hold'em endgame from a user's arguments, or from a Libratus file's record."""

import numbers
from collections.abc import Iterable, Mapping
from typing import Any

from rm_openspiel.errors import GameError, require_amount
from rm_openspiel.games.poker.cards import card_names, parse_cards
from rm_openspiel.games.poker.endgame.doubts import warn_of_input
from rm_openspiel.games.poker.endgame.game import HoldemGame
from rm_openspiel.games.poker.endgame.ranges import notation_of, weights_of
from rm_openspiel.games.poker.endgame.rules import percentages, require_chips
from rm_openspiel.games.poker.libratus import Endgame

_LIBRATUS_STACK = 20_000


def holdem(
    board: str,
    pot: int,
    stack: int,
    ranges: Any = None,
    bets: Iterable[float] = (0.5, 1),
    raises: Iterable[float] = (1,),
    *,
    order: str | None = None,
) -> HoldemGame:
    """A no-limit hold'em endgame for two, as a `pyspiel.Game`.

    Player 0 acts first on every street, and all-in is always a choice. Payoffs are chips,
    counted from an even split of the pot.

    Args:
        board: Three, four or five cards, such as "4s8hTc9h2s".
        pot: The chips in the middle, half from each player.
        stack: Each player's chips, counting that half of the pot.
        ranges: A range for each player, or None for all hands alike. A range is notation such as
            "QQ+,AKs,A5s-A2s,KQo:0.5", a mapping from such terms to weights, 1,326 weights in the
            order of `handReaches`, or None.
        bets: The sizes of a first bet, as shares of the pot.
        raises: The sizes of a raise, as shares of the pot after calling.
        order: "pio" if 1,326 weights are in PioSOLVER's order: 2d2c, 2h2c, 2h2d, 2s2c, …

    >>> import rm_openspiel as rm
    >>> ranges = "KK,QhJh,JhTh,6h5h", "AdAc"  # Sets and missed draws, against aces.
    >>> river = rm.holdem("Ks7h2h9c4d", pot=100, stack=150, ranges=ranges, bets=())
    >>> round(rm.solve(river).value, 2)
    25.0
    """
    if order not in (None, "pio"):
        raise GameError(f'order must be "pio", or None for that of handReaches; got {order!r}.')
    ranges = _pair(ranges)
    first, second = (notation_of(weights_of(hands, order)) for hands in ranges)
    game = HoldemGame(
        {
            "board": card_names(parse_cards(board)),
            "pot": require_chips("pot", pot),
            "stack": require_chips("stack", stack),
            "range0": first,
            "range1": second,
            "bets": _sizes("bets", bets),
            "raises": _sizes("raises", raises),
        }
    )
    warn_of_input(game.rules, ranges, order)
    return game


def endgame(record: Endgame) -> HoldemGame:
    """A Libratus endgame, with the stacks and the bet sizes that the literature gives it."""
    return holdem(record.board, record.pot, _LIBRATUS_STACK, record.reaches, (0.5, 1), (1,))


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


def _sizes(name: str, shares: Any) -> str:
    if isinstance(shares, numbers.Real):
        shares = [shares]
    if isinstance(shares, str) or not isinstance(shares, Iterable):
        raise GameError(f"{name} must list shares of the pot, such as (0.5, 1); got {shares!r}.")
    sizes = [require_amount(f"Each of {name}", share) for share in shares]
    if 0 in sizes:
        raise GameError(f"Each of {name} must be above 0. Checking and calling are always choices.")
    return percentages(sizes)
