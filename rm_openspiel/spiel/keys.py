"""How the names of information sets are spelled."""


def turn_prefix(player: int) -> str:
    """What `convert_to_turn_based` puts before an information-state string."""
    return f"Current player: {player}\n"


def with_player(key: str, player: int) -> str:
    """A policy's key for a string that several players may see."""
    return f"Player {player}: {key}"


def readable(key: str, player: int) -> str:
    """A set's string on one line, without the turn-based wrapper's prefix."""
    lines = (" ".join(line.split()) for line in key.removeprefix(turn_prefix(player)).splitlines())
    return " | ".join(line for line in lines if line) or "start"
