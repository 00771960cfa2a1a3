"""A game as arrays: the players' treeplexes, their payoffs, and an index of their sequences."""

import abc
import dataclasses
import functools
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np

from rm_openspiel.arrays import Arrays, Floats, Header, Ints, scattered
from rm_openspiel.errors import GameError
from rm_openspiel.forms.form import Form
from rm_openspiel.forms.index import Decision, Index, Worth
from rm_openspiel.forms.infosets import InfoSets
from rm_openspiel.forms.payoffs import Payoffs
from rm_openspiel.forms.reductions.merging import SparseGame
from rm_openspiel.forms.reductions.reduction import Reduction
from rm_openspiel.forms.report import Report
from rm_openspiel.forms.scale import Scale
from rm_openspiel.forms.sites import Site
from rm_openspiel.forms.strategies import plan_of
from rm_openspiel.forms.table import Table
from rm_openspiel.kernels.problem import Problem
from rm_openspiel.kernels.treeplexes import Treeplexes
from rm_openspiel.pickling import Pickled, pickled
from rm_openspiel.spiel.handle import GameHandle
from rm_openspiel.spiel.registry import title_of

if TYPE_CHECKING:
    from rm_openspiel.forms.profile import Profile

# OpenSpiel lists all of a state's actions again for each of them, which tells on wide matrices.
_ACTIONS_PER_HISTORY = 2_000


