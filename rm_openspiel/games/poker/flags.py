"""Describes a hold'em endgame by flags of the command line."""

from collections.abc import Mapping
from typing import Any

from rm_openspiel.errors import GameError
from rm_openspiel.games.poker.endgame.arguments import endgame, holdem
from rm_openspiel.games.poker.endgame.game import HoldemGame
from rm_openspiel.games.poker.endgame.rules import parse_board
from rm_openspiel.games.poker.libratus import is_endgame, parse_endgame

FLAGS = {
    "board": "In place of --game, a hold'em endgame on these 3 to 5 cards, such as QsJh2h.",
    "pot": "In hold'em, the chips in the middle, such as 180 or 5.5.",
    "effective_stack": "In hold'em, the chips that each player has behind.",
    "stack": "In place of --effective_stack, those chips and half of the pot.",
    "range0": "In hold'em, the first player's hands, such as 'QQ+,AKs,KQo:0.5'. By default, all.",
    "range1": "In hold'em, the second player's hands. By default, all.",
    "bets": (
        "In hold'em, the sizes of a bet, such as '33%,40c,all-in' or, by street, "
        "'turn:60%;river:80%,all-in'. By default, '50%,100%'."
    ),
    "raises": "In hold'em, the sizes of a raise, which may also be as '2.5x'. By default, 100%.",
}
SWITCHES = {
    "all_in": "In hold'em, whether all-in is always a choice. By default, it is.",
    "whole_chips": "In hold'em, round sizes to whole chips, as poker solvers do.",
}


def described_game(options: Mapping[str, Any], text: str | None) -> HoldemGame:
    """`text` is that of a Libratus file, whose stacks and betting the flags may change."""
    given = dict(options)
    for name in given.keys() & {"pot", "stack", "effective_stack"}:
        given[name] = _number(name, given[name])
    if text is not None:
        if not is_endgame(text):
            raise GameError(f"--{next(iter(given))} is for hold'em, and this is no Libratus file.")
        if fixed := sorted(given.keys() & {"board", "pot", "range0", "range1"}):
            raise GameError(f"The file gives the board, pot and ranges. Leave out --{fixed[0]}.")
        return endgame(parse_endgame(text), **given)
    if "board" in given:
        parse_board(given["board"])  # No other flag would mend a bad board.
    if not ({"board", "pot"} <= given.keys() and given.keys() & {"stack", "effective_stack"}):
        raise GameError(
            "A hold'em endgame needs --board, --pot, and --effective_stack or --stack. For "
            "example: --board=Ks7h2h9c4d --pot=5.5 --effective_stack=97.5"
        )
    ranges = given.pop("range0", None), given.pop("range1", None)
    return holdem(ranges=ranges, **given)


def _number(name: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise GameError(f"--{name} must be a number, such as 180 or 5.5; got {text!r}.") from None
