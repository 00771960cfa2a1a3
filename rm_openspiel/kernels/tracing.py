"""Runs that measure every iterate, and so can keep the best one."""

from typing import Any

from rm_openspiel.arrays import Floats
from rm_openspiel.kernels.jit import kernel
from rm_openspiel.kernels.problem import Problem, evaluate
from rm_openspiel.kernels.state import State
from rm_openspiel.kernels.vectors import copy


def iterate_once(rule: Any, problem: Problem, state: State) -> None:
    """A compiled rule marks its iteration `@implements(iterate_once, its class)`."""
    raise NotImplementedError("Only kernels can call this.")


@kernel
def run_traced(
    problem: Problem, rule: Any, state: State, trace: Floats, best: Floats, record: float
) -> None:
    """Fills `trace` with each iterate's exploitability; copies any new record to `best`."""
    for t in range(len(trace)):
        iterate_once(rule, problem, state)
        trace[t], _ = evaluate(problem, state.behaviour)
        if trace[t] < record:
            record = trace[t]
            copy(state.behaviour, best)
