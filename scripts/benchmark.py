"""Times rm_openspiel and its peers side by side: `python scripts/benchmark.py --only=numpy`."""

from rm_openspiel.cli.process import run_process


def main() -> int:
    from absl import flags

    from benchmarks import sections

    flags.adopt_module_key_flags(sections)  # So that --help lists them.
    return sections.main()


if __name__ == "__main__":
    run_process(main, imports=["benchmarks.sections"])
