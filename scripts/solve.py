"""Solves a game: `python scripts/solve.py --game=kuhn_poker`. Try `--help`."""

from rm_openspiel.cli.main import launch

if __name__ == "__main__":
    launch("solve")
