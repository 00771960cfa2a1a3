"""No-limit betting with a few chosen sizes."""

from typing import NamedTuple

FOLD, CALL, FIRST_SIZE = 0, 1, 2  # The sizes follow in order, and all-in comes last.


class Betting(NamedTuple):
    """The chips on the table, and whose turn it is."""

    stakes: tuple[float, float]  # what each player has put in, half of the first pot included
    settled: float  # what each had put in when this round began
    player: int = 0
    checked: bool = False

    def __deepcopy__(self, _: object) -> "Betting":
        return self  # OpenSpiel copies all that a state holds, at every move.

    @property
    def owed(self) -> float:
        return self.stakes[1 - self.player] - self.stakes[self.player]

    def after(self, stake: float) -> "Betting":
        """The player to move brings their stake to `stake`, and the round goes on."""
        stakes = (self.stakes[0], stake) if self.player else (stake, self.stakes[1])
        return Betting(stakes, self.settled, 1 - self.player, checked=True)


class Sizes(NamedTuple):
    stack: float
    bets: tuple[float, ...]  # shares of the pot, smallest first
    raises: tuple[float, ...]  # shares of the pot after calling

    @property
    def all_in(self) -> int:
        return FIRST_SIZE + max(len(self.bets), len(self.raises))

    def options(self, betting: Betting) -> dict[int, float]:
        """The legal actions in order, each with the stake that it leaves the player at."""
        mine, theirs = betting.stakes[betting.player], betting.stakes[1 - betting.player]
        options = {FOLD: mine, CALL: theirs} if betting.owed else {CALL: theirs}
        for action, share in enumerate(self.raises if betting.owed else self.bets, FIRST_SIZE):
            # A raise is at least the bet that it answers, and a bet at least one chip.
            more = max(round(share * 2 * theirs, 2), betting.owed, 1)
            stake = round(theirs + more, 2)
            if stake < self.stack and stake not in options.values():
                options[action] = stake
        if theirs < self.stack:
            options[self.all_in] = self.stack
        return options


def chips(amount: float) -> str:
    return f"{amount:.2f}".rstrip("0").removesuffix(".")


def action_name(action: int, betting: Betting, stake: float, stack: float) -> str:
    """Names a move to `stake`. An amount is all that the player has put in on this round."""
    if action == FOLD:
        return "fold"
    if action == CALL:
        return "call" if betting.owed > 0 else "check"
    if stake == stack:
        return "all-in"
    return f"{'raise' if betting.owed > 0 else 'bet'} {chips(stake - betting.settled)}"
