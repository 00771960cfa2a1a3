"""One pass a call, for update rules that are written in Python.

A treeplex here starts at 0. Only a vector that is written to needs room for the empty sequence.
"""

from typing import Any

from rm_openspiel.arrays import Floats
from rm_openspiel.kernels.batches import Batch, expected, total, used
from rm_openspiel.kernels.jit import helper, kernel
from rm_openspiel.kernels.passes import downward, everywhere, upward
from rm_openspiel.kernels.problem import Problem, utilities
from rm_openspiel.kernels.projections import project
from rm_openspiel.kernels.simd import (
    extract,
    first_lanes,
    horizontal_sum,
    load,
    maximum,
    splat,
    store,
    where_positive,
)
from rm_openspiel.kernels.treeplexes import Treeplex, largest, pool

SLACK = 1e-6  # how far a set's probabilities may sum from 1


@kernel
def player_utilities(problem: Problem, player: int, plan: Floats, out: Floats) -> None:
    """The product for one player. Here the vectors stack all players."""
    utilities(problem, player, plan, out)


@everywhere
def _repeat(batch: Batch, more: Any) -> None:
    vector, out, takes_largest = more
    number = largest(batch, vector) if takes_largest else total(batch, vector)
    at = batch.first
    while at < batch.stop:
        store(out, at, used(batch, at), number)
        at += batch.step


@kernel
def over_sets(treeplex: Treeplex, vector: Floats, out: Floats, takes_largest: bool) -> None:
    """Writes each set's sum, or its largest entry, at all of its entries."""
    _repeat(treeplex, (vector, out, takes_largest))


@upward
def _expect(batch: Batch, vectors: Any) -> Any:
    return expected(batch, vectors[0], vectors[1])


@kernel
def to_values(treeplex: Treeplex, behaviour: Floats, utility: Floats) -> None:
    """Turns immediate utilities into counterfactual values, in place."""
    _expect(treeplex, utility, (behaviour, utility))
    pool(treeplex, utility)


@kernel
def project_sets(treeplex: Treeplex, point: Floats) -> None:
    project(treeplex, (point, True))


@everywhere
def _look_for_faults(batch: Batch, vectors: Any) -> None:
    behaviour, found = vectors
    at, deficit = batch.first, splat(0.0)
    while at < batch.stop:
        deficit = maximum(deficit, splat(0.0) - load(behaviour, at, used(batch, at)))
        at += batch.step
    excess = total(batch, behaviour) - splat(1.0)
    # NaN is not positive, so it counts as a fault.
    is_near = splat(SLACK) - maximum(excess, splat(0.0) - excess)
    faults = where_positive(deficit, splat(1.0), where_positive(is_near, splat(0.0), splat(1.0)))
    if _any(faults, batch.actions if batch.single else batch.sets):
        found[0] = 1.0


@helper(forceinline=True)
def _any(flags: Any, lanes: int) -> bool:
    return extract(horizontal_sum(first_lanes(flags, lanes)), 0) > 0.0


@kernel
def is_behaviour(treeplex: Treeplex, behaviour: Floats, found: Floats) -> bool:
    """Whether each set holds a distribution. `found` is scratch for one number."""
    found[0] = 0.0
    _look_for_faults(treeplex, (behaviour, found))
    return found[0] == 0.0


@downward
def _adopt(batch: Batch, reach: Any, more: Any) -> None:
    (new, behaviour, plan, plan_sum), weight = more
    at = batch.first
    while at < batch.stop:
        lanes = used(batch, at)
        counted = splat(weight) * load(plan, at, lanes)
        store(plan_sum, at, lanes, load(plan_sum, at, lanes) + counted)
        store(behaviour, at, lanes, load(new, at, lanes))
        store(plan, at, lanes, reach * load(new, at, lanes))
        at += batch.step


@kernel
def adopt(
    treeplex: Treeplex, new: Floats, behaviour: Floats, plan: Floats, sums: Floats, weight: float
) -> None:
    """Adds the old plan to the average's `sums`, and makes `new` the behaviour."""
    sums[treeplex.stop - 1] += weight
    _adopt(treeplex, plan, ((new, behaviour, plan, sums), weight))
