"""Refuses a state that a user's question cannot be about."""

import pyspiel

from rm_openspiel.errors import GameError
from rm_openspiel.spiel.handle import GameHandle


def require_decision(handle: GameHandle, state: pyspiel.State) -> None:
    """A player must be to move, in the turn-based game that policies are keyed on."""
    if not isinstance(state, pyspiel.State):
        raise GameError(f"A pyspiel.State is needed; got {type(state).__name__}.")
    if (kind := _kind_of(state.get_game())) != _kind_of(handle.game):
        if kind != _kind_of(handle.original):
            raise GameError(f"The state is one of another game than {handle.name}.")
        raise GameError(
            f"{handle.name} has simultaneous moves. Give a state of "
            "pyspiel.convert_to_turn_based(game), in which one player moves at a time."
        )
    if state.current_player() < 0:
        raise GameError(f"No player is to move after {state.history()}.")


def _kind_of(game: pyspiel.Game) -> tuple[str, int, int]:
    return game.get_type().short_name, game.num_players(), game.num_distinct_actions()
