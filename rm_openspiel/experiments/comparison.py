"""Races algorithms on one game."""

import csv
import dataclasses
import itertools
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rm_openspiel import markup
from rm_openspiel.algorithms.engine import StepSize
from rm_openspiel.algorithms.step_sizes import require_step_size
from rm_openspiel.conversion import to_sequence_form
from rm_openspiel.errors import GameError, GameWarning, require_amount, require_count, unknown_name
from rm_openspiel.executors import require_one_place
from rm_openspiel.experiments.comparison_table import REFERENCE, caveats, footnotes, table_of
from rm_openspiel.experiments.contestants import BASELINES
from rm_openspiel.experiments.race import Race
from rm_openspiel.experiments.sweeps import Record, SweepProgress, run_sweep
from rm_openspiel.files.cells import as_text
from rm_openspiel.files.versions import VERSIONS
from rm_openspiel.files.writing_safely import PathLike, make_directory, replacing
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.pickling import Pickled, builds, fields_of, pickled
from rm_openspiel.plain_text import NAME_WIDTH, printable
from rm_openspiel.solving.catalogue import SOLVERS, Algorithm, Method, method_of
from rm_openspiel.solving.driver import DEFAULT_ITERATIONS, Measurement
from rm_openspiel.solving.goal import FLOOR

if TYPE_CHECKING:
    from rm_openspiel.figures import Figure

DEFAULT_SECONDS = 5.0
PAPER = ("rm+", "alt-rm+", "prm+", "alt-prm+", "exrm+", "sprm+", "rs-exrm+", "rs-sprm+", "eg", "og")


@builds("row")
@dataclasses.dataclass(frozen=True)
class Row:
    """One run. Figures are exploitabilities, NashConv / players; a failed run has none."""

    algorithm: str
    step_size: StepSize
    status: str  # "solved", "iteration limit", "time limit", or "failed: " and the reason
    form: str | None = None
    last: float | None = None
    average: float | None = None
    evaluator: str | None = None
    setup_seconds: float | None = None
    parallel: bool = False  # whether other runs may have slowed this one
    curve: list[Measurement] = dataclasses.field(default_factory=list, repr=False)
    caveat: str = ""  # what must be said of the algorithm wherever it is reported
    traceback: str = dataclasses.field(default="", repr=False)  # if a user's own code raised

    @property
    def label(self) -> str:
        if self.step_size is None:
            return self.algorithm
        size = self.step_size
        return f"{self.algorithm} η={size if isinstance(size, str) else format(size, 'g')}"

    def seconds_to(self, accuracy: float) -> float | None:
        """When the last or the average iterate was first measured at `accuracy` or better."""
        return next((p.seconds for p in self.curve if min(p.last, p.average) <= accuracy), None)

    def speedup_over(self, other: "Row") -> tuple[float, float] | None:
        """The ratio of times to the best accuracy that both reached, and that accuracy."""
        if not (self.curve and other.curve):
            return None
        accuracy = max(min(min(p.last, p.average) for p in row.curve) for row in (self, other))
        ours, theirs = self.seconds_to(accuracy), other.seconds_to(accuracy)
        return (theirs / ours, accuracy) if ours and theirs else None

    def __reduce__(self) -> Pickled:
        return pickled("row", **fields_of(self))


