"""`rm-openspiel COMMAND`. Slow imports wait until Ctrl-C can be answered."""

from __future__ import annotations

import sys

from rm_openspiel.cli.process import run_process

TYPE_CHECKING = False  # As in `process.py`.
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import NoReturn


def launch(*command: str) -> NoReturn:
    """The entry point of a whole process. A script passes the command that it stands for."""
    run_process(
        lambda: main([*command, *sys.argv[1:]]),
        imports=["rm_openspiel.api", "rm_openspiel.cli.dispatch"],
    )


def main(arguments: Sequence[str]) -> int:
    """Runs a command line and returns the exit status."""
    from rm_openspiel.cli.dispatch import run_command

    return run_command(list(arguments))
