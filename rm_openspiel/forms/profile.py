"""How every player plays a game, and all that follows from that."""

import abc
import dataclasses
import functools
from typing import Any

import numpy as np

from rm_openspiel.arrays import Arrays, Floats
from rm_openspiel.forms.accuracy import Accuracy, accuracy_of, range_in_play
from rm_openspiel.forms.best_responses import (
    Earnings,
    best_replies,
    earnings_of,
    filled_off_path,
    with_replies,
)
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.forms.strategies import plan_of
from rm_openspiel.kernels.problem import all_utilities
from rm_openspiel.kernels.single_passes import to_values


class Profile(abc.ABC):
    """A subclass must give the `behaviour`. One that is too large for that gives the rest too."""

    form: SequenceForm

    @property
    @abc.abstractmethod
    def behaviour(self) -> Floats:
        """The probability of each sequence's last action."""

    @functools.cached_property
    def counterfactual_values(self) -> Floats:
        """In the kernels' units. The parts of a set that forgets keep their own."""
        form = self.form
        plan, values = plan_of(form.treeplexes, self.behaviour), np.zeros(sum(form.shape))
        with form.problem.threaded():
            all_utilities(form.problem, plan, values)
        for treeplex in form.treeplexes:
            to_values(treeplex._replace(ties=treeplex.ties[:0]), self.behaviour, values)
        return values

    @functools.cached_property
    def view(self) -> Any:
        """The play in a family's own terms, if its index or its pieces have such a `view`."""
        index: Any = self.form.index
        return index.view(self)

    def probabilities_at(self, state: Any) -> Floats | None:
        """Of the legal actions of the player to move; None if chance rules the state out."""
        sequences = self.form.index.sequences_at(state)
        return None if sequences is None else self.behaviour[sequences]

    def in_pieces_of(self, form: SequenceForm) -> Any:
        """The same play as a `PiecewiseProfile` of that form, if it is held so."""
        return None

    def earnings(self) -> Earnings:
        return earnings_of(self.form, self.behaviour)

    def accuracy(self) -> Accuracy:
        return accuracy_of(self.form, self.behaviour)

    def range_in_play(self) -> float:
        return range_in_play(self.form, self.behaviour)

    def with_best_response(self, player: int) -> "Profile":
        replies = best_replies(self.form, self.behaviour)
        return FlatProfile(self.form, with_replies(self.form, self.behaviour, player, replies))

    def filled(self) -> "Profile":
        """The same plans, with good replies where a player's own play never leads."""
        return FlatProfile(self.form, filled_off_path(self.form, self.behaviour))

    def policy(self) -> Any:
        """A `GamePolicy` of its own."""
        return self.form.policy(self.behaviour)

    def stored(self) -> Arrays:
        """What files and pickles hold of it, beside the form."""
        return {"behaviour": self.form.stored(self.behaviour)}


@dataclasses.dataclass(frozen=True, eq=False)
class FlatProfile(Profile):
    form: SequenceForm
    _behaviour: Floats

    @property
    def behaviour(self) -> Floats:
        return self._behaviour
