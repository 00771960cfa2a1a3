"""Which poker games are covered, their defaults, and their files."""

import functools
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar, Self

import pyspiel

from rm_openspiel.arrays import require
from rm_openspiel.forms.index import Worth
from rm_openspiel.forms.pieces import Pieces
from rm_openspiel.forms.profile import Profile
from rm_openspiel.forms.report import Report
from rm_openspiel.forms.scale import Scale
from rm_openspiel.forms.sequence_form import SequenceForm, Targets
from rm_openspiel.games.family import FOUR_DIGITS, BuildProgress, Family, Mix, Parts, Size
from rm_openspiel.games.poker.acpc import strict_gamedef
from rm_openspiel.games.poker.building import build_parts
from rm_openspiel.games.poker.cards import card_names
from rm_openspiel.games.poker.dealing import Dealing
from rm_openspiel.games.poker.endgame.arguments import endgame
from rm_openspiel.games.poker.endgame.betting import chips
from rm_openspiel.games.poker.endgame.game import HoldemGame
from rm_openspiel.games.poker.endgame_dealing import endgame_dealing
from rm_openspiel.games.poker.flags import FLAGS, SWITCHES, described_game
from rm_openspiel.games.poker.keys import Keys
from rm_openspiel.games.poker.libratus import is_endgame, parse_endgame
from rm_openspiel.games.poker.parameters import check_parameters
from rm_openspiel.games.poker.pieces.share import plan_of
from rm_openspiel.games.poker.pieces.whole import PokerPieces
from rm_openspiel.games.poker.report import HandReport
from rm_openspiel.games.poker.size import size_in_pieces, size_of
from rm_openspiel.games.poker.symmetry import swaps_of
from rm_openspiel.games.poker.universal_dealing import universal_dealing
from rm_openspiel.spiel.failures import explained, stderr_held_back
from rm_openspiel.spiel.handle import GameHandle

# The product subtracts the pairs of hands that clash from all pairs. If less than this share
# of the weight is left, rounding would swamp it.
_LEAST_DEALABLE = 1e-4
# Poker gains from remembering its worst actions for a while, the more so when no card is to come.
_RIVER_RULE = {"prediction": 1 / 3, "alpha": 1.0, "beta": 0.7, "average_power": 5.0}
_EARLIER_RULE = {"alpha": 1.5, "beta": 0.0, "average_power": 4.0}
# After t iterations of those rules, the exploitability is under these shares of the range,
# divided by t. That holds from some hundreds of iterations.
_RIVER_RATE, _EARLIER_RATE, _RATE_HOLDS_FROM = 0.03, 0.1, 400