class Targets(NamedTuple):
    """The default exploitabilities of a game that cannot expect nine digits."""

    aim: float  # A run stops here.
    enough: float  # A run that has spent the default effort is converged here.


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class SequenceForm(Form):
    """A game, turned into arrays once. Any number of solvers can share it.

    A player's strategy is a realisation plan with one entry per sequence. The empty
    sequence comes last, and a forced move has no sequence of its own.

    >>> import rm_openspiel as rm
    >>> form = rm.to_sequence_form("kuhn_poker")
    >>> form
    <SequenceForm of kuhn_poker, 13×13>
    >>> form.perfect_recall
    True
    """

    kind: ClassVar[str] = "sequence"

    handle: GameHandle
    treeplexes: Treeplexes
    index: Index
    payoffs: Payoffs  # in `scale`'s units
    scale: Scale
    histories: int
    cyclic: bool = False  # two of a player's information sets can come in either order
    pruned: bool = False  # chance outcomes of probability 0 could not be played, and are left out
    notes: tuple[str, ...] = ()  # how the game was understood, where a user should know
    walk_seconds: float = 0.0  # what building this form took

    # What each kind of game decides for itself.

    @property
    @abc.abstractmethod
    def fingerprint(self) -> str:
        """Equal for two forms exactly when they are the same game, whatever its name."""

    @property
    @abc.abstractmethod
    def table(self) -> Table:
        """The index by strings."""

    @abc.abstractmethod
    def policy(self, behaviour: Floats) -> Any:
        """A `GamePolicy` of its own, which later changes to `behaviour` leave alone."""

    @abc.abstractmethod
    def pack(self) -> tuple[Header, Arrays]:
        """What a file holds of the form. The header's `family` says who can unpack it."""

    def require_table(self) -> None:
        """Fails now if `table` is going to."""

    def normal_form_class(self) -> Any:
        """The subclass of `NormalForm` that suits the game."""
        raise GameError(f"{self.handle.name} has no normal form here. Use the sequence form.")

    @property
    def has_small_normal_form(self) -> bool:
        return False

    @property
    def openspiel_can_walk(self) -> bool:
        return True

    @property
    def rule(self) -> Mapping[str, float] | None:
        """The settings of alternating regret matching that suit the game, if any are known."""
        return None

    def default_targets(self, iterations: int) -> Targets | None:
        """For a run that can afford so many iterations. None asks for nine digits or so."""
        return None

    def resumed_in(self, given: "SequenceForm") -> "SequenceForm | None":
        """This saved form with the game that a user gave for it; None if that is another."""
        return given if given.fingerprint == self.fingerprint else None

    def action_names(self, player: int, history: list[int]) -> list[str]:
        """The names of the player's actions after a history."""
        return self.handle.action_names(history)

    @property
    def advice(self) -> str:
        """What to reduce, if a run does not fit in memory."""
        return ""

    @property
    def title(self) -> str:
        return title_of(self.handle.spec)

    def in_proportion(self, amount: float) -> str:
        """What players would add to a payoff to show its size, such as its share of something."""
        return ""

    def report(self, options: Mapping[str, str]) -> Report | None:
        """None if it does not know these options."""
        return None if options else Report(self)

    def worth_at(self, profile: "Profile", state: Any) -> Worth | None:
        """None leaves it to a search for the histories in the state's information set."""
        return None

    @property
    def recalls_at_forced_moves(self) -> bool:
        """Whether perfect recall is known to hold there too, where no sequence would show it."""
        return False

    def at(self, site: Site) -> "SequenceForm":
        """The same game, with its pieces kept there if it has any."""
        return self

    # A form may have some decisions fixed: see `forms/fixed.py`.

    @property
    def fixed_sets(self) -> int:
        return 0

    @property
    def unfixed(self) -> "SequenceForm":
        """The game that policies and results belong to."""
        return self

    def free_part(self, behaviour: Floats) -> Floats:
        """Of a behaviour in the `unfixed` game."""
        return behaviour

    def completed(self, profile: "Profile") -> "Profile":
        """The same play in the `unfixed` game."""
        return profile

    # What they all share.

    def __deepcopy__(self, _: object) -> "SequenceForm":
        return self  # It never changes.

    def __reduce__(self) -> Pickled:
        header, arrays = self.pack()
        return pickled(
            "sequence form", header=header, arrays=arrays, walk_seconds=self.walk_seconds
        )

    @property
    def sequence_form(self) -> "SequenceForm":
        return self

    @property
    def shape(self) -> tuple[int, ...]:
        """Each player's number of sequences."""
        return tuple(treeplex.stop - treeplex.start for treeplex in self.treeplexes)

    @property
    def players(self) -> int:
        return len(self.treeplexes)

    @property
    def zero_sum(self) -> bool:
        """Whether there are two players, and their payoffs have a constant sum."""
        return self.scale.total is not None

    @property
    def perfect_recall(self) -> bool:
        return not any(len(treeplex.ties) for treeplex in self.treeplexes)

    @property
    def information_sets(self) -> int:
        """Of all players, forced moves included."""
        return sum(map(self.index.count, range(self.players)))

    @property
    def walk_cost(self) -> int:
        """What a pass over the game costs OpenSpiel, in histories of a C++ game."""
        widest = max(int(treeplex.blocks[:, 3].max(initial=0)) for treeplex in self.treeplexes)
        return self.histories * self.handle.slowness * (1 + widest // _ACTIONS_PER_HISTORY)

    @functools.cached_property
    def problem(self) -> Problem:
        return self.payoffs.problem(self.treeplexes)

    @functools.cached_property
    def sparse_game(self) -> SparseGame | None:
        return self.payoffs.sparse_game(self.treeplexes)

    @functools.cached_property
    def reduction(self) -> Reduction | None:
        if (reduced := self.payoffs.reduce(self.treeplexes, self.histories)) is None:
            return None
        parts: Any = {"treeplexes": reduced.treeplexes, "payoffs": reduced.payoffs, "index": None}
        return Reduction(dataclasses.replace(self.unfixed, **parts), reduced.lift)

    @property
    def infosets(self) -> InfoSets:
        return self.table.infosets

    @functools.cached_property
    def sequence_entries(self) -> Ints:
        """The entry of `infosets` that each sequence ends with; −1 for the empty ones."""
        entries = np.empty(self.treeplexes[-1].stop, np.int64)
        entries[self.table.slots] = np.arange(len(self.table.slots))
        for treeplex in self.treeplexes:
            entries[treeplex.ties[:, 0]] = entries[treeplex.ties[:, 1]]
            entries[treeplex.stop - 1] = -1
        return entries

    @functools.cached_property
    def stored_order(self) -> Ints | None:
        return self.index.stored_order()

    def stored(self, vector: Any) -> Any:
        return vector if self.stored_order is None else vector[self.stored_order]

    def restored(self, stored: Any) -> Any:
        return stored if self.stored_order is None else scattered(stored, self.stored_order)

    def strategies_of(self, behaviour: Floats) -> tuple[Floats, ...]:
        plan = plan_of(self.treeplexes, behaviour)
        return tuple(plan[treeplex.start : treeplex.stop] for treeplex in self.treeplexes)

    def probabilities_of(self, behaviour: Floats) -> Floats:
        """The probability of each entry of `infosets`."""
        return behaviour[self.table.slots]

    def key_of(self, player: int, decision: Decision) -> str:
        """A decision's information-state string."""
        if decision.key is not None:
            return decision.key
        return self.handle.key(self.handle.state_after(decision.history), player)
