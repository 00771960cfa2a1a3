"""What `solve` returns."""

import dataclasses
import functools
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from rm_openspiel.algorithms.solver import Solver
from rm_openspiel.arrays import Floats
from rm_openspiel.files.legacy.version1 import saved_result
from rm_openspiel.files.saved_policies import save_policy
from rm_openspiel.files.writing_safely import PathLike
from rm_openspiel.forms.accuracy import accuracy_of
from rm_openspiel.forms.best_responses import earnings_of, filled_off_path
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.limits import QUICK_HISTORIES
from rm_openspiel.pickling import Pickled, builds, fields_of, pickled
from rm_openspiel.policies.verification import Score, checked, is_checked
from rm_openspiel.solving.driver import Measurement, Outcome
from rm_openspiel.solving.goal import resolves

if TYPE_CHECKING:
    from rm_openspiel.policies.tabular import GamePolicy

_OUTLYING = 100  # times the range in play
_ENDINGS = {
    "iterations": "That is the iteration limit; raise it to go on.",
    "seconds": "It met the time limit; raise that to go on.",
    "effort": "That is the default effort at this size. To go on, set a target or a limit.",
    "stall": "It has stalled. To go on, set a target or a limit; another algorithm may do better.",
    "rest": "The algorithm has come to rest, so more iterations would change nothing.",
    "interrupt": "It was interrupted.",
    "goal": "What is left is rounding error.",
}


@dataclasses.dataclass(frozen=True, eq=False)
class Result:
    """The best strategy profile of a run.

    Attributes:
        algorithm: Its name. For "auto", the nearest named one, with any departures in brackets.
        form: "normal" or "sequence".
        shape: Each player's number of pure strategies, or of sequences.
        value: Player 0's expected payoff.
        values: Every player's.
        value_bounds: The interval that must hold a zero-sum game's value; otherwise None.
        exploitability: NashConv / players. In a zero-sum game, half the duality gap.
        evaluator: Whose figure that is: "openspiel" or "internal".
        check: What OpenSpiel did to check it: "best responses", "sampled games" or "none".
        iterate: "last" or "average"; "linear program" or "linear system" if one finished it.
        converged: Whether the target was reached, and no check contradicts that.
        iterations: The iterations run.
        seconds: The time to iterate, without the walk, reduction, compilation and verification.
        strategies: Mixed strategies, or in the sequence form realisation plans.
        history: The measurements made on the way.
        notes: Anything that the figures need by way of explanation.

    >>> import rm_openspiel as rm
    >>> result = rm.solve("kuhn_poker")
    >>> result.converged, result.evaluator, round(result.value, 4)
    (True, 'openspiel', -0.0556)
    """

    game: str
    algorithm: str
    form: str
    shape: tuple[int, ...]
    value: float
    exploitability: float
    evaluator: str
    iterate: str
    converged: bool
    target: float
    iterations: int
    seconds: float
    strategies: tuple[Floats, ...] = dataclasses.field(repr=False)
    history: list[Measurement] = dataclasses.field(repr=False)
    notes: list[str]
    sequence_form: SequenceForm = dataclasses.field(repr=False)
    behaviour: Floats = dataclasses.field(repr=False)  # in `sequence_form`
    values: tuple[float, ...]
    value_bounds: tuple[float, float] | None
    check: str = "none"
    is_filled: bool = dataclasses.field(default=True, repr=False)  # off the path of play

    @property
    def nash_conv(self) -> float:
        """The sum of what the players could gain, each by changing alone."""
        return self.exploitability * len(self.shape)

    @functools.cached_property
    def filled_behaviour(self) -> Floats:
        """The policy's. Filling costs several iterations, so it waits until someone looks."""
        if self.is_filled:
            return self.behaviour
        return filled_off_path(self.sequence_form, self.behaviour)

    @functools.cached_property
    def policy(self) -> "GamePolicy":
        """The strategies as an OpenSpiel `TabularPolicy`."""
        return self.sequence_form.policy(self.filled_behaviour)

    def save_policy(self, path: PathLike) -> None:
        """Writes the policy for `load_policy`, as JSON, CSV or .npz by the path's suffix."""
        facts = {name: getattr(self, name) for name in ("algorithm", "value", "exploitability")}
        save_policy(self.sequence_form, self.filled_behaviour, path, **facts)

    def __setstate__(self, attributes: dict[str, Any]) -> None:
        vars(self).update(vars(saved_result(**attributes)))  # Only the first release calls this.

    def __reduce__(self) -> Pickled:
        record = fields_of(self)
        record["behaviour"] = self.sequence_form.stored(self.behaviour)
        if self.form == "sequence":  # Plans are in the order of memory, and follow from the rest.
            record["strategies"] = None
        return pickled("result", **record)