@builds("comparison")
@dataclasses.dataclass(frozen=True, repr=False)
class Comparison:
    """The rows of a comparison, in the order asked for.

    >>> import rm_openspiel as rm
    >>> comparison = rm.compare("kuhn_poker", ["cfr", "cfr+"], iterations=100)
    >>> [(row.algorithm, round(row.average, 3)) for row in comparison.rows]
    [('cfr', 0.008), ('cfr+', 0.001)]
    """

    game: str
    floor: float  # the exploitability at which a run counts as solved
    rows: list[Row]
    title: str = dataclasses.field(default="", compare=False)  # the game's name for a reader

    def speedup(self, row: Row) -> tuple[float, float] | None:
        """`row.speedup_over` OpenSpiel's CFR, if that ran."""
        return next((row.speedup_over(r) for r in self.rows if r.algorithm == REFERENCE), None)

    def plot(self, figure: str = "iterations") -> "Figure":
        """A matplotlib figure of every run's exploitability against "iterations" or "seconds".

        >>> import rm_openspiel as rm
        >>> len(rm.compare("kuhn_poker", ["cfr", "cfr+"], iterations=100).plot().axes[0].lines)
        2
        """
        from rm_openspiel.drawing.plots import draw  # It loads matplotlib.

        curves = [(row.algorithm, row.label, row.curve) for row in self.rows if row.curve]
        return draw(self.title or self.game, curves, figure, self.floor)

    def __repr__(self) -> str:
        ends = (
            f"{row.label} " + (f"{min(row.curve[-1][2:]):.1e}" if row.curve else "failed")
            for row in self.rows
        )
        return printable(f"<Comparison on {printable(self.game, NAME_WIDTH)}: {', '.join(ends)}>")

    def _repr_html_(self) -> str:
        notes = markup.paragraphs([*footnotes(self), *caveats(self)])
        return markup.paragraphs([self.game]) + markup.table(*table_of(self)) + notes

    def __reduce__(self) -> Pickled:
        return pickled("comparison", **fields_of(self))


def compare(
    game: Any,
    algorithms: Sequence[Algorithm] | None = None,
    *,
    iterations: int = DEFAULT_ITERATIONS,
    max_seconds: float | None = DEFAULT_SECONDS,
    step_sizes: Sequence[StepSize] = (None,),
    output_dir: PathLike | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    progress: SweepProgress | None = None,
) -> Comparison:
    """Runs several algorithms on one game, OpenSpiel's own among them.

    Args:
        game: Anything that `solve` takes.
        algorithms: Any that `solve` takes, your own included, and "openspiel-cfr",
            "openspiel-cfr+", "openspiel-python-cfr" or "openspiel-python-dcfr". By default the
            paper's, "auto" and the first two of those.
        iterations: The limit of each run.
        max_seconds: The limit of each run, or None.
        step_sizes: Each algorithm that takes a step size runs once with each of these.
        output_dir: Gets the curves, the plots, and the runs, from which a sweep resumes.
        workers: The number of local processes.
        scheduler: The address of a Dask scheduler.
        progress: Called with the number of finished runs and their total.

    >>> import functools
    >>> import rm_openspiel as rm
    >>> variant = functools.partial(rm.DCFRSolver, gamma=4)
    >>> [row.label for row in rm.compare("kuhn_poker", ["dcfr", variant], iterations=10).rows]
    ['dcfr', 'dcfr (gamma=4)']
    """
    iterations = require_count("The iteration limit", iterations, minimum=1)
    if max_seconds is not None:
        max_seconds = require_amount("The time limit", max_seconds)
    require_entries(algorithms, step_sizes)
    if output_dir is not None:
        make_directory(output_dir)

    form = to_sequence_form(game)
    require_one_place(workers, scheduler)
    if workers > 1 and not form.handle.can_fork:
        warnings.warn(
            "The runs stay in this process: it has other threads, which a game written in "
            "Python may need and a fork would lose.",
            GameWarning,
            stacklevel=2,
        )
        workers = 1
    steps = list(map(require_step_size, step_sizes))
    entries = _entries(algorithms or _default_algorithms(form))
    races = [
        Race(form, name, step_size, iterations, max_seconds, entries[name])
        for name in _able_to_run(list(entries), form)
        for step_size in (dict.fromkeys(steps) if _takes_step_size(name, entries) else [None])
    ]
    records = run_sweep(
        races, workers=workers, scheduler=scheduler, directory=output_dir, progress=progress
    )
    rows = [_row(race, record) for race, record in zip(races, records, strict=True)]
    floor = min(record.get("floor", FLOOR * form.scale.spread) for record in records)
    comparison = Comparison(form.handle.name, floor, rows, form.title)
    if output_dir is not None:
        _write(comparison, Path(output_dir))
    return comparison


