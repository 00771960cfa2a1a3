"""`algorithm="auto"`: regret matching on a reduced game, which an exact method may finish.

Between iterations it forgets outliers, keeps to the support, and tries a finish. When it does so
depends on sizes and on the iterates alone, never on the clock, so that runs repeat exactly.
"""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np

from rm_openspiel import clock
from rm_openspiel.algorithms.discounted import DCFR, DCFR_PLUS
from rm_openspiel.algorithms.engine import Engine
from rm_openspiel.algorithms.matching import Matching
from rm_openspiel.algorithms.restarted import RESTARTED_RM_PLUS, RestartedRMPlusSolver
from rm_openspiel.arrays import Arrays, Floats, Header, require
from rm_openspiel.conversion import to_form, to_sequence_form
from rm_openspiel.errors import GameError
from rm_openspiel.forms.accuracy import ordinary_deviation
from rm_openspiel.forms.form import Form, Iterate
from rm_openspiel.forms.outliers import SWAMPED
from rm_openspiel.forms.payoffs import Progress
from rm_openspiel.forms.reductions.merging import Lift
from rm_openspiel.forms.reductions.reduction import Reduction
from rm_openspiel.forms.reductions.support import RestrictedGame, support_of
from rm_openspiel.forms.strategies import behaviour_of, plan_of
from rm_openspiel.games.normal_form import NormalForm
from rm_openspiel.kernels.problem import evaluate
from rm_openspiel.solving.goal import Goal

# In a tree, the first regrets are too large to be outgrown soon, and a long average lags behind.
_TREE_RULE = {"alpha": 1.0, "last_discount": 30.0, "restart_ratio": 0.4, "longest_average": 0.2}
_NAMESAKES = {"dcfr": DCFR, "dcfr+": DCFR_PLUS, "rs-rm+": RESTARTED_RM_PLUS}
_EXACT = 1e-13  # of the range in play
_FIRST_FINISH = 300  # iterations
_FIRST_RESTRICTION = 2e7  # multiply-adds; a shorter run would not repay it
_SHORTEST_RESTRICTION = 60  # iterations
_SHRUNK = 0.8  # A game is restricted, or restricted further, only if that leaves under this share.
_KEPT = 1e-3  # the share of the payoffs in play that an outlier's regrets shrink to


class Schedule(NamedTuple):
    attempts: int = 0  # at a finish
    last_attempt: int = 0  # its iteration
    next_look: int = 1  # the iteration at which outliers are next looked for
    next_restriction: int = 50  # and that at which the support is
    saved: int = 0  # the work that keeping to the support has saved, in whole iterations
    put_off: int = 0  # the iteration before which a finish would not be worth its cost