@builds("result")
def _unpickled(behaviour: Floats, strategies: Any, **fields: Any) -> Result:
    behaviour = fields["sequence_form"].restored(behaviour)
    strategies = strategies or fields["sequence_form"].strategies_of(behaviour)
    return Result(behaviour=behaviour, strategies=strategies, **fields)


def make_result(
    solver: Solver,
    outcome: Outcome,
    verify: bool | None,
    workers: int | None = None,
    announce: Callable[[Result], None] | None = None,
) -> Result:
    """If OpenSpiel's check will take a while, `announce` first hears the result without it."""
    whole = solver.form.sequence_form
    behaviour, checks = solver.form.to_sequences(outcome.best.behaviour), is_checked(whole, verify)
    if checks:  # OpenSpiel must see the very policy that the user gets.
        behaviour = filled_off_path(whole, behaviour)
    scored = Score(outcome.best.exploitability, "internal", accuracy_of(whole, behaviour))
    if checks:
        if announce and whole.walk_cost > QUICK_HISTORIES:
            announce(_result(solver, outcome, behaviour, scored, is_filled=True))
        scored = checked(whole, behaviour, scored, workers)
    return _result(solver, outcome, behaviour, scored, is_filled=checks)


def _result(
    solver: Solver, outcome: Outcome, behaviour: Floats, scored: Score, is_filled: bool
) -> Result:
    form, best, whole = solver.form, outcome.best, solver.form.sequence_form
    total = whole.scale.total
    others = earnings_of(whole, behaviour).values[1:] if total is None else (total - best.value,)
    reached = best.exploitability <= outcome.target and resolves(scored.accuracy, outcome.target)
    return Result(
        game=whole.handle.name,
        algorithm=solver.algorithm,
        form=form.kind,
        shape=form.shape,
        value=best.value,
        values=(best.value, *others),
        value_bounds=scored.accuracy.value_bounds,
        exploitability=scored.exploitability,
        evaluator=scored.evaluator,
        check=scored.check,
        iterate=best.kind,
        converged=bool(reached and not scored.disputed),
        target=outcome.target,
        iterations=solver.iteration,
        seconds=outcome.seconds,
        strategies=form.strategies_of(best.behaviour),
        history=outcome.history,
        notes=list(_notes(solver, outcome, scored)),
        sequence_form=whole,
        behaviour=behaviour,
        is_filled=is_filled,
    )


def _notes(solver: Solver, outcome: Outcome, scored: Score) -> Iterator[str]:
    form, accuracy = solver.form.sequence_form, scored.accuracy
    missed = not outcome.best.exploitability <= outcome.target
    yield from form.notes
    if solver.caveat:
        yield solver.caveat
    if scored.note:
        yield scored.note
    if not form.zero_sum and form.players > 1:
        kind = "is not constant-sum" if form.players == 2 else f"has {form.players} players"
        yield (
            f"This game {kind}, so nothing guarantees that regret matching finds an equilibrium: "
            "NashConv says how near it came. Other equilibria may pay the players otherwise."
        )
    is_resolved = resolves(accuracy, outcome.target)
    if missed and (is_resolved or outcome.ended_by != "goal"):
        yield (
            f"Stopped short of the target {outcome.target:.3g}: the run ends after "
            f"{solver.iteration:,} iteration{'s' * (solver.iteration != 1)}, here at an "
            f"exploitability of {outcome.best.exploitability:.3g}. {_ENDINGS[outcome.ended_by]}"
        )
    if not missed and outcome.best.exploitability > outcome.aim:
        yield (
            f"A default run of this size ends after {solver.iteration:,} iterations, so its "
            f"target is {outcome.target:.3g}{form.in_proportion(outcome.target)}, where a smaller "
            f"game's would be {outcome.aim:.3g}{form.in_proportion(outcome.aim)}. To go on, set a "
            "target."
        )
    if not is_resolved:
        yield (
            f"Float64 cannot confirm the target {outcome.target:.3g}: the payoffs in play are so "
            f"large beside their differences that rounding may reach {accuracy.rounding:.1g}, "
            f"and the exploitability reads {scored.exploitability:.3g}. Subtract their common "
            "part, or make outlying payoffs smaller."
        )
    elif missed and accuracy.in_play * _OUTLYING < form.scale.spread:
        yield (
            f"The payoffs span {form.scale.spread:.3g}, but those in play only about "
            f"{accuracy.in_play:.1g}. Such outliers slow regret matching down; make them "
            "smaller"
            + ("." if solver.catalogue_name() == "auto" else ", or use the algorithm auto.")
        )
    if missed and not form.perfect_recall:
        yield (
            "This game has information sets that forget the player's own earlier moves or "
            "observations. The exploitability is an upper bound, set by opponents who do "
            "remember; where memory matters it cannot reach zero, and the value may be off by "
            "twice as much."
        )
