"""Poker games as the Annual Computer Poker Competition defines them, in `.game` files."""

import warnings

from rm_openspiel.errors import GameError, GameWarning, unknown_name

_SINGLE = {  # each with its largest value
    "numPlayers": 10,
    "numRounds": 4,
    "numSuits": 4,
    "numRanks": 13,
    "numHoleCards": 3,
}
_PER_PLAYER = ("blind", "stack")
_PER_ROUND = ("raiseSize", "firstPlayer", "maxRaises", "numBoardCards")
_KEYS = {key.lower(): key for key in (*_SINGLE, *_PER_PLAYER, *_PER_ROUND)}
_MOST_BOARD_CARDS = 7
_MOST_RAISES = 255
_MOST_LIMIT_PLAYERS = 4  # OpenSpiel gives no more of them a stack.
_MOST_CHIPS = 2**31 - 1

Fields = dict[str, list[int]]


def strict_gamedef(text: str) -> str:
    """The definition, checked and complete.

    OpenSpiel's loader is strict about spaces, fills gaps with defaults that are not the
    competition's, and ends the process on some faults.
    """
    betting, fields = _parse(text)
    for key in (*_SINGLE, "blind", "raiseSize" if betting == "limit" else "stack"):
        if key not in fields:
            raise GameError(f"The game definition has no {key}. Add a line '{key} = …'.")
    players, rounds = _players_and_rounds(fields)
    fields["blind"] += [0] * (players - len(fields["blind"]))
    fields.setdefault("firstPlayer", [1] * rounds)
    fields.setdefault("numBoardCards", [0] * rounds)
    if len(fields.get("stack", ())) == 1:
        fields["stack"] *= players
    fields = playable(betting, fields)
    _warn_of_changes(betting, fields)
    lines = (f"{key} = {' '.join(map(str, values))}" for key, values in fields.items())
    return "\n".join(["GAMEDEF", betting, *lines, "END GAMEDEF", ""])


def _parse(text: str) -> tuple[str, Fields]:
    lines = [" ".join(line.partition("#")[0].lower().split()) for line in text.split("\n")]
    if "gamedef" not in lines or "end gamedef" not in lines:
        raise GameError("An ACPC game lies between the lines GAMEDEF and END GAMEDEF.")
    betting, fields = "limit", {}
    for index in range(lines.index("gamedef") + 1, lines.index("end gamedef")):
        if lines[index] in ("limit", "nolimit"):
            betting = lines[index]
        elif words := lines[index].replace("=", " ").split():
            key, *values = words
            if key not in _KEYS:
                raise GameError(f"Line {index + 1}: {unknown_name('field', key, _KEYS)}")
            if not values or not all(v.isascii() and v.isdigit() and len(v) < 11 for v in values):
                raise GameError(f"Line {index + 1}: {_KEYS[key]} takes whole numbers, 0 or more.")
            fields[_KEYS[key]] = list(map(int, values))
    return betting, fields


def _players_and_rounds(fields: Fields) -> tuple[int, int]:
    for key, most in _SINGLE.items():
        if len(fields[key]) != 1 or not 1 <= fields[key][0] <= most:
            raise GameError(f"{key} must be one number from 1 to {most}.")
    (players,), (rounds,) = fields["numPlayers"], fields["numRounds"]
    if players < 2:
        raise GameError("numPlayers must be 2 or more.")
    return players, rounds


def playable(betting: str, fields: Fields, pot: int = 0) -> Fields:
    """The fields cut to length, unless OpenSpiel would crash or hang on them.

    `pot` is OpenSpiel's `potSize`, whose shares replace the blinds.
    """
    (players, rounds), fields = _players_and_rounds(fields), dict(fields)
    for keys, count, unit in (_PER_PLAYER, players, "player"), (_PER_ROUND, rounds, "round"):
        for key in filter(fields.__contains__, keys):
            if len(fields[key]) < count:
                raise GameError(f"{key} needs a whole number for each {unit}, {count} in all.")
            fields[key] = fields[key][:count]
    board, limit = sum(fields["numBoardCards"]), betting == "limit"
    dealt, deck = players * fields["numHoleCards"][0] + board, fields["numSuits"][0]
    deck *= fields["numRanks"][0]
    stacks = fields.get("stack", [_MOST_CHIPS] * players)
    spent = [pot // players] * players if pot else fields["blind"]
    for sound, fault in (
        (min(fields["numBoardCards"]) >= 0, "numBoardCards cannot be negative."),
        (dealt <= deck, f"The game deals {dealt} cards from a deck of {deck}."),
        (board <= _MOST_BOARD_CARDS, f"The board holds at most {_MOST_BOARD_CARDS} cards."),
        (
            all(1 <= first <= players for first in fields["firstPlayer"]),
            f"firstPlayer must be from 1 to {players}.",
        ),
        (
            all(blind <= stack for blind, stack in zip(fields["blind"], stacks, strict=True)),
            "A blind is larger than its player's stack.",
        ),
        (pot % players == 0, f"potSize must divide evenly among the {players} players."),
        (pot <= sum(stacks), "potSize is more than all the stacks, which count the pot."),
        (limit or pot or min(stacks) > 0, "Each stack must be at least one chip."),
        (
            limit or any(amount < stack for amount, stack in zip(spent, stacks, strict=True)),
            f"{'potSize puts' if pot else 'The blinds put'} every player all-in, so nobody can "
            "move. Give a larger stack.",
        ),
        (
            not limit or players <= _MOST_LIMIT_PLAYERS,
            f"OpenSpiel plays limit poker with at most {_MOST_LIMIT_PLAYERS} players.",
        ),
        (
            max(fields.get("maxRaises", [0])) <= _MOST_RAISES,
            f"maxRaises is at most {_MOST_RAISES}.",
        ),
        (max(map(max, fields.values())) <= _MOST_CHIPS, f"Chips go up to {_MOST_CHIPS:,}."),
    ):
        if not sound:
            raise GameError(fault)
    return fields


def _warn_of_changes(betting: str, fields: Fields) -> None:
    if betting == "nolimit":
        change = (
            "OpenSpiel cuts no-limit betting down to fold, call, a pot-sized bet and all-in. For "
            "every size, pass the game's string with bettingAbstraction=fullgame."
        )
    elif "stack" in fields:
        change = "OpenSpiel ignores stacks in a limit game. Remove the line if none can run out."
    else:
        return
    warnings.warn(change, GameWarning, stacklevel=3)
