"""A game as a matrix over pure strategies. Each kind of game that has one gives a subclass."""

import abc
import functools
import math
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
import pyspiel

from rm_openspiel.arrays import Floats
from rm_openspiel.errors import GameError
from rm_openspiel.forms.form import Form
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.kernels.problem import all_utilities
from rm_openspiel.pickling import Pickled, builds, pickled
from rm_openspiel.policies.reading import behaviour_from
from rm_openspiel.spiel.one_shot import one_shot_game

if TYPE_CHECKING:
    from rm_openspiel.policies.tabular import GamePolicy

_SMALL_SIDE = 64  # strategies; up to here a norm is found from the whole Gram matrix


@builds("normal form")
class NormalForm(Form):
    """Player 0's payoffs over both players' reduced pure strategies.

    A one-shot game is its own normal form, whatever its players and its sum.

    >>> import rm_openspiel as rm
    >>> normal = rm.to_normal_form("kuhn_poker")
    >>> normal.row_labels[-1]
    '0: Bet; 1: Bet; 2: Bet'
    >>> x, y = rm.solve(normal).strategies
    >>> print(f"{x @ normal.matrix @ y:.4f}")
    -0.0556
    """

    kind: ClassVar[str] = "normal"

    def __new__(cls, sequence_form: SequenceForm) -> Self:
        """`NormalForm(form)` makes the subclass that suits the game."""
        return object.__new__(sequence_form.normal_form_class())

    def __init__(self, sequence_form: Any) -> None:
        self._whole, self.scale = sequence_form, sequence_form.scale

    def __reduce__(self) -> Pickled:
        return pickled("normal form", sequence_form=self._whole)

    @property
    def sequence_form(self) -> SequenceForm:
        return self._whole

    @property
    @abc.abstractmethod
    def matrix(self) -> Floats:
        """The dense matrix of player 0's payoffs."""

    @abc.abstractmethod
    def _labels(self, player: int) -> list[str]: ...

    def payoff_tables(self) -> list[Floats]:
        """Each player's payoffs, with an axis for each player's strategies."""
        return [self.matrix, self._whole.scale.total - self.matrix]

    @functools.cached_property
    def row_labels(self) -> list[str]:
        """A readable name for each of player 0's strategies."""
        return self._labels(0)

    @functools.cached_property
    def column_labels(self) -> list[str]:
        """A readable name for each of player 1's strategies."""
        return self._labels(1)

    def to_policy(self, x: Any, y: Any, *others: Any) -> "GamePolicy":
        """The policy that plays like the mixed strategies; uniform where they never go."""
        if 2 + len(others) != len(self.shape):
            raise GameError(f"Give a mixed strategy for each of the {len(self.shape)} players.")
        names = "x", "y", *(f"player {2 + n}'s strategy" for n in range(len(others)))
        behaviour = self._stacked(*map(_mixed, names, (x, y, *others), self.shape))
        return self._whole.policy(self.to_sequences(behaviour))

    def from_policy(self, policy: Any) -> tuple[Floats, ...]:
        """The mixed strategies that play like an OpenSpiel policy."""
        return self.strategies_of(self.from_sequences(behaviour_from(policy, self._whole)))

    def to_matrix_game(self) -> pyspiel.MatrixGame:
        """The matrix and its labels as an OpenSpiel game."""
        labels = list(map(self._labels, range(len(self.shape))))
        return one_shot_game(self._whole.handle.name, self.payoff_tables(), labels)

    def strategies_of(self, behaviour: Floats) -> tuple[Floats, ...]:
        sides = zip(self.treeplexes, self.shape, strict=True)
        return tuple(
            behaviour[treeplex.start : treeplex.start + size].copy() for treeplex, size in sides
        )

    def spectral_norm(self) -> float | None:
        return _spectral_norm(self) if self._whole.zero_sum else None

    def _stacked(self, *strategies: Floats) -> Floats:
        behaviour = np.ones(self.treeplexes[-1].stop)
        for treeplex, strategy in zip(self.treeplexes, strategies, strict=True):
            behaviour[treeplex.start : treeplex.start + len(strategy)] = strategy
        return behaviour


def _mixed(name: str, values: Any, size: int) -> Floats:
    try:
        mixed = np.asarray(values, np.float64)
    except (TypeError, ValueError) as error:
        raise GameError(f"{name} must be an array of probabilities: {error}.") from None
    if mixed.shape != (size,):
        raise GameError(f"{name} must hold {size} probabilities; its shape is {mixed.shape}.")
    if not (mixed.min() >= -1e-9 and abs(mixed.sum() - 1) <= 1e-6):
        raise GameError(f"The probabilities in {name} must be at least 0 and sum to 1.")
    mixed = np.maximum(mixed, 0.0)
    mixed /= mixed.sum()
    return mixed


def _spectral_norm(form: NormalForm) -> float:
    """‖A‖₂ in the kernels' units, from products alone: the matrix may be too big to build."""
    shift = form.scale.offset / form.scale.unit
    side = int(form.shape[1] < form.shape[0])
    size = form.shape[side]

    def product(player: int, vector: Floats) -> Floats:
        """A·vector for player 0, and Aᵀ·vector for player 1."""
        plan, out = np.zeros((2, form.treeplexes[1].stop))
        plan[form.treeplexes[1 - player].start :][: len(vector)] = vector
        all_utilities(form.problem, plan, out)
        result: Floats = out[form.treeplexes[player].start :][: form.shape[player]]
        return (-result if player else result) + shift * vector.sum()

    def gram(vector: Floats) -> Floats:
        return product(side, product(1 - side, vector.ravel()))

    if size <= _SMALL_SIDE:
        return math.sqrt(np.linalg.eigvalsh([gram(unit) for unit in np.eye(size)])[-1])
    from scipy.sparse.linalg import LinearOperator, eigsh

    start = np.random.default_rng(0).standard_normal(size)
    if not gram(start).any():
        return 0.0
    operator = LinearOperator((size, size), gram, dtype=np.float64)
    return math.sqrt(eigsh(operator, k=1, v0=start, return_eigenvectors=False)[0])
