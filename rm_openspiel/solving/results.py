"""What `solve` returns."""

import dataclasses
import functools
import math
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from rm_openspiel import markup
from rm_openspiel.algorithms.solver import Solver
from rm_openspiel.arrays import Floats
from rm_openspiel.digits import value_text
from rm_openspiel.files.legacy.version1 import saved_result
from rm_openspiel.files.saved_policies import save_policy
from rm_openspiel.files.writing_safely import PathLike
from rm_openspiel.forms.profile import Profile
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.games.families import FAMILIES, report_on
from rm_openspiel.limits import QUICK_HISTORIES
from rm_openspiel.pickling import Pickled, builds, fields_of, pickled
from rm_openspiel.plain_text import NAME_WIDTH, fact_lines, printable
from rm_openspiel.policies.piecewise import restored_profile
from rm_openspiel.policies.verification import Score, checked, is_checked
from rm_openspiel.solving.driver import Measurement, Outcome
from rm_openspiel.solving.facts import facts_of
from rm_openspiel.solving.goal import FLOOR, resolves

if TYPE_CHECKING:
    from rm_openspiel.figures import Figure
    from rm_openspiel.policies.tabular import GamePolicy

_SHOWN_STRATEGIES = 12
_OUTLYING = 100  # times the range in play
_UNCHECKED = (
    "OpenSpiel has not checked this result: its best responses cannot keep to fixed decisions."
)
_ENDINGS = {
    "iterations": "That is the iteration limit; raise it to go on.",
    "seconds": "It met the time limit; raise that to go on.",
    "effort": "That is the default effort at this size. To go on, set a target or a limit.",
    "stall": "It has stalled. To go on, set a target or a limit; another algorithm may do better.",
    "rest": "The algorithm has come to rest, so more iterations would change nothing.",
    "interrupt": "It was interrupted.",
    "goal": "What is left is rounding error.",
}


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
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
        fixed: The number of information sets that were fixed. The exploitability and the bounds
            then count only what players could gain at the others.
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
    history: list[Measurement]
    notes: list[str]
    profile: Profile
    mixtures: tuple[Floats, ...] | None  # in the normal form
    values: tuple[float, ...]
    value_bounds: tuple[float, float] | None
    check: str = "none"
    is_filled: bool = True  # off the path of play
    fixed: int = 0

    @property
    def nash_conv(self) -> float:
        """The sum of what the players could gain, each by changing alone."""
        return self.exploitability * len(self.shape)

    @property
    def sequence_form(self) -> SequenceForm:
        return self.profile.form

    @property
    def behaviour(self) -> Floats:
        return self.profile.behaviour

    @functools.cached_property
    def strategies(self) -> tuple[Floats, ...]:
        return self.mixtures or self.sequence_form.strategies_of(self.behaviour)

    @functools.cached_property
    def filled(self) -> Profile:
        """The policy's. Filling costs several iterations, so it waits until someone looks."""
        return self.profile if self.is_filled else self.profile.filled()

    @property
    def filled_behaviour(self) -> Floats:
        return self.filled.behaviour

    @functools.cached_property
    def policy(self) -> "GamePolicy":
        """The strategies as an OpenSpiel `TabularPolicy`."""
        return self.filled.policy()

    def save_policy(self, path: PathLike) -> None:
        """Writes the policy for `load_policy`, as JSON, CSV or .npz by the path's suffix."""
        facts = {name: getattr(self, name) for name in ("algorithm", "value", "exploitability")}
        save_policy(self.filled, path, **facts)

    def report(self, **options: str) -> str:
        """What the command `solve` prints. In poker, `line` and `hand` are as its flags.

        >>> import rm_openspiel as rm
        >>> print(rm.solve([[1, -1], [-1, 1]]).report().splitlines()[-1])
          column 1 0.5000, column 2 0.5000
        """
        report = report_on(self.sequence_form, options)
        facts = facts_of(self, report, switch="verify=True")
        return "\n".join([*fact_lines(facts), *report.lines(self.filled)])

    def plot(self, figure: str = "iterations", **options: str) -> "Figure":
        """A matplotlib figure of the exploitability against "iterations" or "seconds".

        In poker, `plot("grid", line="check")` draws a decision by class of hand.

        >>> import rm_openspiel as rm
        >>> rm.solve("kuhn_poker").plot().axes[0].get_title()
        'Last iterate'
        """
        from rm_openspiel.drawing import plots  # It loads matplotlib.

        form = self.sequence_form
        if options or any(figure in family.figure_flags for family in FAMILIES):
            return report_on(form, {figure: figure, **options}).figure(figure, self.filled)
        floor = min(FLOOR * form.scale.spread, self.target or math.inf)
        curve = self.algorithm.split()[0], self.algorithm, self.history[1:] or self.history
        drawn = plots.draw(form.title, [curve], figure, floor)
        if self.iterate not in ("last", "average"):
            end = self.seconds if figure == "seconds" else self.iterations
            plots.mark_finish(drawn, (end, max(self.exploitability, floor)), self.iterate)
        return drawn

    def __repr__(self) -> str:
        values = ", ".join(f"{value + 0.0:.6g}" for value in self.values)
        value = (
            f"value {value_text(*self.value_bounds, 6)}"
            if self.value_bounds
            else f"values {values}"
        )
        return (
            f"<Result of {printable(self.game, NAME_WIDTH)}: {value}, exploitability "
            f"{self.exploitability:.2g}{' in free decisions' * bool(self.fixed)}, "
            f"{'not ' * (not self.converged)}converged{_mixtures_text(self)}>"
        )

    def _repr_html_(self) -> str:
        report = report_on(self.sequence_form, {})
        facts = markup.facts(facts_of(self, report, switch="verify=True"))
        return facts + report.html(self.filled) + markup.paragraphs(self.notes)

    def __setstate__(self, attributes: dict[str, Any]) -> None:
        vars(self).update(vars(saved_result(**attributes)))  # Only the first release calls this.

    def __reduce__(self) -> Pickled:
        record = fields_of(self)
        stored, record["strategies"] = record.pop("profile").stored(), record.pop("mixtures")
        return pickled("result", sequence_form=self.sequence_form, **record, **stored)


