"""What a family of games provides so that its form is built without a walk."""

import abc
import dataclasses
from collections.abc import Callable, Iterator, Mapping
from typing import Any, ClassVar, NamedTuple, Self

import pyspiel

from rm_openspiel.forms.index import Index, Worth
from rm_openspiel.forms.payoffs import Payoffs
from rm_openspiel.forms.pieces import Pieces
from rm_openspiel.forms.profile import Profile
from rm_openspiel.forms.report import Report
from rm_openspiel.forms.scale import Scale
from rm_openspiel.forms.sequence_form import SequenceForm, Targets
from rm_openspiel.kernels.treeplexes import Treeplexes
from rm_openspiel.spiel.handle import GameHandle

BuildProgress = Callable[[float], None]  # hears the share of the work that is done
Mix = Mapping[Any, Any]  # a user's probabilities, by the actions' names or numbers

FOUR_DIGITS = 1e-4


class Size(NamedTuple):
    histories: int  # as the walk would count them, or an estimate
    sequences: int  # of both players
    operator_bytes: int  # the peak of the payoffs, the index and building them


@dataclasses.dataclass(frozen=True)
class Parts:
    treeplexes: Treeplexes
    index: Index  # a `CheckableIndex`, if OpenSpiel may be unable to walk the game
    payoffs: Payoffs
    scale: Scale


class Family(abc.ABC):
    """An instance stands for one two-player zero-sum game that the family covers exactly.

    Making one and asking its size must take no time. The first four members are required.
    """

    @classmethod
    @abc.abstractmethod
    def of(cls, game: pyspiel.Game) -> Self | None:
        """None for a game that the family does not cover."""

    @property
    @abc.abstractmethod
    def size(self) -> Size: ...

    @property
    @abc.abstractmethod
    def advice(self) -> str:
        """A sentence that says what to reduce if the game does not fit in memory."""

    @abc.abstractmethod
    def build(self, progress: BuildProgress) -> Parts: ...

    # A game with public chance events may be held in pieces, which is far smaller and faster.

    @property
    def size_in_pieces(self) -> Size | None:
        """An estimate, with symmetric sequences merged. None keeps the game whole."""
        return None

    prefers_pieces: ClassVar[bool] = False  # for all that can use them, however small the game

    def pieces(self) -> Pieces:
        raise NotImplementedError("This family has no pieces.")

    # How the game is understood.

    @property
    def walk_limit(self) -> int:
        """Up to this many histories the walk takes seconds, and its form allows an exact finish."""
        return 2_000_000

    @property
    def identity(self) -> list[Any] | None:
        """JSON that is equal for games that can share vectors. None: the name and parameters."""
        return None

    @property
    def lists_impossible_outcomes(self) -> bool:
        """Whether OpenSpiel lists chance outcomes that it cannot play, and so cannot walk."""
        return False

    @property
    def notes(self) -> list[str]:
        """What a result must say of how the game was understood."""
        return []

    # Defaults.

    @property
    def rule(self) -> Mapping[str, float]:
        """`auto`'s settings of alternating regret matching. These are DCFR+."""
        return {"alpha": 1.5, "average_power": 4.0}

    def default_targets(self, scale: Scale, iterations: int) -> Targets:
        """For a run that can afford so many iterations."""
        return Targets(*[FOUR_DIGITS * scale.spread / 2] * 2)

    # Questions.

    def worth_at(self, profile: Profile, state: pyspiel.State) -> Worth | None:
        """Needed only if an information set has too many histories to search for."""
        return None

    reads_keys: ClassVar[bool] = False  # If not, those of `fixed` are looked for one by one.

    def decisions_named(self, key: str, mix: Mix) -> Iterator[tuple[list[int], Mix]]:
        """A history for each set that a key of `fixed` stands for, with the mix to play there."""
        raise NotImplementedError("A family that reads keys must say what they stand for.")

    # Reports. The flags are `solve`'s, by name, with their help.

    report_flags: ClassVar[Mapping[str, str]] = {}
    figure_flags: ClassVar[Mapping[str, str]] = {}  # each names a file to draw to

    @property
    def title(self) -> str | None:
        return None

    def in_proportion(self, amount: float) -> str:
        return ""

    def report(self, form: SequenceForm, options: Mapping[str, str]) -> Report:
        """`options` holds those of the family's flags that were given."""
        return Report(form)

    # Input.

    suffixes: ClassVar[tuple[str, ...]] = ()  # of files that only this family reads

    @classmethod
    def read(cls, path: str, text: str) -> GameHandle | None:
        """The game in a text file, if that is one of the family's own."""
        return None

    # Flags that describe a game, by name, with their help. Every command with --game has them.
    game_flags: ClassVar[Mapping[str, str]] = {}
    game_switches: ClassVar[Mapping[str, str]] = {}  # each is on or off

    @classmethod
    def described(cls, options: Mapping[str, str | bool], text: str | None) -> GameHandle:
        """The game of those flags that were given. `text` is the file that --game names, if any."""
        raise NotImplementedError("A family that has flags for its games must read them.")

    @classmethod
    def check_parameters(cls, name: str, parameters: dict[str, Any], spec: str) -> None:
        """May refuse or question a game before OpenSpiel plays it, covered or not."""
        return
