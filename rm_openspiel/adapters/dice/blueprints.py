"""Which games of Liar's dice are covered, and how large they are."""

import dataclasses

import pyspiel

from rm_openspiel.adapters.dice.building import build_parts
from rm_openspiel.adapters.dice.rules import Rules
from rm_openspiel.adapters.factored import BuildProgress, Parts, Size

_PARAMETERS = {"players", "numdice", "dice_sides", "bidding_rule"}
_QUANTITY_FIRST = {"reset-face": True, "reset-quantity": False}
_MOST_COUNTED = 400  # bids. A game with more is sized like a smaller one that is hopeless too.
_BYTES_PER_SEQUENCE = 4


@dataclasses.dataclass(frozen=True)
class DiceBlueprint:
    rules: Rules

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

    @property
    def notes(self) -> list[str]:
        return []

    def build(self, progress: BuildProgress) -> Parts:
        return build_parts(self.rules, progress)


def blueprint(game: pyspiel.Game) -> DiceBlueprint | None:
    """The blueprint of OpenSpiel's own `liars_dice`; None for any other game."""
    if type(game) is not pyspiel.Game or game.get_type().short_name != "liars_dice":
        return None
    parameters = game.get_parameters()
    if parameters.keys() != _PARAMETERS or parameters["players"] != 2 or parameters["numdice"] < 1:
        return None
    quantity_first = _QUANTITY_FIRST[parameters["bidding_rule"]]
    return DiceBlueprint(Rules(parameters["numdice"], parameters["dice_sides"], quantity_first))
