"""Finds the command, parses its flags, and runs it."""

import importlib
import textwrap

from absl import flags

from rm_openspiel.cli import status
from rm_openspiel.cli.interrupts import raising_on_signals
from rm_openspiel.cli.printing.terminal import plain_warnings, tell
from rm_openspiel.errors import GameError, unknown_name

COMMANDS = {
    "solve": "Solve a game and print its value and policy.",
    "evaluate": "Score a saved policy, or uniform play, by exact best responses.",
    "compare": "Race our algorithms against OpenSpiel's CFR on one game.",
    "convert": "Write a game's normal or sequence form to a file.",
    "reproduce": "Run the paper's experiments again and draw its figures.",
}


def run_command(arguments: list[str]) -> int:
    """Runs a command line and returns the exit status."""
    try:
        with raising_on_signals(), plain_warnings():
            return _dispatch(arguments)
    except GameError as error:
        tell(f"error: {error}")
    except MemoryError:
        tell("error: Out of memory. Try a smaller game.")
    except KeyboardInterrupt:
        tell("Interrupted.")
        return status.INTERRUPTED
    return status.BAD_INPUT


def _dispatch(arguments: list[str]) -> int:
    if not arguments or arguments[0] in ("-h", "--help"):
        print("usage: rm-openspiel COMMAND [--help] [flags]\n")
        print("\n".join(f"  {name:<11}{summary}" for name, summary in COMMANDS.items()))
        return status.DONE if arguments else status.BAD_INPUT
    name = arguments[0]
    if name not in COMMANDS:
        raise unknown_name("command", name, COMMANDS)
    command = importlib.import_module(f"rm_openspiel.cli.commands.{name}")
    options = flags.FlagValues()
    command.define_flags(options)
    if "--help" in arguments or "-h" in arguments:
        print(_help(name, options))
        return status.DONE
    _parse(options, arguments)
    return int(command.run(options))


def _parse(options: flags.FlagValues, arguments: list[str]) -> None:
    try:
        _, *extra = options(arguments)
    except flags.UnrecognizedFlagError as error:
        raise unknown_name("flag", f"--{error.flagname}", (f"--{n}" for n in options)) from None
    except flags.Error as error:
        raise GameError(str(error)) from None
    if extra:
        raise GameError(f"Unexpected argument {extra[0]!r}. Write options as --name=value.")


def _help(name: str, options: flags.FlagValues) -> str:
    lines = [f"usage: rm-openspiel {name} [flags]", "", COMMANDS[name], ""]
    for flag in (options[key] for key in options):
        default = "" if flag.default in (None, False, []) else f" Default: {flag.default}."
        lines.append(f"  --{'[no]' if flag.boolean else ''}{flag.name}")
        lines.append(textwrap.indent(textwrap.fill(f"{flag.help}{default}", 74), " " * 6))
    return "\n".join(lines)
