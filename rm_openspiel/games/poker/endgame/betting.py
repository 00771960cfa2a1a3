"""No-limit betting with a few chosen sizes."""

from typing import NamedTuple

FOLD, CALL, FIRST_SIZE = 0, 1, 2  # The sizes follow in order, and all-in comes last.


class Betting(NamedTuple):
    """The chips on the table, and whose turn it is."""

    spent: tuple[float, float]  # what each player has put in, half of the first pot included
    settled: float  # what each had put in when this round began
    player: int = 0
    checked: bool = False

    def __deepcopy__(self, _: object) -> "Betting":
        return self  # OpenSpiel copies all that a state holds, at every move.

    @property
    def owed(self) -> float:
        return self.spent[1 - self.player] - self.spent[self.player]

    def after(self, amount: float) -> "Betting":
        """The player to move has now spent `amount`, and the round goes on."""
        spent = (self.spent[0], amount) if self.player else (amount, self.spent[1])
        return Betting(spent, self.settled, 1 - self.player, checked=True)


class Sizes(NamedTuple):
    stack: float
    bets: tuple[float, ...]  # shares of the pot, smallest first
    raises: tuple[float, ...]  # shares of the pot after calling

    @property
    def all_in(self) -> int:
        return FIRST_SIZE + max(len(self.bets), len(self.raises))

    def options(self, betting: Betting) -> dict[int, float]:
        """The legal actions in order, each with all that the player has then spent."""
        mine, theirs = betting.spent[betting.player], betting.spent[1 - betting.player]
        options = {FOLD: mine, CALL: theirs} if betting.owed else {CALL: theirs}
        for action, share in enumerate(self.raises if betting.owed else self.bets, FIRST_SIZE):
            # A raise is at least the bet that it answers, and a bet at least one chip.
            more = max(round(share * 2 * theirs, 2), betting.owed, 1)
            amount = round(theirs + more, 2)
            if amount < self.stack and amount not in options.values():
                options[action] = amount
        if theirs < self.stack:
            options[self.all_in] = self.stack
        return options


def chips(amount: float) -> str:
    return f"{amount:.2f}".rstrip("0").removesuffix(".")


def action_name(action: int, betting: Betting, amount: float, stack: float) -> str:
    """Names a move after which `amount` is spent. A size counts all of this round's chips."""
    if action == FOLD:
        return "fold"
    if action == CALL:
        return "call" if betting.owed > 0 else "check"
    if amount == stack:
        return "all-in"
    return f"{'raise' if betting.owed > 0 else 'bet'} {chips(amount - betting.settled)}"
