"""`rm-openspiel reproduce`."""

from absl import flags

from rm_openspiel.cli import status
from rm_openspiel.cli.commands import common
from rm_openspiel.cli.printing.terminal import print_table, tell
from rm_openspiel.errors import GameError
from rm_openspiel.experiments.paper import runs as experiments
from rm_openspiel.experiments.paper.claims import check_claims, tuned_steps
from rm_openspiel.experiments.paper.figures import draw_all
from rm_openspiel.experiments.sweeps import run_sweep
from rm_openspiel.files.writing_safely import make_directory, replacing


def define_flags(options: flags.FlagValues) -> None:
    flags.DEFINE_bool("quick", False, "Shorter runs, and fewer random games.", options)
    flags.DEFINE_string(
        "output_dir", "results/paper", "Gets the figures, the claims and the runs.", options
    )
    common.define_sweep_flags(options)


def run(options: flags.FlagValues) -> int:
    directory = make_directory(options.output_dir)
    plan = experiments.plan(experiments.QUICK if options.quick else experiments.FULL)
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

    findings = experiments.Findings(plan, records)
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
    return status.DONE
