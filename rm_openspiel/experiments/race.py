"""One timed run of one algorithm."""

import dataclasses
import math
import traceback

from rm_openspiel import clock
from rm_openspiel.algorithms.engine import StepSize
from rm_openspiel.errors import GameError
from rm_openspiel.experiments.contestants import BASELINES, Contestant, enter
from rm_openspiel.experiments.sweeps import Record
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.policies.verification import score
from rm_openspiel.solving.catalogue import Method
from rm_openspiel.solving.goal import FLOOR


@dataclasses.dataclass(frozen=True)
class Race:
    """A sweep's task. Only iterating is on the clock: set-up is timed apart, measuring not."""

    form: SequenceForm
    algorithm: str
    step_size: StepSize
    iterations: int
    max_seconds: float | None
    method: Method | None = None  # a user's own, of which `algorithm` is only the label

    def settings(self) -> Record | None:
        if self.method:  # Its code may have changed since any saved run.
            return None
        return {
            "task": "race",
            "game": self.form.fingerprint,
            "algorithm": self.algorithm,
            "step_size": self.step_size,
            "iterations": self.iterations,
            "max_seconds": self.max_seconds,
        }

    def __call__(self) -> Record:
        try:
            return self._run()
        except Exception as error:
            if isinstance(error, GameError) or not self.method:
                raise
            reason = " ".join(f"{type(error).__name__}: {error}".split())
            return {"error": reason, "traceback": traceback.format_exc()}

    def _run(self) -> Record:
        algorithm = self.method or self.algorithm
        # Imports and compiling, off the clock. A rule in Python compiles only as it steps.
        enter(algorithm, self.form, self.step_size).warm_up()
        form = dataclasses.replace(self.form)  # A copy without operators, so that all build them.
        started = clock.now()
        contestant = enter(algorithm, form, self.step_size)
        setup = clock.now() - started
        if self.algorithm not in BASELINES:  # OpenSpiel's solvers walk in their constructors.
            setup += form.walk_seconds

        points: list[list[float]] = []
        iteration, seconds, status = 0, 0.0, None
        while status is None:
            stride = min(max(1, iteration // 20), self.iterations - iteration)
            started = clock.now()
            contestant.run(stride, started + (self.max_seconds or math.inf) - seconds)
            seconds += clock.now() - started
            iteration += stride
            figures = contestant.exploitabilities()
            points.append([iteration, seconds, *figures])
            status = self._status(iteration, seconds, figures, contestant)

        ends, verify = contestant.profiles(), form.openspiel_can_walk
        scores = [score(end, ours, verify) for end, ours in zip(ends, figures, strict=True)]
        if dispute := next((s.note for s in scores if s.disputed), None):
            raise GameError(dispute)
        return {
            "floor": FLOOR * min(s.accuracy.in_play for s in scores),
            "form": contestant.form_name,
            "status": status,
            "caveat": contestant.caveat,
            "setup_seconds": setup,
            "last": scores[0].exploitability,
            "average": scores[1].exploitability,
            "evaluator": "internal"
            if any(s.evaluator == "internal" for s in scores)
            else "openspiel",
            "curve": points,
        }

    def _status(
        self, iteration: int, seconds: float, figures: list[float], contestant: Contestant
    ) -> str | None:
        """Why the run ends here, if it does."""
        if not all(map(math.isfinite, figures)):
            raise ArithmeticError(f"diverged at iteration {iteration:,}")
        if (least := min(figures)) <= FLOOR * self.form.scale.spread:
            best = contestant.profiles()[figures.index(least)]
            if least <= FLOOR * best.range_in_play():
                return "solved"
        if iteration >= self.iterations:
            return "iteration limit"
        if self.max_seconds is not None and seconds >= self.max_seconds:
            return "time limit"
        return None
