"""The benchmark's flags, and the sections that they choose from."""

import subprocess
import sys

from absl import app, flags

from benchmarks import (
    cluster,
    cores,
    custom,
    equilibria,
    flop_holdem,
    iterations,
    large,
    overheads,
    poker_peer,
    scaling,
)

SECTIONS = {
    "trees": equilibria.on_trees,
    "matrices": equilibria.on_matrices,
    "numpy": iterations.against_numpy,
    "openspiel": iterations.against_openspiel,
    "three_players": iterations.with_three_players,
    "evaluate": overheads.evaluation,
    "liteefg": iterations.against_liteefg,
    "custom": custom.against_compiled,
    "walk": overheads.walk,
    "startup": overheads.startup,
    "csv": overheads.table_loading,
    "end_to_end": overheads.end_to_end,
    "large": large.solving,
    "goofspiel": large.goofspiel,
    "postflop": poker_peer.against_postflop,
    "flops": poker_peer.flops,
    "flop_holdem": flop_holdem.solving,
    "networks": flop_holdem.networks,
    "cluster": cluster.sharing,
    "cores": cores.threading,
    "scaling": scaling.growth,
}

flags.adopt_module_key_flags(large)
flags.adopt_module_key_flags(poker_peer)
ONLY = flags.DEFINE_list("only", list(SECTIONS), "The sections to run.")
REPEATS = flags.DEFINE_integer("repeats", 5, "Report the median of this many runs.", lower_bound=1)
flags.register_validator(
    ONLY, lambda names: names and set(names) <= set(SECTIONS), f"choose from {', '.join(SECTIONS)}"
)


def main() -> int:
    """Runs the sections that the command line names, and returns the exit status."""
    try:
        app.run(_run_sections)
    except SystemExit as ending:  # That is how absl returns.
        return int(ending.code or 0)


def _run_sections(_: list[str]) -> int:
    name, *more = ONLY.value
    if not more:
        print(f"\n{name}: {SECTIONS[name].__doc__}\n", flush=True)
        SECTIONS[name](REPEATS.value)
        return 0
    # A process each: memory that one section leaves behind would count against the next.
    for name in ONLY.value:
        if status := subprocess.run([sys.executable, *sys.argv, f"--only={name}"]).returncode:
            return status
    return 0
