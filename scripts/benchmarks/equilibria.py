"""The time to an equilibrium from arrays, against linear programming."""

import dataclasses
import functools
import importlib
import importlib.util
import statistics
from collections.abc import Callable
from time import perf_counter
from typing import Any

import numpy as np
from scipy.optimize import linprog

import rm_openspiel as rm
from benchmarks.timing import GAMES, medians, seconds
from rm_openspiel.arrays import Floats
from rm_openspiel.cli.printing.terminal import print_table
from rm_openspiel.digits import duration, ratio
from rm_openspiel.forms.finishes.linear_program import flow_matrix, maximin
from rm_openspiel.forms.strategies import behaviour_of
from rm_openspiel.kernels.problem import evaluate

_TARGET = 1e-9
_TIME_LIMIT = 60.0  # seconds, for each HiGHS run
_METHODS = {"highs-ipm": "interior point", "highs-ds": "simplex"}
_LARGEST = ("Goofspiel 6", "Battleship 3x2", "universal_poker")

# Runs HiGHS with a method and options. Returns a function that scores its answer, if it has one.
Program = Callable[[str, dict[str, Any]], Callable[[], float] | None]


def on_trees(repeats: int) -> None:
    """Time to exploitability 1e-9 from the sequence form, against HiGHS's faster method."""
    rows, speedups = [], {}
    for name, spec in GAMES.items():
        row, speedups[name] = _tree_row(rm.to_sequence_form(spec), repeats)
        rows.append([name, *row])
    header = ["Game", "Finished by", "Sequences", "Reduced", "Iterations", "Ours"]
    print_table([*header, "HiGHS", "Speed-up", "HiGHS, reduced", "Speed-up"], rows, left=2)
    smaller = [pair for name, pair in speedups.items() if name not in _LARGEST]
    for title, pairs in ("all", speedups.values()), ("without the three largest", smaller):
        whole, reduced = (ratio(statistics.geometric_mean(c)) for c in zip(*pairs, strict=True))
        print(f"Geometric mean, {title}: {whole}; reduced: {reduced}")


def _tree_row(form: rm.SequenceForm, repeats: int) -> tuple[list[str], list[float]]:
    def ours() -> rm.Result:
        return _solved(dataclasses.replace(form), _TARGET)  # A copy has no operators or reduction.

    def reduced() -> rm.SequenceForm:
        reduction = dataclasses.replace(form).reduction
        return reduction.form if reduction else form

    result, peers = ours(), {"whole": _highs(lambda: form), "reduced": _highs(reduced)}
    trials = {"ours": lambda: seconds(ours)} | {name: run for name, run in peers.items() if run}
    times = medians(trials, repeats if form.histories > 500_000 else 5 * repeats)
    counts = sum(form.shape), sum(reduced().shape), result.iterations
    row, speedups = [result.iterate, *(f"{n:,}" for n in counts), duration(times["ours"])], []
    for name in peers:
        highs, over = times.get(name, _TIME_LIMIT), "" if name in times else "over "
        speedups.append(highs / times["ours"])
        row += over + duration(highs), over + ratio(speedups[-1])
    return row, speedups


def _highs(prepare: Callable[[], rm.SequenceForm]) -> Callable[[], float] | None:
    """A trial of `prepare` and then HiGHS, unless that passes the time limit."""
    form: Any = prepare()
    flows = [flow_matrix(treeplex) for treeplex in form.treeplexes]

    def program(method: str, options: dict[str, Any]) -> Callable[[], float] | None:
        solution = maximin(form.payoffs.matrix, flows[0], flows[1], method, options)
        if not solution.success:
            return None
        plan = np.concatenate([solution.x[: form.shape[0]], -solution.ineqlin.marginals])
        behaviour = behaviour_of(form.treeplexes, np.maximum(plan, 0))
        return lambda: evaluate(form.problem, behaviour)[0] * form.scale.unit

    if not (method := _faster_method(program, _TARGET)):
        return None
    return lambda: seconds(prepare) + seconds(lambda: program(method, _options(_TARGET)))


