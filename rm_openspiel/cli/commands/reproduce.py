"""`rm-openspiel reproduce`."""

from collections.abc import Sequence
from pathlib import Path

from absl import flags

from rm_openspiel.cli import status
from rm_openspiel.cli.commands import common
from rm_openspiel.cli.printing.terminal import print_table, tell
from rm_openspiel.errors import GameError
from rm_openspiel.experiments import last_iterates
from rm_openspiel.experiments.paper import runs as experiments
from rm_openspiel.experiments.paper.claims import check_claims, tuned_steps
from rm_openspiel.experiments.paper.figures import draw_all
from rm_openspiel.experiments.sweeps import Record, Task, run_sweep
from rm_openspiel.files.writing_safely import make_directory, replacing


def define_flags(options: flags.FlagValues) -> None:
    flags.DEFINE_bool("quick", False, "Shorter runs, and fewer random games.", options)
    flags.DEFINE_bool(
        "last_iterates", False, "In place of the paper's, race every last-iterate method.", options
    )
    flags.DEFINE_string(
        "output_dir", "results/paper", "Gets the figures, the claims and the runs.", options
    )
    common.define_sweep_flags(options)


def run(options: flags.FlagValues) -> int:
    directory = make_directory(options.output_dir)
    (_last_iterates if options.last_iterates else _paper)(options, directory)
    return status.DONE


def _sweep(plan: Sequence[Task], options: flags.FlagValues, directory: Path) -> list[Record]:
    with common.sweep_progress() as progress:
        records = run_sweep(
            plan,
            workers=options.workers,
            scheduler=options.scheduler,
            directory=directory,
            progress=progress,
        )
    if errors := [record["error"] for record in records if "error" in record]:
        raise GameError(
            f"{len(errors)} of {len(plan)} runs failed, the first with: {errors[0]} "
            "The others are saved; run the command again to retry."
        )
    return records


def _last_iterates(options: flags.FlagValues, directory: Path) -> None:
    products = last_iterates.QUICK if options.quick else last_iterates.FULL
    plan = last_iterates.plan(products)
    records = _sweep(plan, options, directory)
    last_iterates.draw(plan, records, directory / "last_iterate_methods")
    print_table(["Algorithm", *last_iterates.GAMES], last_iterates.table(plan, records))
    print("\nProducts with the payoff matrix until the last iterate's exploitability is 1e-9.")
    print(f"In brackets: its exploitability after {products:,}, where that was not enough.")
    print("mmd converges to a quantal response equilibrium, not to a Nash equilibrium.")
    print(f"\nWrote the figure last_iterate_methods to {directory}.")


def _paper(options: flags.FlagValues, directory: Path) -> None:
    plan = experiments.plan(experiments.QUICK if options.quick else experiments.FULL)
    findings = experiments.Findings(plan, _sweep(plan, options, directory))
    figures, claims = draw_all(findings, directory), check_claims(findings)
    with replacing(directory / "claims.md") as file:
        file.write("| The paper | Measured | Agrees |\n|---|---|---|\n")
        file.writelines(
            f"| {c.claim} | {c.measured} | {'yes' if c.agrees else 'no'} |\n" for c in claims
        )

    print_table(["Best step size", *experiments.STEPPED], tuned_steps(findings))
    print(f"\nFigures are duality gaps; the floor is {experiments.GAP_FLOOR:g}.")
    for claim in claims:
        print(
            f"\n{'agrees ' if claim.agrees else 'DIFFERS'}  {claim.claim}\n{'':9}{claim.measured}"
        )
    print(f"\nWrote claims.md and the figures {', '.join(figures)} to {directory}.")
    if options.quick:
        tell("These runs are short, so claims about the end of a run may differ for that reason.")
