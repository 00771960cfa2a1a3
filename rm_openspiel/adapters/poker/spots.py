"""Steps through the betting, which is the same for all cards, on one deal of the game itself."""

from typing import NamedTuple

import pyspiel

from rm_openspiel.adapters.poker.table import Table
from rm_openspiel.games.poker.betting import CALL, Betting, action_name


class Spot(NamedTuple):
    """A decision or an end, after any cards that were due."""

    state: pyspiel.State
    dealt: int  # board cards so far, not counting those given at the start
    round: int
    raises: int  # in this round
    betting: Betting  # at an end, its player is OpenSpiel's terminal one

    @property
    def is_end(self) -> bool:
        return self.betting.player < 0


def first_spot(table: Table) -> Spot:
    state = table.game.new_initial_state()
    for action in table.sample_deal:
        state.apply_action(action)
    dealt = _deal_board(state)
    betting_round, stakes = table.standing(state)
    settled = stakes[0] if stakes[0] == stakes[1] else 0  # Unequal blinds are bets.
    return Spot(state, dealt, betting_round, 0, Betting(stakes, settled, state.current_player()))


def spot_after(table: Table, spot: Spot, action: int) -> Spot:
    state = spot.state.child(action)
    dealt = spot.dealt + _deal_board(state)
    betting_round, stakes = table.standing(state)
    player = state.current_player()
    if betting_round != spot.round:
        return Spot(state, dealt, betting_round, 0, Betting(stakes, min(stakes), player))
    betting = Betting(stakes, spot.betting.settled, player, checked=True)
    return Spot(state, dealt, betting_round, spot.raises + (action > CALL), betting)


def name_of(table: Table, spot: Spot, action: int, after: Spot) -> str:
    player = spot.betting.player
    return action_name(action, spot.betting, after.betting.stakes[player], table.stacks[player])


def _deal_board(state: pyspiel.State) -> int:
    dealt = 0
    while state.is_chance_node():
        state.apply_action(state.legal_actions()[0])
        dealt += 1
    return dealt