def _mixtures_text(result: Result) -> str:
    """In a game where each player has one decision, the strategies, if they are short."""
    form, profile = result.sequence_form, result.profile
    if form.information_sets != form.players or max(result.shape) > _SHOWN_STRATEGIES:
        return ""
    decisions = (at for player in range(form.players) for at in form.index.decisions(player))
    mixtures = (profile.behaviour[at.sequences].round(4).tolist() for at in decisions)
    return f", strategies {' and '.join(map(str, mixtures))}"


@builds("result")
def _unpickled(sequence_form: SequenceForm, strategies: Any, **fields: Any) -> Result:
    profile = restored_profile(sequence_form, fields)
    return Result(profile=profile, mixtures=strategies, **fields)


def make_result(
    solver: Solver,
    outcome: Outcome,
    verify: bool | None,
    workers: int | None = None,
    announce: Callable[[Result], None] | None = None,
) -> Result:
    """If OpenSpiel's check will take a while, `announce` first hears the result without it."""
    whole, (profile, mixtures) = solver.form.sequence_form, solver.engine.answer(outcome.best)
    if checks := is_checked(whole, verify) and not whole.fixed_sets:
        profile = profile.filled()  # OpenSpiel must see the policy that the user gets.
    note = _UNCHECKED if verify and not checks else ""
    scored = Score(outcome.best.exploitability, "internal", profile.accuracy(), note)
    profile, is_filled = whole.completed(profile), checks or bool(whole.fixed_sets)
    result = functools.partial(_result, solver, outcome, profile, mixtures, is_filled)
    if checks:
        if announce and whole.walk_cost > QUICK_HISTORIES:
            announce(result(scored))
        scored = checked(profile, scored, workers)
    return result(scored)


def _result(
    solver: Solver,
    outcome: Outcome,
    profile: Profile,
    mixtures: Any,
    is_filled: bool,
    scored: Score,
) -> Result:
    form, best, whole = solver.form, outcome.best, solver.form.sequence_form
    total = whole.scale.total
    others = profile.earnings().values[1:] if total is None else (total - best.value,)
    reached = best.exploitability <= outcome.target and resolves(scored.accuracy, outcome.target)
    return Result(
        game=whole.handle.name,
        algorithm=solver.algorithm,
        form=form.kind,
        shape=whole.unfixed.shape if whole.fixed_sets else form.shape,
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
        history=outcome.history,
        notes=list(_notes(solver, outcome, scored)),
        profile=profile,
        mixtures=mixtures,
        is_filled=is_filled,
        fixed=whole.fixed_sets,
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
