"""Which games of Liar's dice are covered, and how large they are."""

import dataclasses
from typing import Self

import pyspiel

from rm_openspiel.games.dice.building import build_parts
from rm_openspiel.games.dice.rules import Rules
from rm_openspiel.games.family import BuildProgress, Family, Parts, Size

_PARAMETERS = {"players", "numdice", "dice_sides", "bidding_rule"}
_QUANTITY_FIRST = {"reset-face": True, "reset-quantity": False}
_MOST_COUNTED = 400  # bids. A game with more is sized like a smaller one that is hopeless too.
_BYTES_PER_SEQUENCE = 4


@dataclasses.dataclass(frozen=True)
class LiarsDice(Family):
    rules: Rules

    @classmethod
    def of(cls, game: pyspiel.Game) -> Self | None:
        if type(game) is not pyspiel.Game or game.get_type().short_name != "liars_dice":
            return None
        given = game.get_parameters()
        if given.keys() != _PARAMETERS or given["players"] != 2 or given["numdice"] < 1:
            return None
        quantity_first = _QUANTITY_FIRST[given["bidding_rule"]]
        return cls(Rules(given["numdice"], given["dice_sides"], quantity_first))

    @property
    def size(self) -> Size:
        most = _MOST_COUNTED // 2
        sides = min(self.rules.sides, most)
        rules = self.rules._replace(dice=min(self.rules.dice, most // sides), sides=sides)
        lines, dice = 2**rules.bids - 1, 2 * rules.dice
        histories = sum(sides**rolled for rolled in range(dice)) + sides**dice * (2 * lines + 1)
        # A line is made by a bid, and may be challenged by choice unless that bid is the top one.
        sequences = 2 + rules.roll_count * (lines + lines // 2)
        return Size(histories, sequences, _BYTES_PER_SEQUENCE * sequences)

    @property
    def advice(self) -> str:
        return (
            f"Reduce numdice or dice_sides: there are {self.rules.bids:,} bids (all dice times "
            "their sides), and each one doubles the memory."
        )

    def build(self, progress: BuildProgress) -> Parts:
        return build_parts(self.rules, progress)
