"""No-limit betting with a few chosen sizes."""

import enum
import math
from typing import NamedTuple

FOLD, CALL, FIRST_SIZE = 0, 1, 2  # The sizes follow in order, and all-in comes last.
STREETS = ("flop", "turn", "river")
LEAST_BET = 1  # a chip; or a big blind, for those who count in them
PLACES = 3  # Amounts are in hundredths of a chip, so half of a pot is in thousandths.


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


class Unit(enum.IntEnum):
    POT = 1  # the pot after calling
    BET = 2  # all that the opponent has put in on this street
    CHIP = 3
    STACK = 4


class BetSize(NamedTuple):
    unit: Unit
    number: float

    def beyond_call(self, betting: Betting) -> float:
        """The chips that this size adds to a check or a call, before any rounding or limit."""
        theirs = betting.spent[1 - betting.player]
        if self.unit == Unit.POT:
            return self.number * 2 * theirs
        if self.unit == Unit.BET:
            return (self.number - 1) * round(theirs - betting.settled, PLACES)
        return self.number if self.unit == Unit.CHIP else math.inf


ALL_IN = BetSize(Unit.STACK, 1)


class Sizes(NamedTuple):
    stack: float
    bets: dict[str, tuple[BetSize, ...]]  # for each street still to play; by unit, smallest first
    raises: dict[str, tuple[BetSize, ...]]
    always_all_in: bool
    whole_chips: bool

    @property
    def all_in(self) -> int:
        lists = *self.bets.values(), *self.raises.values()
        return FIRST_SIZE + max(len(sizes) - (ALL_IN in sizes) for sizes in lists)

    def least_raise(self, unit: Unit) -> float | None:
        """The smallest size in a unit, on any street."""
        sizes = (size for sizes in self.raises.values() for size in sizes)
        return min((size.number for size in sizes if size.unit == unit), default=None)

    def rounded(self, amount: float) -> float:
        if self.whole_chips and amount < math.inf:
            return math.floor(round(amount, 9) + 0.5)  # In floats, 35% of 90 is under 31.5.
        return round(amount, 2)

    def added(self, size: BetSize, betting: Betting) -> float:
        """The chips beyond a check or a call. A raise is at least the bet that it answers."""
        return max(self.rounded(size.beyond_call(betting)), betting.owed, LEAST_BET)

    def options(self, betting: Betting, street: str) -> dict[int, float]:
        """The legal actions in order, each with all that the player has then spent."""
        mine, theirs = betting.spent[betting.player], betting.spent[1 - betting.player]
        options = {FOLD: mine, CALL: theirs} if betting.owed else {CALL: theirs}
        sizes, all_in = (self.raises if betting.owed else self.bets)[street], self.always_all_in
        for action, size in enumerate(sizes, FIRST_SIZE):
            amount = round(theirs + self.added(size, betting), PLACES)
            if amount >= self.stack:
                all_in = True
            elif amount not in options.values():
                options[action] = amount
        if all_in and theirs < self.stack:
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
