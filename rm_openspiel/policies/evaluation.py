"""Exploitability and best responses for any policy."""

import dataclasses
import numbers
import warnings
from typing import TYPE_CHECKING, Any

from rm_openspiel.arrays import Floats
from rm_openspiel.errors import GameError, GameWarning
from rm_openspiel.forms.best_responses import best_replies, earnings_of, with_replies
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.pickling import Pickled, builds, pickled

if TYPE_CHECKING:
    from rm_openspiel.policies.tabular import GamePolicy


@dataclasses.dataclass(frozen=True, eq=False)
class Evaluation:
    """How a policy fares, by exact best responses.

    Attributes:
        exploitability: NashConv / players.
        nash_conv: The sum of what the players could gain, each by changing alone.
        values: Each player's expected payoff.
        best_response_values: What each player's best response to the others earns.

    >>> import rm_openspiel as rm
    >>> uniform = rm.evaluate("kuhn_poker")
    >>> [round(value, 4) for value in uniform.best_response_values]
    [0.5, 0.4167]
    >>> round(rm.evaluate("kuhn_poker", uniform.best_response(0)).values[0], 4)
    0.5
    """

    exploitability: float
    nash_conv: float
    values: tuple[float, ...]
    best_response_values: tuple[float, ...]
    sequence_form: SequenceForm = dataclasses.field(repr=False)
    behaviour: Floats = dataclasses.field(repr=False)

    def best_response(self, player: int) -> "GamePolicy":
        """The evaluated policy, with this player's rows replaced by a best response."""
        form = self.sequence_form
        if not isinstance(player, numbers.Integral) or not 0 <= player < form.players:
            raise GameError(f"The player must be 0 to {form.players - 1}; got {player!r}.")
        replies = best_replies(form, self.behaviour)
        return form.policy(with_replies(form, self.behaviour, player, replies))

    def __reduce__(self) -> Pickled:
        behaviour = self.sequence_form.stored(self.behaviour)
        return pickled("evaluation", **vars(self) | {"behaviour": behaviour})


@builds("evaluation")
def _unpickled(behaviour: Floats, **fields: Any) -> Evaluation:
    return Evaluation(behaviour=fields["sequence_form"].restored(behaviour), **fields)


def evaluation_of(form: SequenceForm, behaviour: Floats) -> Evaluation:
    values, best_values, nash_conv = earnings_of(form, behaviour)
    for note in form.notes:
        warnings.warn(note, GameWarning, stacklevel=3)
    if not form.perfect_recall and not _are_reached(form, behaviour, best_values):
        warnings.warn(
            "This game has information sets that forget. The best-response values are those of "
            "players who do remember, so they and the exploitability are upper bounds.",
            GameWarning,
            stacklevel=3,
        )
    return Evaluation(nash_conv / form.players, nash_conv, values, best_values, form, behaviour)


def _are_reached(form: SequenceForm, behaviour: Floats, best_values: tuple[float, ...]) -> bool:
    """Whether best responses that forget as they should earn as much."""
    replies = best_replies(form, behaviour)
    return all(
        earnings_of(form, with_replies(form, behaviour, player, replies)).values[player]
        >= best - 1e-10 * form.scale.spread
        for player, best in enumerate(best_values)
    )
