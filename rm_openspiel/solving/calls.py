"""`solve` and `evaluate`: from a game to an answer in one call."""

import warnings
from collections.abc import Mapping
from typing import Any

from rm_openspiel.algorithms.engine import StepSize
from rm_openspiel.algorithms.precompiling import compiling_ahead
from rm_openspiel.cluster.site import site_at
from rm_openspiel.conversion import to_profile, to_sequence_form
from rm_openspiel.errors import GameWarning
from rm_openspiel.games.fixing import fixed_form
from rm_openspiel.games.normal_form import NormalForm
from rm_openspiel.policies.evaluation import Evaluation, evaluation_of
from rm_openspiel.solving.catalogue import Algorithm, method_of
from rm_openspiel.solving.driver import Budget, Driver
from rm_openspiel.solving.results import Result, make_result


def solve(
    game: Any,
    algorithm: Algorithm = "auto",
    *,
    form: str = "auto",
    target: float | None = None,
    max_iterations: int | None = None,
    max_seconds: float | None = None,
    verify: bool | None = None,
    step_size: StepSize = None,
    initial_policy: Any = None,
    fixed: Mapping[Any, Mapping[Any, Any]] | None = None,
    max_histories: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Result:
    """Runs an algorithm on a game, and returns the best iterate that it measured.

    Only with two players and a constant sum is an equilibrium to be expected.

    Args:
        game: A `pyspiel.Game`, a game string, a path, a payoff matrix, or a form.
        algorithm: An algorithm's name, or "auto" for the fastest that we know. Or a `Solver`
            class, its "module:Class", or a callable from a form to a solver.
        form: "normal", "sequence", or "auto" for the normal form when it is small.
        target: The exploitability to stop at; by default 1e-8 of the range of the payoffs
            in play, and looser in a game that is built without a walk and has no exact finish.
        max_iterations: Stop after this many iterations; by default 100,000, or fewer in a very
            large game if no target or limit is given.
        max_seconds: Stop after iterating for this long.
        verify: Whether OpenSpiel checks the result; by default up to 1,000,000 histories. A game
            too large to walk is compared with OpenSpiel on seeded histories.
        step_size: For methods that take one: a constant, "theory", or None to adapt it.
        initial_policy: An OpenSpiel policy to start from, in place of uniform play.
        fixed: `{information state: {action: probability}}`. Those decisions stay as given, and
            the others are solved around them. In poker a key may be a line, and a probability a
            range.
        max_histories: A larger game is refused.
        workers: The processes that may share the walk. With 1, nothing is forked.
        scheduler: The address of a Dask scheduler, whose workers then share the walk, or hold
            the pieces of a game that has them.

    Raises:
        GameError: For bad input. A missed target is no error, but a `GameWarning`.

    >>> import rm_openspiel as rm
    >>> result = rm.solve("kuhn_poker")
    >>> round(result.value, 6), result.converged
    (-0.055556, True)
    """
    budget = Budget(target, max_iterations, max_seconds)
    method = method_of(algorithm)
    method.check_options(form, step_size)  # Before the walk, which may be long.
    with site_at(scheduler) as site, compiling_ahead(method.compiles_ahead):
        walked = to_sequence_form(
            game, max_histories=max_histories, workers=workers, scheduler=scheduler
        )
        if not isinstance(game, NormalForm) or fixed is not None:
            game = fixed_form(walked.at(site), fixed)
        solver = method(game, form, step_size, initial_policy)
        if walked.pieces:
            site.warn_if_unused()
        outcome = Driver(solver.engine, budget).drive()
        if outcome.interrupted:
            raise KeyboardInterrupt
        result = make_result(solver, outcome, verify, workers)
    for note in result.notes:
        warnings.warn(note, GameWarning, stacklevel=2)
    return result


def evaluate(game: Any, policy: Any = None, *, scheduler: str | None = None) -> Evaluation:
    """Scores a policy without walking the game again.

    Args:
        game: Anything that `solve` takes. Pass a form to score many policies.
        policy: A Python or C++ OpenSpiel policy, a table like `policy.to_dict()`, the path of a
            saved policy, or a `batched_policy`. By default, uniform play. A list gives each
            player one of these, which is asked only about that player.
        scheduler: As in `solve`.

    Raises:
        GameError: If a state's probabilities are missing, negative or NaN, or do not sum to 1.

    >>> import rm_openspiel as rm
    >>> round(rm.evaluate("kuhn_poker").exploitability, 4)
    0.4583
    """
    with site_at(scheduler) as site:
        form = to_sequence_form(game, scheduler=scheduler).at(site)
        evaluation = evaluation_of(to_profile(policy, form))
        if form.pieces:
            site.warn_if_unused()
    return evaluation
