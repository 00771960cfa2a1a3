"""The sequence-form linear program, restricted to the sequences that a player seems to need.

Each player is solved against the whole opponent, so the answer is exact whenever the kept
sequences include an equilibrium strategy.
"""

import importlib
from collections.abc import Iterator
from typing import Any

import numpy as np
import scipy.sparse

from rm_openspiel import clock
from rm_openspiel.arrays import Floats
from rm_openspiel.executors import map_threaded
from rm_openspiel.forms.payoffs import Finish, Progress
from rm_openspiel.forms.strategies import (
    behaviour_of,
    blocks_of,
    plan_of,
    pool_ties,
    uniform_behaviour,
)
from rm_openspiel.kernels.treeplexes import Treeplex, Treeplexes

_TOLERANCE = 1e-10  # HiGHS's default, 1e-7, would cost digits.
# A linear program over all sequences takes about as long as this many iterations, and a restricted
# one in proportion. But it needs about a pivot for each sequence, which costs about an iteration.
_PROGRAM_ITERATIONS = 4_000
_PIVOTS_PER_SEQUENCE = 0.3  # for each of the two programs
_PIVOTS_PER_ITERATION = 2  # at most
# Successive attempts keep actions above these shares of uniform play, and finally all.
_THRESHOLDS = (1e-3, 1e-6, -1.0)


def finish(treeplexes: Treeplexes, progress: Progress, matrices: Iterator[Any]) -> Finish:
    threshold = _THRESHOLDS[min(progress.attempts, len(_THRESHOLDS) - 1)]
    kept = likely_sequences(treeplexes, progress.blend, threshold)

    def solutions(iterations: int, deadline: float) -> Iterator[Floats | None]:
        with clock.stopped():
            importlib.import_module("scipy.optimize")
        for matrix in matrices:
            yield solve_restricted(
                treeplexes, matrix, kept, _PIVOTS_PER_ITERATION * iterations, deadline
            )

    cost = max(_PROGRAM_ITERATIONS * kept.mean(), _PIVOTS_PER_SEQUENCE * kept.sum())
    return Finish("linear program", cost, solutions)


def likely_sequences(treeplexes: Treeplexes, behaviour: Floats, threshold: float) -> Any:
    """Marks the sequences whose every action has more than `threshold` of an even share."""
    likely = behaviour > threshold * uniform_behaviour(treeplexes)
    return plan_of(treeplexes, likely.astype(float)) > 0


def solve_restricted(
    treeplexes: Treeplexes, matrix: Any, kept: Any, max_pivots: int, deadline: float
) -> Floats | None:
    """Both players' best behaviours within `kept`; None if HiGHS stops short."""
    payoffs = scipy.sparse.csr_array(matrix, copy=True)
    # A matrix game has no entries for the empty sequences.
    payoffs.resize([treeplex.stop - treeplex.start for treeplex in treeplexes])
    flows = [flow_matrix(treeplex) for treeplex in treeplexes]
    rows = [np.flatnonzero(kept[treeplex.start : treeplex.stop]) for treeplex in treeplexes]
    problems = []
    for player, own_payoffs in enumerate([payoffs, -payoffs.T.tocsr()]):
        reachable = own_payoffs[rows[player]]
        columns, sets = _parts_that_matter(treeplexes[1 - player], reachable)
        own = flows[player][:, rows[player]]
        own = own[np.diff(own.indptr) > 0]
        problems.append((reachable[:, columns], own, flows[1 - player][sets][:, columns]))

    options = {"maxiter": max_pivots, "time_limit": max(deadline - clock.now(), 0)}
    options |= {
        "primal_feasibility_tolerance": _TOLERANCE,
        "dual_feasibility_tolerance": _TOLERANCE,
    }
    solutions = map_threaded(lambda parts: maximin(*parts, "highs-ds", options), problems)
    plan = np.zeros(len(kept))
    for treeplex, own_rows, solution in zip(treeplexes, rows, solutions, strict=True):
        if not solution.success:
            return None
        plan[treeplex.start + own_rows] = np.maximum(solution.x[: len(own_rows)], 0.0)
    pool_ties(treeplexes, plan)
    return behaviour_of(treeplexes, plan)


def maximin(payoffs: Any, own: Any, opponent: Any, method: str, options: dict[str, Any]) -> Any:
    """Maximises `q[0]` subject to `Fᵀq ≤ Sᵀx`, `Ex = (1, 0, …)` and `x ≥ 0`, over `(x, q)`.

    `S` is `payoffs`; `E` and `F` are the flow matrices `own` and `opponent`. The duals of
    the inequalities are the opponent's plan, negated.
    """
    from scipy.optimize import linprog  # Slow to import, and most runs never get here.

    (sequences, columns), sets = payoffs.shape, opponent.shape[0]
    objective, bounds = np.zeros(sequences + sets), np.full((sequences + sets, 2), np.inf)
    objective[sequences] = -1.0
    bounds[:sequences, 0], bounds[sequences:, 0] = 0.0, -np.inf
    return linprog(
        objective,
        A_ub=scipy.sparse.hstack([-payoffs.T, opponent.T]),
        b_ub=np.zeros(columns),
        A_eq=scipy.sparse.hstack([own, scipy.sparse.coo_array((own.shape[0], sets))]),
        b_eq=np.arange(own.shape[0]) == 0,
        bounds=bounds,
        method=method,
        options=options,
    )


def flow_matrix(treeplex: Treeplex) -> Any:
    """Row 0 picks the empty sequence; each other row is a set's actions less its parent."""
    sequences, sets = treeplex.stop - treeplex.start, len(treeplex.parents)
    owners = [
        np.tile(first + np.arange(count), actions) for _, first, count, actions in treeplex.blocks
    ]
    rows = np.concatenate([*owners, [-1], np.arange(sets)]) + 1
    columns = np.concatenate(
        [np.arange(sequences), treeplex.parents.astype(np.int64) - treeplex.start]
    )
    signs = np.repeat([1.0, -1.0], [sequences, sets])
    return scipy.sparse.csr_array((signs, (rows, columns)), shape=(sets + 1, sequences))


def _parts_that_matter(treeplex: Treeplex, payoffs: Any) -> tuple[Any, Any]:
    """Marks the opponent's sequences, and rows of its flow matrix, that lead to a payoff."""
    pays = np.zeros(treeplex.stop, bool)
    pays[treeplex.start + payoffs.indices] = True
    columns, sets = np.ones(treeplex.stop, bool), [np.ones(1, bool)]
    for sequences, parents in blocks_of(treeplex):
        sets.append(matters := np.asarray(pays[sequences].any(axis=0)))
        columns[sequences] = matters
        pays[parents[matters]] = True
    return columns[treeplex.start :], np.concatenate(sets)
