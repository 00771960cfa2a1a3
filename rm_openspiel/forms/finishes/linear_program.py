"""The sequence-form linear program, restricted to the sequences that a player seems to need.

Each player is solved against the whole opponent, so the answer is exact whenever the kept
sequences include an equilibrium strategy.
"""

import time
from typing import Any

import numpy as np
import scipy.sparse

from rm_openspiel.arrays import Floats
from rm_openspiel.executors import map_threaded
from rm_openspiel.forms.layout import behaviour_of, blocks_of, plan_of, pool_ties, uniform_behaviour
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.kernels.trees import Tree

_TOLERANCE = 1e-10  # HiGHS's default, 1e-7, would cost digits.


def likely_sequences(form: SequenceForm, behaviour: Floats, threshold: float) -> Any:
    """Marks the sequences whose every action has more than `threshold` of an even share."""
    uniform = uniform_behaviour(form.trees)
    return plan_of(form.trees, (behaviour > threshold * uniform).astype(float)) > 0


def solve_restricted(
    form: SequenceForm, kept: Any, max_pivots: int, deadline: float
) -> Floats | None:
    """Both players' best behaviours within `kept`; None if HiGHS stops short."""
    payoffs = scipy.sparse.csr_array(form.payoffs, copy=True)
    payoffs.resize(form.shape)  # A matrix has no entries for the empty sequences.
    flows = [flow_matrix(tree) for tree in form.trees]
    rows = [np.flatnonzero(kept[tree.start : tree.stop]) for tree in form.trees]
    problems = []
    for player, own_payoffs in enumerate([payoffs, -payoffs.T.tocsr()]):
        reachable = own_payoffs[rows[player]]
        columns, sets = _parts_that_matter(form.trees[1 - player], reachable)
        own = flows[player][:, rows[player]]
        own = own[np.diff(own.indptr) > 0]
        problems.append((reachable[:, columns], own, flows[1 - player][sets][:, columns]))

    options = {"maxiter": max_pivots, "time_limit": max(deadline - time.perf_counter(), 0)}
    options |= {
        "primal_feasibility_tolerance": _TOLERANCE,
        "dual_feasibility_tolerance": _TOLERANCE,
    }
    solutions = map_threaded(lambda parts: maximin(*parts, "highs-ds", options), problems)
    plan = np.zeros(len(kept))
    for tree, own_rows, solution in zip(form.trees, rows, solutions, strict=True):
        if not solution.success:
            return None
        plan[tree.start + own_rows] = np.maximum(solution.x[: len(own_rows)], 0.0)
    pool_ties(form.trees, plan)
    return behaviour_of(form.trees, plan)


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


def flow_matrix(tree: Tree) -> Any:
    """Row 0 picks the empty sequence; each other row is a set's actions less its parent."""
    sequences, sets = tree.stop - tree.start, len(tree.parents)
    owners = [
        np.tile(first + np.arange(count), actions) for _, first, count, actions in tree.blocks
    ]
    rows = np.concatenate([*owners, [-1], np.arange(sets)]) + 1
    columns = np.concatenate([np.arange(sequences), tree.parents.astype(np.int64) - tree.start])
    signs = np.repeat([1.0, -1.0], [sequences, sets])
    return scipy.sparse.csr_array((signs, (rows, columns)), shape=(sets + 1, sequences))


def _parts_that_matter(tree: Tree, payoffs: Any) -> tuple[Any, Any]:
    """Marks the opponent's sequences, and rows of its flow matrix, with a payoff at stake."""
    pays = np.zeros(tree.stop, bool)
    pays[tree.start + payoffs.indices] = True
    columns, sets = np.ones(tree.stop, bool), [np.ones(1, bool)]
    for sequences, parents in blocks_of(tree):
        sets.append(matters := np.asarray(pays[sequences].any(axis=0)))
        columns[sequences] = matters
        pays[parents[matters]] = True
    return columns[tree.start :], np.concatenate(sets)
