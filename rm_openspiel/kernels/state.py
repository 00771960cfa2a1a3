"""Everything that changes during a run."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rm_openspiel.arrays import Floats
from rm_openspiel.kernels.jit import helper, kernel
from rm_openspiel.kernels.treeplexes import Treeplexes, normalise, own, pool
from rm_openspiel.kernels.vectors import copy, fill

COUNTERS = np.dtype(
    [
        ("iteration", "<i8"),
        ("averaged", "<i8"),  # iterations in the present average
        ("restarts", "<i8"),
        ("next_review", "<i8"),  # the iteration at which a restart is next considered
        ("restart_level", "<f8"),  # restart once progress is measured at or below this
        ("step_size", "<f8"),
        ("doubling", "<i8"),  # 1 until an adaptive step is first cut
        ("products", "<i8"),  # of one player's payoffs with the others' plans, by the rule itself
    ]
)


class State(NamedTuple):
    """A run continues from these arrays alone. All but the first have one entry per sequence."""

    counters: NDArray[Any]  # one COUNTERS record
    weights: Floats  # cumulative regrets R, or the point z (w for optimistic methods)
    regret: Floats  # the latest regrets r
    behaviour: Floats  # the current iterate
    plan: Floats
    plan_sum: Floats  # the weighted sum of the plans in the average
    trial: Floats  # a look-ahead point, or an average under review
    trial_regret: Floats


def blank_state(size: int) -> State:
    return State(np.zeros(1, COUNTERS), *(np.zeros(size) for _ in State._fields[1:]))


@kernel
def average_behaviour(treeplexes: Treeplexes, state: State, out: Floats) -> None:
    """Writes the average strategy; while the average is empty, the current one."""
    if state.counters[0].averaged == 0:
        copy(state.behaviour, out)
        return
    for treeplex in treeplexes:
        sums = state.plan_sum
        if len(treeplex.ties):
            copy(own(treeplex, sums), own(treeplex, out))
            pool(treeplex, out)
            sums = out
        normalise(treeplex, sums, out)


@helper
def restart_average(state: State) -> None:
    fill(state.plan_sum, 0.0)
    state.counters[0].averaged = 0
    state.counters[0].restarts += 1
