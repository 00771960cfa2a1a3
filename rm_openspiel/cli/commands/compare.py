"""`rm-openspiel compare`."""

import dataclasses
import json
import textwrap
from typing import Any

from absl import flags

from rm_openspiel.cli import status
from rm_openspiel.cli.commands import common
from rm_openspiel.cli.commands.starting import search_here_for
from rm_openspiel.cli.printing.terminal import print_table, tell
from rm_openspiel.errors import GameError
from rm_openspiel.experiments.comparison import (
    DEFAULT_SECONDS,
    Comparison,
    Row,
    compare,
    require_entries,
)
from rm_openspiel.experiments.comparison_table import ACCURACIES, caveats, footnotes, table_of
from rm_openspiel.experiments.contestants import BASELINES
from rm_openspiel.files.writing_safely import make_directory
from rm_openspiel.plain_text import printable
from rm_openspiel.solving.driver import DEFAULT_ITERATIONS


def define_flags(options: flags.FlagValues) -> None:
    common.define_game_flags(options)
    flags.DEFINE_list(
        "algorithms",
        None,
        f"Any that solve takes, and {', '.join(BASELINES)}. "
        "By default the paper's, auto, and OpenSpiel's two C++ solvers.",
        options,
    )
    common.define_count(options, "iterations", DEFAULT_ITERATIONS, "The limit of each run.")
    flags.DEFINE_float(
        "max_seconds", DEFAULT_SECONDS, "The limit of each run.", flag_values=options
    )
    flags.DEFINE_list("step_sizes", "adaptive", "Numbers, 'theory' or 'adaptive'.", options)
    flags.DEFINE_string(
        "output_dir", None, "Gets the curves, the plots, and the runs to resume from.", options
    )
    flags.DEFINE_bool("json", False, "Print one JSON object instead of the table.", options)
    common.define_sweep_flags(options)


def run(options: flags.FlagValues) -> int:
    step_sizes = [common.parse_step_size(text) for text in options.step_sizes]
    search_here_for(options.algorithms or ())
    require_entries(options.algorithms, step_sizes)
    if options.output_dir:
        make_directory(options.output_dir)
    common.import_game_module(options)
    form = common.walk_named_game(options, here=True)
    with common.sweep_progress() as progress:
        comparison = compare(
            form,
            options.algorithms,
            iterations=options.iterations,
            max_seconds=options.max_seconds,
            step_sizes=step_sizes,
            output_dir=options.output_dir,
            workers=options.workers,
            scheduler=options.scheduler,
            progress=progress,
        )

    if options.json:
        rows = [_summary(comparison, row) for row in comparison.rows]
        print(json.dumps({"game": comparison.game, "rows": rows}))
    else:
        _print_comparison(comparison)
    for row in comparison.rows:
        for line in row.traceback.splitlines():
            tell(line)
    if any(row.parallel for row in comparison.rows):
        tell("warning: Runs were made in parallel, so their timings are not comparable.")
    if options.output_dir:
        tell(f"Wrote curves.csv and the plots iterations and seconds to {options.output_dir}.")
    if not any(row.curve for row in comparison.rows):
        first = comparison.rows[0]
        raise GameError(f"Every run failed. {first.label} {first.status}")
    return status.DONE


def _summary(comparison: Comparison, row: Row) -> dict[str, Any]:
    fields = dataclasses.asdict(row)
    curve = fields.pop("curve")
    speedup, accuracy = comparison.speedup(row) or (None, None)
    return fields | {
        "iterations": curve[-1].iteration if curve else None,
        "seconds": curve[-1].seconds if curve else None,
        "seconds_to": {name: row.seconds_to(level) for name, level in ACCURACIES.items()},
        "speedup": speedup,
        "speedup_accuracy": accuracy,
    }


def _print_comparison(comparison: Comparison) -> None:
    print(f"{printable(comparison.game)}\n")
    print_table(*table_of(comparison))
    print("", *map(printable, footnotes(comparison)), sep="\n")
    for caveat in caveats(comparison):
        print(textwrap.fill(printable(caveat), 100))
