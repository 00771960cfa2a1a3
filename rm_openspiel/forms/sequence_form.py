"""A game as arrays: the players' trees, their payoffs, and an index from states to sequences."""

import dataclasses
import functools
import hashlib
import json
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import scipy.sparse

from rm_openspiel.arrays import Floats, Ints, scattered
from rm_openspiel.forms.factored import Factored
from rm_openspiel.forms.index import Decision, Index
from rm_openspiel.forms.infosets import InfoSets
from rm_openspiel.forms.layout import make_problem, plan_of, problem_of
from rm_openspiel.forms.leaves import Leaves
from rm_openspiel.forms.payoffs import Scale
from rm_openspiel.forms.stakes import Outcomes, Stakes, has_outliers
from rm_openspiel.forms.table import Table, tabulate
from rm_openspiel.kernels.operators.matrices import dense_operators, sparse_operators
from rm_openspiel.kernels.problem import Problem
from rm_openspiel.kernels.trees import Trees
from rm_openspiel.limits import MAX_HISTORIES

if TYPE_CHECKING:
    import pyspiel

    from rm_openspiel.games.handle import GameHandle

# OpenSpiel lists all of a state's actions again for each of them, which tells on wide matrices.
_ACTIONS_PER_HISTORY = 2_000


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class SequenceForm:
    """A game, turned into arrays once. Any number of solvers can share it.

    A player's strategy is a realisation plan with one entry per sequence. The empty
    sequence comes last, and a forced move has no sequence of its own.
    """

    kind: ClassVar[str] = "sequence"

    handle: "GameHandle"
    trees: Trees
    index: Index
    # In `scale`'s units: CSR with chance folded in, a matrix game's matrix, `Leaves` or `Factored`.
    payoffs: Any
    scale: Scale
    histories: int
    cyclic: bool = False  # two of a player's information sets can come in either order
    labels: tuple[list[str], ...] | None = None  # a one-shot game's strategy names
    outcomes: Outcomes | None = None  # a tree's leaves, kept if some may be outliers
    pruned: bool = False  # chance outcomes of probability 0 could not be played, and are left out
    notes: tuple[str, ...] = ()  # how the game was understood, where a user should know
    walk_seconds: float = 0.0  # what building this form took

    def __repr__(self) -> str:
        return f"<SequenceForm of {self.handle.name}, {'×'.join(map(str, self.shape))}>"

    def __deepcopy__(self, _: object) -> "SequenceForm":
        return self  # It never changes.

    @functools.cached_property
    def table(self) -> Table:
        """The index by strings. A factored game's is made on demand, if it is not too big."""
        return tabulate(self.handle, self.index)

    @property
    def infosets(self) -> InfoSets:
        return self.table.infosets

    @property
    def slots(self) -> Ints:
        return self.table.slots

    @functools.cached_property
    def fingerprint(self) -> str:
        """Equal for two forms exactly when they are the same game, whatever its name."""
        if self.factored:
            return self.payoffs.fingerprint
        payoffs, infosets = self.payoffs, self.infosets
        if isinstance(payoffs, Leaves):
            numbers, places = [payoffs.chances, payoffs.payoffs], [payoffs.sequences]
        elif scipy.sparse.issparse(payoffs):
            numbers, places = [payoffs.data], [payoffs.indices, payoffs.indptr]
        else:
            numbers, places = [payoffs], []
        digest = hashlib.sha256(json.dumps([infosets.keys, self.scale, self.shape]).encode())
        for part in numbers:
            digest.update(np.asarray(part + 0.0, "<f8").tobytes())
        layout = [infosets.players, infosets.action_starts, infosets.actions, self.slots]
        layout += [part for tree in self.trees for part in (tree.blocks, tree.parents, tree.ties)]
        for indices in layout + places:
            digest.update(np.append(indices, -1).astype("<i8").tobytes())
        return digest.hexdigest()

    @property
    def game(self) -> "pyspiel.Game":
        """The turn-based game that policies are keyed on."""
        return self.handle.game

    @property
    def shape(self) -> tuple[int, ...]:
        """Each player's number of sequences."""
        return tuple(tree.stop - tree.start for tree in self.trees)

    @property
    def players(self) -> int:
        return len(self.trees)

    @property
    def zero_sum(self) -> bool:
        """Whether there are two players, and their payoffs have a constant sum."""
        return self.scale.total is not None

    @property
    def factored(self) -> bool:
        """Whether it was built without a walk."""
        return isinstance(self.payoffs, Factored)

    @property
    def is_large(self) -> bool:
        """Whether it is beyond a walk, ours or OpenSpiel's."""
        return self.factored and self.histories > MAX_HISTORIES

    @property
    def pot(self) -> float | None:
        return self.payoffs.pot if self.factored else None

    @property
    def perfect_recall(self) -> bool:
        return not any(len(tree.ties) for tree in self.trees)

    @property
    def walk_cost(self) -> int:
        """What a pass over the game costs OpenSpiel, in histories of a C++ game."""
        widest = max(int(tree.blocks[:, 3].max(initial=0)) for tree in self.trees)
        return self.histories * self.handle.slowness * (1 + widest // _ACTIONS_PER_HISTORY)

    @property
    def sequence_form(self) -> "SequenceForm":
        return self

    @functools.cached_property
    def problem(self) -> Problem:
        if self.factored:
            return problem_of(self.trees, self.payoffs.operator, self.payoffs.work)
        if isinstance(self.payoffs, Leaves):
            return self.payoffs.problem(self.trees)
        if scipy.sparse.issparse(self.payoffs):
            operators = sparse_operators(self.payoffs)
        else:
            operators = dense_operators(self.payoffs)
        return make_problem(self.trees, operators)

    @functools.cached_property
    def is_even(self) -> bool:
        """Whether it is known that no payoff dwarfs the others."""
        if self.factored:
            return True
        is_tree = self.labels is None and scipy.sparse.issparse(self.payoffs)
        # The first release saved no `outcomes`, whatever the payoffs.
        return is_tree and self.outcomes is None and not has_outliers(self.payoffs.data)

    @functools.cached_property
    def stakes(self) -> Stakes:
        return Stakes(self.payoffs, self.outcomes, folded=self.labels is None)

    @functools.cached_property
    def sequence_entries(self) -> Ints:
        """The entry of `infosets` that each sequence ends with; −1 for the empty ones."""
        entries = np.empty(self.trees[-1].stop, np.int64)
        entries[self.slots] = np.arange(len(self.slots))
        for tree in self.trees:
            entries[tree.ties[:, 0]] = entries[tree.ties[:, 1]]
            entries[tree.stop - 1] = -1
        return entries

    def stored(self, vector: Any) -> Any:
        """A vector over the sequences, in the order that files and pickles have."""
        return vector if self.stored_order is None else vector[self.stored_order]

    def restored(self, stored: Any) -> Any:
        """The reverse of `stored`."""
        return stored if self.stored_order is None else scattered(stored, self.stored_order)

    @functools.cached_property
    def stored_order(self) -> Ints | None:
        return self.index.stored_order()

    def strategies_of(self, behaviour: Floats) -> tuple[Floats, ...]:
        plan = plan_of(self.trees, behaviour)
        return tuple(plan[tree.start : tree.stop] for tree in self.trees)

    def probabilities_of(self, behaviour: Floats) -> Floats:
        """The probability of each entry of `infosets`."""
        return behaviour[self.slots]

    def behaviour_from(self, probabilities: Floats) -> Floats:
        return np.append(probabilities, 1.0)[self.sequence_entries]

    def to_tree(self, behaviour: Floats) -> Floats:
        """The same play in the sequence form, which this is."""
        return behaviour

    from_tree = to_tree

    def action_names(self, player: int, history: list[int]) -> list[str]:
        """The names of the player's actions after a history."""
        return self.labels[player] if self.labels else self.handle.action_names(history)

    def key_of(self, player: int, decision: Decision) -> str:
        """A decision's information-state string."""
        if decision.key is not None:
            return decision.key
        return self.handle.key(self.handle.state_after(decision.history), player)
