"""Races algorithms on a game: `python scripts/compare.py --game=kuhn_poker`. Try `--help`."""

from rm_openspiel.cli.main import launch

if __name__ == "__main__":
    launch("compare")
