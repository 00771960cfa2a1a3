"""Exploitability and best responses for any policy."""

import dataclasses
import numbers
import warnings
from typing import TYPE_CHECKING, Any

import pyspiel

from rm_openspiel import markup
from rm_openspiel.arrays import Floats
from rm_openspiel.errors import GameError, GameWarning
from rm_openspiel.forms.best_responses import best_replies, earnings_of, with_replies
from rm_openspiel.forms.profile import Profile
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.pickling import Pickled, builds, fields_of, pickled
from rm_openspiel.plain_text import NAME_WIDTH, printable
from rm_openspiel.policies.piecewise import restored_profile
from rm_openspiel.policies.worth import worth_at

if TYPE_CHECKING:
    from rm_openspiel.policies.tabular import GamePolicy


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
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
    profile: Profile

    @property
    def sequence_form(self) -> SequenceForm:
        return self.profile.form

    @property
    def behaviour(self) -> Floats:
        return self.profile.behaviour

    def best_response(self, player: int) -> "GamePolicy":
        """The evaluated policy, with this player's rows replaced by a best response."""
        form = self.sequence_form
        if not isinstance(player, numbers.Integral) or not 0 <= player < form.players:
            raise GameError(f"The player must be 0 to {form.players - 1}; got {player!r}.")
        return self.profile.with_best_response(int(player)).policy()

    def action_values(self, state: pyspiel.State) -> dict[int, float]:
        """What the player to move expects from each action, if all then follow the policy.

        The player knows only the information state. It does not matter whether the player's own
        earlier moves lead there. If chance and the other players never do, the values are NaN.

        >>> import rm_openspiel as rm
        >>> state = rm.load_game("kuhn_poker").new_initial_state().child(2).child(0)  # A king.
        >>> {a: round(v, 6) for a, v in rm.evaluate("kuhn_poker").action_values(state).items()}
        {0: 0.75, 1: 1.5}
        """
        values = worth_at(self.profile, state).values
        return dict(zip(state.legal_actions(), values.tolist(), strict=True))

    def reach(self, state: pyspiel.State) -> float:
        """The probability that play comes to the information state of the player to move.

        >>> import rm_openspiel as rm
        >>> state = rm.load_game("kuhn_poker").new_initial_state().child(2).child(0).child(1)
        >>> round(rm.evaluate("kuhn_poker").reach(state), 4)  # A jack that faces a bet.
        0.1667
        """
        return float(worth_at(self.profile, state).reach)

    def __repr__(self) -> str:
        name = printable(self.sequence_form.handle.name, NAME_WIDTH)
        values = ", ".join(f"{value + 0.0:.6g}" for value in self.values)
        return f"<Evaluation on {name}: exploitability {self.exploitability:.6g}, values {values}>"

    def _repr_html_(self) -> str:
        facts = [("Game", self.sequence_form.handle.name), *evaluation_facts(self)]
        return markup.facts(facts) + markup.table(*earnings_table(self))

    def __reduce__(self) -> Pickled:
        record = fields_of(self)
        stored = record.pop("profile").stored()
        return pickled("evaluation", sequence_form=self.sequence_form, **record, **stored)


@builds("evaluation")
def _unpickled(sequence_form: SequenceForm, **fields: Any) -> Evaluation:
    profile = restored_profile(sequence_form, fields)
    return Evaluation(profile=profile, **fields)


def evaluation_facts(evaluation: Evaluation) -> list[tuple[str, str]]:
    figures = {"Exploitability": evaluation.exploitability, "NashConv": evaluation.nash_conv}
    return [(name, f"{figure:.10g}") for name, figure in figures.items()]


def earnings_table(evaluation: Evaluation) -> tuple[list[str], list[list[str]]]:
    earnings = zip(evaluation.values, evaluation.best_response_values, strict=True)
    rows = [[str(n), *(f"{x + 0.0:.10g}" for x in pair)] for n, pair in enumerate(earnings)]
    return ["Player", "Value", "Best response"], rows


def evaluation_of(profile: Profile) -> Evaluation:
    form, (values, best_values, nash_conv) = profile.form, profile.earnings()
    for note in form.notes:
        warnings.warn(note, GameWarning, stacklevel=3)
    if not form.perfect_recall and not _are_reached(form, profile.behaviour, best_values):
        warnings.warn(
            "This game has information sets that forget. The best-response values are those of "
            "players who do remember, so they and the exploitability are upper bounds.",
            GameWarning,
            stacklevel=3,
        )
    return Evaluation(nash_conv / form.players, nash_conv, values, best_values, profile)


def _are_reached(form: SequenceForm, behaviour: Floats, best_values: tuple[float, ...]) -> bool:
    """Whether best responses that forget as they should earn as much."""
    replies = best_replies(form, behaviour)
    return all(
        earnings_of(form, with_replies(form, behaviour, player, replies)).values[player]
        >= best - 1e-10 * form.scale.spread
        for player, best in enumerate(best_values)
    )
