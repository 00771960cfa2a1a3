"""What `solve` returns."""

import dataclasses
import functools
import math
from typing import TYPE_CHECKING

from rm_openspiel.adapters.normal_form import Form
from rm_openspiel.arrays import Floats
from rm_openspiel.formats.files import PathLike
from rm_openspiel.forms.iterate import Iterate
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.pickling import by_fields
from rm_openspiel.policies.making import policy_of
from rm_openspiel.scoring.checks import Score, score
from rm_openspiel.solvers.auto import AutoSolver
from rm_openspiel.solvers.driver import Measurement, Outcome
from rm_openspiel.solvers.goal import resolves
from rm_openspiel.solvers.solver import Solver
from rm_openspiel.storage.policies import save_policy

if TYPE_CHECKING:
    from rm_openspiel.policies.tabular import GamePolicy

_OUTLYING = 100  # times the range in play


@by_fields("result")
@dataclasses.dataclass(frozen=True, eq=False)
class Result:
    """The best strategy pair of a run.

    Attributes:
        algorithm: The algorithm that ran; never "auto".
        form: "normal" or "sequence".
        shape: Each player's number of pure strategies, or of sequences.
        value: Player 0's expected payoff.
        value_bounds: The interval that must hold the game's value, by both best responses.
        exploitability: NashConv / 2, which is half the duality gap.
        evaluator: Whose figure that is: "openspiel" or "internal".
        iterate: "last" or "average"; "linear program" or "linear system" if one finished it.
        converged: Whether the target was reached, and no check contradicts that.
        iterations: The iterations run.
        seconds: The time to iterate, without the walk, compilation and verification.
        strategies: Mixed strategies, or in the sequence form realisation plans.
        history: The measurements made on the way.
        notes: Anything that the figures need by way of explanation.
    """

    game: str
    algorithm: str
    form: str
    shape: tuple[int, int]
    value: float
    exploitability: float
    evaluator: str
    iterate: str
    converged: bool
    target: float
    iterations: int
    seconds: float
    strategies: tuple[Floats, Floats] = dataclasses.field(repr=False)
    history: list[Measurement] = dataclasses.field(repr=False)
    notes: list[str]
    sequence_form: SequenceForm = dataclasses.field(repr=False)
    behaviour: Floats = dataclasses.field(repr=False)  # in `sequence_form`
    value_bounds: tuple[float, float] = (-math.inf, math.inf)

    @functools.cached_property
    def policy(self) -> "GamePolicy":
        """The strategies as an OpenSpiel `TabularPolicy`."""
        return policy_of(self.sequence_form, self.behaviour)

    def save_policy(self, path: PathLike) -> None:
        """Writes the policy for `load_policy`, as JSON or CSV by the path's suffix."""
        facts = {name: getattr(self, name) for name in ("algorithm", "value", "exploitability")}
        save_policy(self.sequence_form, self.behaviour, path, **facts)


def score_iterate(
    form: Form, iterate: Iterate, verify: bool | None, workers: int | None = None
) -> Score:
    behaviour = form.to_tree(iterate.behaviour)
    return score(form.sequence_form, behaviour, iterate.exploitability, verify, workers)


def make_result(
    solver: Solver, outcome: Outcome, verify: bool | None, workers: int | None = None
) -> Result:
    form, best = solver.form, outcome.best
    scored = score_iterate(form, best, verify, workers)
    reached, resolved = (
        best.exploitability <= outcome.target,
        resolves(scored.accuracy, outcome.target),
    )
    notes = [scored.note] if scored.note else []
    if not resolved:
        notes.append(
            f"Float64 cannot confirm the target {outcome.target:.3g}: the payoffs in play are so "
            "large beside their differences that rounding may reach "
            f"{scored.accuracy.rounding:.1g}. Subtract their common part, or make outlying "
            "payoffs smaller."
        )
    elif not reached and scored.accuracy.in_play * _OUTLYING < form.scale.spread:
        notes.append(
            f"The payoffs span {form.scale.spread:.3g}, but those in play only about "
            f"{scored.accuracy.in_play:.1g}. Such outliers slow regret matching down; make them "
            "smaller" + ("." if isinstance(solver, AutoSolver) else ", or use the algorithm auto.")
        )
    if not reached and not form.sequence_form.perfect_recall:
        notes.append(
            "This game has information sets that forget the player's own earlier moves or "
            "observations. The exploitability is an upper bound, set by opponents who do "
            "remember; where memory matters it cannot reach zero, and the value may be off by "
            "twice as much."
        )
    return Result(
        game=form.sequence_form.handle.name,
        algorithm=solver.algorithm,
        form=form.kind,
        shape=form.shape,
        value=best.value,
        value_bounds=scored.accuracy.value_bounds,
        exploitability=scored.exploitability,
        evaluator=scored.evaluator,
        iterate=best.kind,
        converged=bool(reached and resolved and not scored.disputed),
        target=outcome.target,
        iterations=solver.iteration,
        seconds=outcome.seconds,
        strategies=form.strategies_of(best.behaviour),
        history=outcome.history,
        notes=notes,
        sequence_form=form.sequence_form,
        behaviour=form.to_tree(best.behaviour),
    )
