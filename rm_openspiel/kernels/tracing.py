"""Runs that measure every iterate, and so can keep the best one."""

from typing import Any

import numpy as np
from numba.extending import overload

from rm_openspiel.arrays import Floats
from rm_openspiel.kernels.jit import kernel
from rm_openspiel.kernels.matching import Matching, run_matching
from rm_openspiel.kernels.problem import Problem, evaluate
from rm_openspiel.kernels.state import State
from rm_openspiel.kernels.stepped import Stepped, run_stepped
from rm_openspiel.kernels.vectors import copy

Rule = Matching | Stepped


def run(problem: Problem, rule: Rule, state: State, iterations: int) -> None:
    """Runs the kernel of the rule's family. Only that family is compiled."""
    if isinstance(rule, Matching):
        run_matching(problem, rule, state, iterations)
    else:
        run_stepped(problem, rule, state, iterations)


@overload(run, jit_options={"_nrt": False})  # type: ignore[typeddict-unknown-key]
def _run_in_kernels(problem, rule, state, iterations) -> Any:  # type: ignore[no-untyped-def]
    family: Any = run_matching if rule.instance_class is Matching else run_stepped
    return lambda problem, rule, state, iterations: family(problem, rule, state, iterations)


@kernel
def run_traced(
    problem: Problem, rule: Rule, state: State, trace: Floats, best: Floats, record: float
) -> None:
    """Fills `trace` with each iterate's exploitability; copies any new record to `best`."""
    for t in range(len(trace)):
        run(problem, rule, state, np.int64(1))  # type: ignore[arg-type]  # A literal compiles anew.
        trace[t], _ = evaluate(problem, state.behaviour)
        if trace[t] < record:
            record = trace[t]
            copy(state.behaviour, best)
