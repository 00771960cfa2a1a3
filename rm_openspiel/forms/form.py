"""What a solver needs of a game, whether that is in the normal or in the sequence form."""

import abc
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import pyspiel

from rm_openspiel.arrays import Floats
from rm_openspiel.forms.scale import Scale
from rm_openspiel.kernels.problem import Problem, evaluate
from rm_openspiel.kernels.treeplexes import Treeplexes

if TYPE_CHECKING:
    from rm_openspiel.forms.pieces import Pieces
    from rm_openspiel.forms.reductions.merging import SparseGame
    from rm_openspiel.forms.reductions.reduction import Reduction
    from rm_openspiel.forms.sequence_form import SequenceForm


class Iterate(NamedTuple):
    """A strategy profile, measured by our own best responses in the game's payoffs."""

    behaviour: Any  # in the terms of whoever measured it: a vector, unless in pieces
    exploitability: float
    value: float  # player 0's
    kind: str  # "last", "average", "linear program" or "linear system"


class Form(abc.ABC):
    kind: ClassVar[str]  # "normal" or "sequence"
    treeplexes: Treeplexes
    scale: Scale

    def __repr__(self) -> str:
        name, shape = self.sequence_form.handle.name, "×".join(map(str, self.shape))
        return f"<{self.kind.capitalize()}Form of {name}, {shape}>"

    @property
    def game(self) -> pyspiel.Game:
        """The turn-based game that policies are keyed on."""
        return self.sequence_form.handle.game

    @property
    @abc.abstractmethod
    def sequence_form(self) -> "SequenceForm": ...

    @property
    @abc.abstractmethod
    def shape(self) -> tuple[int, ...]:
        """The length of each player's strategy."""

    @property
    @abc.abstractmethod
    def problem(self) -> Problem: ...

    @abc.abstractmethod
    def strategies_of(self, behaviour: Floats) -> tuple[Floats, ...]: ...

    def to_sequences(self, behaviour: Floats) -> Floats:
        """The same play in the sequence form."""
        return behaviour

    def from_sequences(self, behaviour: Floats) -> Floats:
        return behaviour

    def by_action(self, regrets: Floats) -> Floats:
        """The regrets of the sequence form's actions. A form that has none refuses."""
        return regrets

    def spectral_norm(self) -> float | None:
        """‖A‖₂ in the kernels' units, if the strategies are mixtures in a zero-sum matrix game."""
        return None

    @property
    def reduction(self) -> "Reduction | None":
        """A smaller game whose equilibria are this one's, if we can find one."""
        return None

    @property
    def pieces(self) -> "Pieces | None":
        """The game cut at its public chance events, if it is held so."""
        return None

    def cut(self) -> "Pieces":
        """The same even if it is not: what was saved in pieces opens whatever is best today."""
        raise ValueError("This game has no pieces.")

    @property
    def is_large(self) -> bool:
        """Whether all that can keep to the pieces should, since listing takes gigabytes."""
        return False

    @property
    def sparse_game(self) -> "SparseGame | None":
        """The game in the shape that lets sequences be merged or left out, if it has one."""
        return None

    def stored(self, vector: Any) -> Any:
        """A vector over the treeplexes, in the order that files and pickles have."""
        return vector

    def restored(self, stored: Any) -> Any:
        """The reverse of `stored`."""
        return stored

    def measured(self, behaviour: Floats, kind: str) -> Iterate:
        with self.problem.threaded():
            exploitability, value = evaluate(self.problem, behaviour)
        return Iterate(behaviour, exploitability * self.scale.unit, self.scale.outward(value), kind)
