"""Regret matching on a game's pieces, of which only the regrets and the average persist."""

import contextlib
import math
from typing import Any, Self

import numpy as np

from rm_openspiel.algorithms.engine import Engine
from rm_openspiel.algorithms.interrupts import held_signals
from rm_openspiel.algorithms.matching import Matching
from rm_openspiel.algorithms.timetable import forecast
from rm_openspiel.arrays import Arrays, Floats, Header, require
from rm_openspiel.forms.form import Form, Iterate
from rm_openspiel.forms.profile import Profile
from rm_openspiel.forms.sites import HERE
from rm_openspiel.kernels.regret_matching import factors_of
from rm_openspiel.kernels.threads import thread_pool
from rm_openspiel.policies.piecewise import PiecewiseProfile, checked_weights

_SINGLE_PRECISION = 5_000  # iterations. By then, float32's rounding begins to slow the run.
_MOST_IN_DOUBLE = 50_000_000  # sequences. A larger game keeps its memory, and float32.


class PieceEngine(Engine):
    """An iterate's `behaviour` is a `PiecewiseProfile` on the run's own arrays.

    It is therefore good only until the next iteration, unless `profile` has handed it out.
    """

    rule: Matching
    in_pieces = True

    def __init__(self, form: Form, rule: Matching) -> None:
        super().__init__(form, rule)
        self._game, self._pieces = form.sequence_form.unfixed, form.cut()
        self._iteration = self._due = 0
        self._vectors: Arrays = {}
        self._is_lent = False  # whether someone else holds the arrays
        self._traced: Iterate | None = None  # the best that `trace` saw, on an array of its own

    def start(self, behaviour: Floats | None) -> None:
        self._require_room(4)
        self._vectors = {name: self._pieces.first_weights() for name in self._names}

    def _require_room(self, itemsize: int) -> None:
        pieces, what = self._pieces, f"A run on {self._game.handle.name}"
        pieces.site.require_room(pieces.tasks, what, itemsize * len(self._names), self._game.advice)

    def __copy__(self) -> Self:
        self._is_lent = True
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    @property
    def _names(self) -> tuple[str, ...]:
        """Without a prediction, the play is in proportion to the regrets."""
        return ("play", "regrets", "average")[not self.rule.prediction :]

    # Iterating.

    @property
    def iteration(self) -> int:
        return self._iteration

    @property
    def iteration_work(self) -> int:
        return self._pieces.work

    @property
    def batch_size(self) -> int:
        return 1

    def threaded(self, iterations: int = 1) -> contextlib.AbstractContextManager[None]:
        return thread_pool(self._pieces.work * (self._pieces.site is HERE), iterations)

    def run(self, iterations: int) -> None:
        with self.threaded(iterations):
            for _ in range(iterations):
                self._iterate()

    def _iterate(self) -> None:
        now, held = self._iteration + 1, self._vectors
        self.best, precision = self._traced, held["regrets"].dtype
        if now == _SINGLE_PRECISION and self._pieces.tasks.size <= _MOST_IN_DOUBLE:
            precision = np.dtype(np.float64)
        if self._is_lent or precision != held["regrets"].dtype:
            held = self._vectors = {name: array.astype(precision) for name, array in held.items()}
            self._is_lent = False
        vectors = held[self._names[0]], held["regrets"], held["average"]
        factors, decay = factors_of(self.rule, now), (1 - 1 / now) ** self.rule.average_power
        with held_signals():  # Half an iteration could not be resumed.
            for player in range(2):
                self._pieces.update(player, vectors, factors, decay)
            self._iteration = now

    def trace(self, iterations: int) -> Floats:
        trace = np.empty(iterations)
        for done in range(iterations):
            self.run(1)
            last = self._measured(self.last(), "last")
            trace[done] = last.exploitability
            if not self._traced or last.exploitability < self._traced.exploitability:
                kept = self._holding((weights := last.behaviour.weights).astype(weights.dtype))
                self.best = self._traced = last._replace(behaviour=kept)
        return trace

    # Measuring.

    def last(self) -> Any:
        return self._holding(self._vectors[self._names[0]])

    def average(self) -> Any:
        return self._holding(self._vectors["average"])

    def measure(self) -> tuple[Iterate, Iterate]:
        with self.threaded(2):
            last = self._measured(self.last(), "last")
            if not self._iteration:
                return last, last._replace(kind="average")
            return last, self._measured(self.average(), "average")

    def measurement_due(self, due: int, target: float, is_taken: bool = False) -> int:
        """It follows from the last measurement, and so is part of the run's state."""
        if is_taken and self.best:
            self._due = forecast(self._iteration, self.best, target)
        return max(self._due, self._iteration)

    def profile(self, behaviour: Any) -> Profile:
        self._is_lent = True
        return behaviour

    def strategies(self, behaviour: Any) -> tuple[Floats, ...]:
        return self._game.strategies_of(behaviour.behaviour)

    def confirmed(self, iterate: Iterate) -> Iterate:
        return iterate._replace(value=iterate.behaviour.value)

    def answer(self, confirmed: Iterate) -> tuple[Profile, tuple[Floats, ...] | None]:
        self._is_lent = True
        return confirmed.behaviour.fetched(), None

    def regrets(self) -> Floats:
        game = self._game
        game.require_table()
        regrets = self._pieces.lifted(self._vectors["regrets"], game.index, sum(game.shape), True)
        return self.whole.by_action(regrets)

    def _holding(self, weights: Floats) -> PiecewiseProfile:
        return PiecewiseProfile(self._game, self._pieces, weights)

    def _measured(self, profile: PiecewiseProfile, kind: str) -> Iterate:
        """The value costs another pass, which waits until the iterate is `confirmed`."""
        return Iterate(profile, max(sum(profile.best_values) / 2, 0.0), math.nan, kind)

    # Saving.

    def pack(self) -> tuple[Header, Arrays]:
        header = {
            "form": self.whole.kind,
            "step_size": None,
            "settings": self.rule.settings,
            "pieces": {"iteration": self._iteration, "due": self._due},
        }
        traced = {"best": self._traced.behaviour.weights} if self._traced else {}
        return header, self._vectors | traced

    def unpack(self, header: Header, arrays: Arrays) -> None:
        self.configure(header["settings"], None)
        self._iteration, self._due = (int(header["pieces"][name]) for name in ("iteration", "due"))
        pieces, self._vectors = self._pieces, {}
        saved = {name: checked_weights(pieces, arrays[name]) for name in self._names}
        require(len({array.dtype for array in saved.values()}) == 1, "type")
        self._require_room(saved["regrets"].itemsize)
        self._vectors = {n: pieces.site.placed(pieces.tasks, array) for n, array in saved.items()}
        require(self._iteration >= 0, "iteration")
        if "best" in arrays:
            kept = self._holding(
                pieces.site.placed(pieces.tasks, checked_weights(pieces, arrays["best"]))
            )
            self.best = self._traced = self._measured(kept, "last")