class AutoEngine(Engine):
    rule: Matching
    schedule = Schedule()
    _reduction: Reduction | None = None
    _restricted: RestrictedGame | None = None

    def rule_in_pieces(self) -> Matching | None:
        if self.whole.pieces is None:
            return None
        return self.rule.configured(
            {"restart_ratio": 0.0, **(self.whole.sequence_form.rule or {})}, None
        )

    # Reducing.

    def start(self, behaviour: Floats | None) -> None:
        self._iterate_on(self.whole.reduction if behaviour is None else None)
        game = self.form.sequence_form
        # A family's rule is for a few digits. With a finish to come, restarts are better.
        rule = _TREE_RULE if self.form.sparse_game else None if game.payoffs.finish else game.rule
        self.configure({"restart_ratio": 0.0, **rule} if rule else {}, None)
        super().start(behaviour)

    def lifted(self, behaviour: Floats) -> Floats:
        return self._reduction.lift(behaviour) if self._reduction else behaviour

    def confirmed(self, iterate: Iterate) -> Iterate:
        if not self._reduction:
            return iterate
        return self.whole.measured(self.lifted(iterate.behaviour), iterate.kind)

    def regrets(self) -> Floats:
        if self._reduction:
            raise GameError(
                "auto iterates on a smaller game, whose regrets belong to no information state. "
                "Name an algorithm to have them."
            )
        return super().regrets()

    def _iterate_on(self, reduction: Reduction | None) -> None:
        self._reduction, self._restricted = reduction, None
        self.form = reduction.form if reduction else self.whole

    # Iterating. Only a driver's calls keep to the support.

    def run(self, iterations: int) -> None:
        self._restricted = None
        super().run(iterations)

    def trace(self, iterations: int) -> Floats:
        self._restricted = None
        return super().trace(iterations)

    def advance(self, iterations: int, enough: float = -1.0) -> bool:
        if self._restricted:
            self._restricted.run(self.rule.run, self.state, iterations)
            return False
        rule = self.rule._replace(enough=enough / self.form.scale.unit)
        with self.form.problem.threaded(iterations):
            return rule.run(self.form.problem, self.state, iterations)

    def assist(self, deadline: float) -> None:
        now, schedule = self.iteration, self.schedule
        if now >= schedule.next_look:
            self._forget_outliers()
        work = now * self.form.problem.iteration_work
        if now >= schedule.next_restriction and work >= _FIRST_RESTRICTION:
            self._restrict()
        if now >= max(_FIRST_FINISH, 2 * schedule.last_attempt, schedule.put_off):
            self._try_finish(deadline)

    def _forget_outliers(self) -> None:
        """Shrinks regrets that an outlying payoff left, beside which nothing else would count."""
        game, state = self.form.sequence_form, self.state
        if (uneven := game.payoffs.uneven) is None:
            return
        self.schedule = self.schedule._replace(next_look=self.iteration * 5 // 4)
        plan = plan_of(game.treeplexes, self.form.to_sequences(state.behaviour))
        deviations = uneven.deviations(game.treeplexes, plan, ordinary_deviation(game))
        if state.weights.max() <= SWAMPED * min(deviations):
            return
        gap = self.form.measured(state.behaviour, "last").exploitability / game.scale.unit
        sizes = [treeplex.stop - treeplex.start for treeplex in self.form.treeplexes]
        scales = np.repeat(np.maximum(deviations, gap), sizes)
        if (state.weights > SWAMPED * scales).any():
            state.weights[:] = _KEPT * scales * state.behaviour
            state.plan_sum[:], state.counters["averaged"] = 0.0, 0
            state.counters["restart_level"] = np.finfo(float).max

    def _restrict(self) -> None:
        """Looks again after a tenth more iterations; if nothing is gained, after twice as many."""
        if (game := self.form.sparse_game) is None:
            return
        # Another thread on this form may overwrite its scratch array once the kernel returns.
        problem = self.form.problem._replace(spare_utility=np.zeros_like(self.state.plan))
        gap, _ = evaluate(problem, self.average())  # It leaves the values of best play.
        kept, old = (
            support_of(game.treeplexes, self.state, problem.spare_utility, gap),
            self._restricted,
        )
        if not old or (kept > old.kept).any() or kept.sum() < _SHRUNK * old.kept.sum():
            old = RestrictedGame(game, kept)
        self._restricted, share = (old, old.share) if old.share <= _SHRUNK else (None, 1.0)
        period = max(_SHORTEST_RESTRICTION, self.iteration // 10 if share < 1 else self.iteration)
        saved = self.schedule.saved + int((1 - share) * period)
        self.schedule = self.schedule._replace(
            next_restriction=self.iteration + period, saved=saved
        )

    # Finishing.

    def solve_outright(self, target_for: Callable[[Iterate], float], deadline: float) -> bool:
        """An answer that falls short is dropped, since it would mislead the later finishes."""
        game, state = self.form.sequence_form, self.state
        if np.count_nonzero(state.weights):  # A warm start asks for an equilibrium near it.
            return False
        if not (found := game.payoffs.outright(game.treeplexes, deadline)):
            return False
        iterate = self.form.measured(*found)
        if not iterate.exploitability <= target_for(iterate):
            return False
        self.best, state.behaviour[:], state.plan[:] = iterate, iterate.behaviour, iterate.behaviour
        return True

    def _try_finish(self, deadline: float) -> None:
        """Tries one once iterating has cost as much as it would."""
        game, now, schedule = self.form.sequence_form, self.iteration, self.schedule
        if not (choose := game.payoffs.finish) or self._is_exact():
            return
        last, average = self.measure()
        latest = min(last, average, key=lambda iterate: iterate.exploitability).behaviour
        guesses = (
            self.best_of(last, average).behaviour,
            latest,
            (last.behaviour + average.behaviour) / 2,
        )
        best, latest, blend = map(self.form.to_sequences, guesses)
        progress = Progress(best, latest, blend, schedule.attempts, ordinary_deviation(game))
        finish = choose(game.treeplexes, progress)
        # Measuring and restricting use up half of the work that keeping to the support saves.
        if (short := finish.cost - (now - schedule.saved // 2)) > 0:
            self.schedule = schedule._replace(put_off=now + min(int(short), now // 2))
            return
        found = None
        for found in finish.solutions(now, deadline):
            if found is not None:
                self.best = self.best_of(
                    self.form.measured(self.form.from_sequences(found), finish.kind)
                )
            if self._is_exact():
                break
        # An attempt that the clock cut short is made again when the run is resumed.
        if found is not None or clock.now() < deadline:
            self.schedule = schedule._replace(attempts=schedule.attempts + 1, last_attempt=now)

    def _is_exact(self) -> bool:
        return self.best is not None and Goal(self, None, _EXACT).is_settled_by(self.best)

    # Saving.

    def pack(self) -> tuple[Header, Arrays]:
        header, arrays = super().pack()
        return header | {"schedule": self.schedule._asdict()}, arrays

    def unpack(self, header: Header, arrays: Arrays) -> None:
        self.schedule = Schedule(**{name: int(n) for name, n in header["schedule"].items()})
        super().unpack(header, arrays)

    def _stored(self, vectors: Arrays) -> Arrays:
        vectors |= {"support": self._restricted.kept} if self._restricted else {}
        if self._reduction:
            return self._reduction.stored(self.whole.sequence_form, vectors)
        return super()._stored(vectors)

    def _restored(self, arrays: Arrays) -> Arrays:
        stored = {n: a for n, a in arrays.items() if n.startswith(("state_", "best", "support"))}
        if "lift_sources" in arrays:
            vectors = self._from_reduced(
                stored, Lift(arrays["lift_sources"], arrays["lift_shares"])
            )
        else:
            self._iterate_on(None)
            vectors = {name: self.whole.restored(vector) for name, vector in stored.items()}
        if "support" in vectors and (game := self.form.sparse_game):
            require(
                vectors["support"].shape == vectors["state_plan"].shape == (sum(game.shape),),
                "support",
            )
            self._restricted = RestrictedGame(game, vectors["support"] > 0)
        return vectors

    def _from_reduced(self, stored: Arrays, lift: Lift) -> Arrays:
        """If this release reduces the game otherwise, the run goes on in the whole game."""
        whole, reduction = self.whole.sequence_form, self.whole.reduction
        if reduction and (vectors := reduction.restored(whole, stored, lift)):
            self._iterate_on(reduction)
            return vectors
        self._iterate_on(None)

        def played(name: str) -> Floats:
            return behaviour_of(whole.treeplexes, whole.restored(lift(stored[name])))

        vectors = {name: np.zeros(sum(whole.shape)) for name in stored if name.startswith("state_")}
        vectors["state_weights"] = whole.restored(lift(stored["state_weights"]))
        vectors["state_behaviour"] = played("state_behaviour")
        vectors["state_plan"] = plan_of(whole.treeplexes, vectors["state_behaviour"])
        average = plan_of(whole.treeplexes, played("state_plan_sum"))
        vectors["state_plan_sum"] = stored["state_plan_sum"][-1] * average
        return vectors | ({"best": played("best")} if "best" in stored else {})


class AutoSolver(RestartedRMPlusSolver):
    """`rs-rm+` on the game's reduction; or, where a few digits are all to expect, discounting."""

    _engine_class = AutoEngine

    @classmethod
    def catalogue_name(cls) -> str:
        return "auto"

    @property
    def algorithm(self) -> str:  # type: ignore[override]
        return _name_of(cast(Matching, self.engine.rule))

    @classmethod
    def _form_for(cls, game: Any, form: str) -> Form:
        if form == "auto" and not isinstance(game, NormalForm):
            game = to_sequence_form(game)
            # No regret of a pure strategy would find such outliers.
            if game.pieces or game.payoffs.hides_outliers:
                return game
        return to_form(game, form)


@functools.cache
def _name_of(rule: Matching) -> str:
    """The nearest named algorithm, and in brackets where the rule departs from it."""
    departures = {
        name: {key: value for key, value in rule.settings.items() if value != getattr(named, key)}
        for name, named in _NAMESAKES.items()
    }
    nearest = min(departures, key=lambda name: len(departures[name]))
    text = ", ".join(f"{name}={value:g}" for name, value in departures[nearest].items())
    return f"{nearest} ({text.replace('average_power', 'gamma')})" if text else nearest