class Poker(Family):
    report_flags: ClassVar = {
        "line": "In poker, report the decision after this line, such as 'check,bet 250'.",
        "hand": "In poker, also report what each action is worth to a hand, such as AsKs or AKs.",
    }
    figure_flags: ClassVar = {
        "grid": "In poker, draw that decision to this .png, .pdf or .svg file."
    }
    reads_keys = True
    suffixes = (".game",)
    game_flags: ClassVar = FLAGS
    game_switches: ClassVar = SWITCHES

    def __init__(self, dealing: Dealing) -> None:
        self._dealing = dealing

    @classmethod
    def of(cls, game: pyspiel.Game) -> Self | None:
        dealing = None
        if type(game) is HoldemGame:  # A subclass may change the rules.
            dealing = endgame_dealing(game)
        elif type(game) is pyspiel.Game and game.get_type().short_name == "universal_poker":
            dealing = universal_dealing(game)
        if not dealing or dealing.pairs[1] < _LEAST_DEALABLE * dealing.weights.sum(axis=1).prod():
            return None
        return cls(dealing)

    @functools.cached_property
    def size(self) -> Size:
        with explained("play this poker game"):
            return size_of(self._dealing)

    @property
    def advice(self) -> str:
        if isinstance(self._dealing.game, HoldemGame):
            return "Give more board cards, fewer bet sizes, a shorter stack or narrower ranges."
        given = self._dealing.game.get_parameters()
        if given["betting"] == "limit":
            betting = "lower maxRaises"
        elif given["bettingAbstraction"] in ("fullgame", "fchpa"):
            betting = "shorten the stack, set bettingAbstraction=fcpa"
        else:
            betting = "shorten the stack"
        return f"Start later with boardCards, {betting}, or lower numRanks, numSuits or numRounds."

    def build(self, progress: BuildProgress) -> Parts:
        with explained("play this poker game"):
            return build_parts(self._dealing, progress)

    @property
    def can_be_cut(self) -> bool:
        """A card must be to come, and no information set may span two boards."""
        streets = len(set(self._dealing.dealt) - {0})
        return streets == 1 or (streets > 1 and not self._dealing.forgets_order)

    @functools.cached_property
    def size_in_pieces(self) -> Size | None:
        return size_in_pieces(self._dealing, self.size) if self.can_be_cut else None

    def pieces(self) -> Pieces:
        require(self.can_be_cut, "pieces")
        with explained("play this poker game"):
            return PokerPieces(plan_of(self._dealing), swaps_of(self._dealing))

    @property
    def walk_limit(self) -> int:
        never = isinstance(self._dealing.game, HoldemGame) or self.lists_impossible_outcomes
        return 0 if never else super().walk_limit

    @property
    def lists_impossible_outcomes(self) -> bool:
        return bool(self._dealing.game.get_parameters().get("handReaches"))

    @property
    def notes(self) -> list[str]:
        return list(self._dealing.notes)

    @property
    def rule(self) -> Mapping[str, float]:
        return _EARLIER_RULE if self._dealing.dealt[-1] else _RIVER_RULE

    def default_targets(self, scale: Scale, iterations: int) -> Targets:
        """Deep stacks and big turns may not get to 0.01% of the pot in the iterations."""
        rate = _EARLIER_RATE if self._dealing.dealt[-1] else _RIVER_RATE
        within_reach = rate * scale.spread / max(iterations, _RATE_HOLDS_FROM)
        aim = FOUR_DIGITS * self._dealing.pot
        return Targets(aim, max(aim, float(f"{within_reach:.2g}")))

    @property
    def title(self) -> str:
        board = f" on {card_names(self._dealing.board)}" if self._dealing.board else ""
        return f"Poker{board}, pot {chips(self._dealing.pot)}"

    def in_proportion(self, amount: float) -> str:
        return f" ({100 * amount / self._dealing.pot:.2g}% of the pot)"

    def worth_at(self, profile: Profile, state: pyspiel.State) -> Worth:
        return profile.view.worth_at(state)

    def decisions_named(self, key: str, mix: Mix) -> Iterator[tuple[list[int], Mix]]:
        return self._keys.decisions(key, mix)

    @functools.cached_property
    def _keys(self) -> Keys:
        return Keys(self._dealing)

    def report(self, form: SequenceForm, options: Mapping[str, str]) -> Report:
        return HandReport(form, self._dealing, options)

    @classmethod
    def read(cls, path: str, text: str) -> GameHandle | None:
        if path.lower().endswith(cls.suffixes):
            gamedef = strict_gamedef(text)
            with stderr_held_back(), explained("load the poker game"):
                game = pyspiel.universal_poker.load_universal_poker_from_acpc_gamedef(gamedef)
            return GameHandle.of(game)
        return GameHandle.of(endgame(parse_endgame(text)), path) if is_endgame(text) else None

    @classmethod
    def described(cls, options: Mapping[str, str | bool], text: str | None) -> GameHandle:
        # It goes by its string, since the file's path would load another game.
        return GameHandle.of(described_game(options, text))

    @classmethod
    def check_parameters(cls, name: str, parameters: dict[str, Any], spec: str) -> None:
        check_parameters(name, parameters, spec)