def require_entries(algorithms: Sequence[Algorithm] | None, step_sizes: Sequence[StepSize]) -> None:
    for name, values in ("algorithms", algorithms), ("step_sizes", step_sizes):
        is_single = isinstance(values, str | float | int) or callable(values)
        if is_single or (values is not None and len(values) == 0):
            raise GameError(f"{name} must be a list with at least one entry; got {values!r}.")
    for algorithm in algorithms or ():
        if not isinstance(algorithm, str) or ":" in algorithm:
            method_of(algorithm)
        elif algorithm not in SOLVERS and algorithm not in BASELINES:
            raise unknown_name("algorithm", algorithm, [*SOLVERS, *BASELINES])
    for step_size in step_sizes:
        require_step_size(step_size)


def _entries(algorithms: Sequence[Algorithm]) -> dict[str, Method | None]:
    """By label: a user's method, or None where the label is a listed name. Repeats are dropped."""
    entries: dict[str, Method | None] = {}
    for algorithm in algorithms:
        if isinstance(algorithm, str) and algorithm in BASELINES:
            entries[algorithm] = None
        elif (method := method_of(algorithm)).is_listed:
            entries[method.name] = None
        elif method not in entries.values():
            labels = (method.name + f" #{n}" * (n > 1) for n in itertools.count(1))
            taken = {*entries, *SOLVERS, *BASELINES}
            entries[next(label for label in labels if label not in taken)] = method
    return entries


def _default_algorithms(form: SequenceForm) -> list[str]:
    small = form.has_small_normal_form
    paper = [name for name in PAPER if small or SOLVERS[name].only_form != "normal"]
    return [*paper, "auto", REFERENCE, "openspiel-cfr+"]


def _able_to_run(names: list[str], form: SequenceForm) -> list[str]:
    if form.openspiel_can_walk or not (left_out := [n for n in names if n in BASELINES]):
        return names
    reason = f"walk all {form.histories:,} histories in every iteration"
    reason = "play chance outcomes that cannot occur" if form.pruned else reason
    message = f"OpenSpiel's solvers would {reason}. Left out: {', '.join(left_out)}."
    if left_out == names:
        raise GameError(message)
    warnings.warn(message, GameWarning, stacklevel=4)
    return [name for name in names if name not in BASELINES]


def _takes_step_size(name: str, entries: dict[str, Method | None]) -> bool:
    return name not in BASELINES and (entries[name] or method_of(name)).takes_step_size


def _row(race: Race, record: Record) -> Row:
    if "error" in record:
        status, traceback = f"failed: {record['error']}", record.get("traceback", "")
        return Row(race.algorithm, race.step_size, status, traceback=traceback)
    curve = [Measurement(*point) for point in record["curve"]]
    fields: Record = record | {"curve": curve}
    del fields["floor"]
    return Row(race.algorithm, race.step_size, **fields)


def _write(comparison: Comparison, directory: Path) -> None:
    from rm_openspiel.drawing.style import save_for_screen_and_print  # It loads matplotlib.

    with replacing(directory / "curves.csv") as file:
        table = csv.writer(file)
        run_columns = "version", "game", "algorithm", "step_size"
        table.writerow([*run_columns, "iteration", "seconds", "iterate", "exploitability"])
        for row in comparison.rows:
            names = as_text(comparison.game), as_text(row.algorithm)
            run = VERSIONS["curves"], *names, row.step_size
            table.writerows(
                [*run, point.iteration, point.seconds, kind, getattr(point, kind)]
                for point in row.curve
                for kind in ("last", "average")
            )
    for name in "iterations", "seconds":
        save_for_screen_and_print(comparison.plot(name), directory / name)