def on_matrices(repeats: int) -> None:
    """Random normal matrices, a new seed for each repeat, against HiGHS and QuantEcon."""
    cases = [((10, 15), 1e-9), ((100, 100), 1e-9), ((1000, 1000), 1e-9), ((1000, 1000), 1e-6)]
    rows = [_matrix_row(shape, target, repeats) for shape, target in cases]
    header = ["Matrix", "HiGHS method", "To", "Ours", "HiGHS", "Speed-up", "QuantEcon", "Speed-up"]
    print_table([*header, "Ours, with OpenSpiel's check"], rows, left=2)


def _matrix_row(shape: tuple[int, int], target: float, repeats: int) -> list[str]:
    small = shape[0] <= 100
    seeds = range(repeats * (9 if small else 1))
    matrices = [np.random.default_rng(seed).normal(size=shape) for seed in seeds]
    _solved(matrices[0], target)
    method = _faster_method(_matrix_program(matrices[0]), target)
    solvers: dict[str, Callable[[Floats], object]] = {
        "ours": lambda matrix: _solved(matrix, target),
        "highs": lambda matrix: _matrix_program(matrix)(method, _options(target)),
    }
    if small and importlib.util.find_spec("quantecon"):
        solvers["quantecon"] = minmax = importlib.import_module("quantecon.optimize").minmax
        _require(_exploitability(matrices[0], *minmax(matrices[0])[1:]), target)

    def trial(solver: Callable[[Floats], object]) -> Callable[[], float]:
        remaining = iter(matrices)
        return lambda: seconds(lambda: solver(next(remaining)))

    times = medians({name: trial(solver) for name, solver in solvers.items()}, len(matrices))
    row = ["{}×{}".format(*shape), _METHODS[method], f"{target:g}", duration(times["ours"])]
    for peer in map(times.get, ("highs", "quantecon")):
        row += [duration(peer), ratio(peer / times["ours"])] if peer else ["–", "–"]
    if not small:
        return [*row, "–"]
    check = trial(lambda matrix: rm.solve(matrix, target=target))
    return [*row, duration(medians({"check": check}, len(matrices))["check"])]


def _matrix_program(matrix: Floats) -> Program:
    def program(method: str, options: dict[str, Any]) -> Callable[[], float] | None:
        rows, columns = matrix.shape
        solution = linprog(
            np.append(np.zeros(rows), -1),
            A_ub=np.column_stack([-matrix.T, np.ones(columns)]),
            b_ub=np.zeros(columns),
            A_eq=[np.append(np.ones(rows), 0)],
            b_eq=[1],
            bounds=[(0, None)] * rows + [(None, None)],
            method=method,
            options=options,
        )
        if not solution.success:
            return None
        return lambda: _exploitability(matrix, solution.x[:-1], -solution.ineqlin.marginals)

    return program


def _faster_method(program: Program, target: float) -> str:
    """HiGHS's faster method, with its accuracy checked; empty if both pass the time limit."""
    best, limit = "", _TIME_LIMIT
    for method in _METHODS:
        solve = functools.partial(program, method, _options(target) | {"time_limit": max(limit, 1)})
        started, score = perf_counter(), solve()
        time = perf_counter() - started
        time = min(time, seconds(solve), seconds(solve)) if time < 1 else time
        if score and time < limit:
            _require(score(), target)
            best, limit = method, time
    return best


def _options(target: float) -> dict[str, Any]:
    """HiGHS's defaults, except that it may stop early where less accuracy is asked for."""
    return {"ipm_optimality_tolerance": max(target, 1e-8)}


def _solved(game: Any, target: float) -> rm.Result:
    result = rm.solve(game, target=target, verify=False)
    _require(result.exploitability, target)
    return result


def _exploitability(matrix: Floats, x: Floats, y: Floats) -> float:
    return float((matrix @ y).max() - (x @ matrix).min()) / 2


def _require(exploitability: float, target: float) -> None:
    if not exploitability <= target:
        raise RuntimeError(f"A contestant reached only {exploitability:g}, not {target:g}.")
