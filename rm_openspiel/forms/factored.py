"""Payoffs that are never listed: a family's own kernel multiplies by them."""

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse

from rm_openspiel.arrays import starts_of
from rm_openspiel.forms.matrices import TreePayoffs
from rm_openspiel.forms.payoffs import Payoffs, Reduced
from rm_openspiel.forms.reductions.merging import Lift
from rm_openspiel.forms.strategies import problem_of
from rm_openspiel.kernels.problem import Problem, all_utilities
from rm_openspiel.kernels.treeplexes import Treeplexes

LISTABLE = 150_000  # payoffs; with more, the factored product is worth more than a finish


@dataclasses.dataclass(frozen=True, eq=False)
class FactoredPayoffs(Payoffs):
    operator: Any  # of a kind that implements `multiply`, with chance folded in
    work: int  # roughly the multiply-adds of one player's product
    merge: Callable[[], Reduced | None] | None = None  # by the symmetries that the rules have

    def problem(self, treeplexes: Treeplexes) -> Problem:
        return problem_of(treeplexes, self.operator, self.work)

    def reduce(self, treeplexes: Treeplexes, histories: int) -> Reduced | None:
        """Merges symmetric sequences. If few payoffs are left it lists them, for a finish."""
        merged, size = self.merge() if self.merge else None, treeplexes[-1].stop
        share = merged.treeplexes[-1].stop / size if merged else 1
        if histories * share**2 > LISTABLE:
            return merged
        treeplexes, payoffs, lift = merged or (treeplexes, self, Lift.copying(np.arange(size)))
        listed = TreePayoffs(_listed(payoffs.problem(treeplexes)))
        if further := listed.reduce(treeplexes, histories):
            return further._replace(lift=lift.after(further.lift))
        return Reduced(treeplexes, listed, lift)


def _listed(problem: Problem) -> Any:
    """The sparse matrix, found a column at a time."""
    split, rows, values = problem.treeplexes[1].start, [], []
    plan, utility = np.zeros((2, problem.treeplexes[1].stop))
    for column in range(split, len(plan)):
        plan[column - 1 : column + 1] = 0.0, 1.0
        all_utilities(problem, plan, utility)
        rows.append(np.flatnonzero(utility[:split]))
        values.append(utility[rows[-1]])
    parts = np.concatenate(values), np.concatenate(rows), starts_of([len(part) for part in rows])
    return scipy.sparse.csc_array(parts, (split, len(plan) - split)).tocsr()
