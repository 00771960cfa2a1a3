"""A comparison as a table with its footnotes, for a terminal or a notebook."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from rm_openspiel.digits import duration, ratio

if TYPE_CHECKING:
    from rm_openspiel.experiments.comparison import Comparison, Row

REFERENCE = "openspiel-cfr"
ACCURACIES = {"1e-3": 1e-3, "1e-6": 1e-6, "1e-9": 1e-9}


def table_of(comparison: "Comparison") -> tuple[list[str], list[list[str]]]:
    header = ["Algorithm", "Last", "Average", "Iterations", "Set-up", "Time"]
    header += [f"To {name}" for name in ACCURACIES] + ["Speed-up", "at"]
    return header, [_cells(comparison, row) for row in comparison.rows]


def footnotes(comparison: "Comparison") -> Iterator[str]:
    evaluators = {row.evaluator for row in comparison.rows}
    scorer = ", scored by OpenSpiel" * ("openspiel" in evaluators)
    yield f"Last, Average: exploitability (NashConv / players) at the end{scorer}."
    if any(row.algorithm == REFERENCE for row in comparison.rows):
        yield f"Speed-up: over {REFERENCE}, at the best accuracy that both reached."
    if "internal" in evaluators:
        yield "*: by our own best response, since OpenSpiel's evaluator cannot score it."
    yield from (f"{row.label} {row.status}" for row in comparison.rows if not row.curve)


def caveats(comparison: "Comparison") -> list[str]:
    return [*{f"{r.algorithm}: {r.caveat}": None for r in comparison.rows if r.caveat}]


def _cells(comparison: "Comparison", row: "Row") -> list[str]:
    if not row.curve:
        return [row.label, "failed"]
    mark, end = "*" * (row.evaluator == "internal"), row.curve[-1]
    times = [row.setup_seconds, end.seconds, *map(row.seconds_to, ACCURACIES.values())]
    speedup = comparison.speedup(row)
    return [
        row.label,
        f"{row.last:.1e}{mark}",
        f"{row.average:.1e}{mark}",
        f"{end.iteration:,}",
        *("–" if seconds is None else duration(seconds) for seconds in times),
        *([ratio(speedup[0]), f"{speedup[1]:.0e}"] if speedup else ["–", "–"]),
    ]
