"""Times rm_openspiel and its peers side by side: `python scripts/benchmark.py --only=numpy`."""

import subprocess
import sys

from absl import app, flags

from benchmarks import equilibria, iterations, overheads, scaling

SECTIONS = {
    "trees": equilibria.on_trees,
    "matrices": equilibria.on_matrices,
    "numpy": iterations.against_numpy,
    "openspiel": iterations.against_openspiel,
    "liteefg": iterations.against_liteefg,
    "walk": overheads.walk,
    "startup": overheads.startup,
    "csv": overheads.table_loading,
    "end_to_end": overheads.end_to_end,
    "scaling": scaling.growth,
}

ONLY = flags.DEFINE_list("only", list(SECTIONS), "The sections to run.")
REPEATS = flags.DEFINE_integer("repeats", 5, "Report the median of this many runs.", lower_bound=1)
flags.register_validator(
    ONLY, lambda names: names and set(names) <= set(SECTIONS), f"choose from {', '.join(SECTIONS)}"
)


def main(_: list[str]) -> None:
    name, *more = ONLY.value
    if not more:
        print(f"\n{name}: {SECTIONS[name].__doc__}\n", flush=True)
        SECTIONS[name](REPEATS.value)
        return
    # A process each: memory that one section leaves behind would count against the next.
    for name in ONLY.value:
        options = f"--only={name}", f"--repeats={REPEATS.value}"
        subprocess.run([sys.executable, __file__, *options], check=True)


if __name__ == "__main__":
    app.run(main)
