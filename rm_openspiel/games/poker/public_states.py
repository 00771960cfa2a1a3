"""Steps through the betting, which is the same for all cards, on one deal of the game itself."""

from typing import NamedTuple

import pyspiel

from rm_openspiel.games.poker.dealing import Dealing
from rm_openspiel.games.poker.endgame.betting import CALL, Betting, action_name


class PublicState(NamedTuple):
    """A decision or an end, after any cards that were due."""

    state: pyspiel.State
    dealt: int  # board cards so far, not counting those given at the start
    round: int
    raises: int  # in this round
    betting: Betting  # at an end, its player is OpenSpiel's terminal one

    @property
    def is_end(self) -> bool:
        return self.betting.player < 0


def first_public_state(dealing: Dealing) -> PublicState:
    state = dealing.game.new_initial_state()
    for action in dealing.sample_deal:
        state.apply_action(action)
    dealt = _deal_board(state)
    betting_round, spent = dealing.standing(state)
    settled = spent[0] if spent[0] == spent[1] else 0  # Unequal blinds are bets.
    return PublicState(
        state, dealt, betting_round, 0, Betting(spent, settled, state.current_player())
    )


def public_state_after(dealing: Dealing, public: PublicState, action: int) -> PublicState:
    state = public.state.child(action)
    dealt = public.dealt + _deal_board(state)
    betting_round, spent = dealing.standing(state)
    player = state.current_player()
    if betting_round != public.round:
        return PublicState(state, dealt, betting_round, 0, Betting(spent, min(spent), player))
    betting = Betting(spent, public.betting.settled, player, checked=True)
    return PublicState(state, dealt, betting_round, public.raises + (action > CALL), betting)


def name_of(dealing: Dealing, public: PublicState, action: int, after: PublicState) -> str:
    player = public.betting.player
    return action_name(action, public.betting, after.betting.spent[player], dealing.stacks[player])


def _deal_board(state: pyspiel.State) -> int:
    dealt = 0
    while state.is_chance_node():
        state.apply_action(state.legal_actions()[0])
        dealt += 1
    return dealt
