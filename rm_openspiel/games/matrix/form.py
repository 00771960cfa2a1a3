"""The sequence form of a one-shot game, and its normal form, which is the same thing."""

import dataclasses
import functools
from typing import Any

from rm_openspiel.arrays import Arrays, Floats, Header
from rm_openspiel.forms.leaves import Leaves
from rm_openspiel.forms.matrices import MatrixPayoffs
from rm_openspiel.games.listed_form import ListedForm
from rm_openspiel.games.matrix.game_builders import Labels
from rm_openspiel.games.normal_form import NormalForm
from rm_openspiel.kernels.problem import Problem
from rm_openspiel.policies.making import table_policy


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class OneShotForm(ListedForm):
    """Each player has one information set."""

    labels: Labels = dataclasses.field(kw_only=True)  # each player's strategies

    def policy(self, behaviour: Floats) -> Any:
        names = [name for side in self.labels for name in side]
        return table_policy(self.handle, self.infosets, self.probabilities_of(behaviour), names)

    def action_names(self, player: int, history: list[int]) -> list[str]:
        return self.labels[player]

    @property
    def has_small_normal_form(self) -> bool:
        return True

    def _header(self) -> Header:
        scale = tuple(self.scale)
        return {"family": "matrix", "name": self.handle.spec, "scale": scale, "labels": self.labels}


class MatrixForm(OneShotForm):
    """Two players, and a constant sum."""

    payoffs: MatrixPayoffs

    def pack(self) -> tuple[Header, Arrays]:
        return self._header(), self.payoffs.arrays()

    def normal_form_class(self) -> Any:
        return _OfMatrix


class TensorForm(OneShotForm):
    """Any other players or sum."""

    payoffs: Leaves

    def tensor(self) -> Floats:
        return self.scale.outward(self.payoffs.payoffs).reshape(-1, *map(len, self.labels))

    def pack(self) -> tuple[Header, Arrays]:
        return self._header(), {"tensor": self.tensor()}

    def normal_form_class(self) -> Any:
        return _OfTensor


class _OfMatrix(NormalForm):
    def __init__(self, sequence_form: OneShotForm) -> None:
        super().__init__(sequence_form)
        self.treeplexes = sequence_form.treeplexes

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self._whole.labels))

    @property
    def problem(self) -> Problem:
        return self._whole.problem

    @functools.cached_property
    def matrix(self) -> Floats:
        return self.scale.outward(self._whole.payoffs.dense())

    def _labels(self, player: int) -> list[str]:
        return list(self._whole.labels[player])


class _OfTensor(_OfMatrix):
    @functools.cached_property
    def matrix(self) -> Floats:
        return self._whole.tensor()[0]

    def payoff_tables(self) -> list[Floats]:
        return list(self._whole.tensor())
