"""Matches a policy's actions to a game's by their names."""

from rm_openspiel.errors import GameError


def matching_order(theirs: list[str], ours: list[str], where: str) -> list[int]:
    """Where each of the game's actions stands in a policy, which may list them otherwise."""
    # A file keeps no runs of spaces, and a matrix without labels has only positions to go by.
    theirs, ours = ([" ".join(name.split()) for name in names] for names in (theirs, ours))
    if theirs == ours or _is_numbering(theirs) or _is_numbering(ours):
        return list(range(len(ours)))
    places = {name: place for place, name in enumerate(theirs)}
    if unknown := [name for name in ours if name not in places]:
        raise GameError(
            f"The policy has no action {unknown[0]!r} at {where!r}; it has {theirs[:8]}. "
            "Is it a policy for this game?"
        )
    if len(set(ours)) < len(ours):
        raise GameError(
            f"The policy lists the actions at {where!r} in another order, and some have the same "
            "name, so they cannot be matched. Give them distinct names."
        )
    return [places[name] for name in ours]


def _is_numbering(names: list[str]) -> bool:
    return any(
        all(name == style.format(number) for number, name in enumerate(names, first))
        for style, first in (
            ("row {}", 1),
            ("column {}", 1),
            ("strategy {}", 1),
            ("row{}", 0),
            ("col{}", 0),
        )
    )
