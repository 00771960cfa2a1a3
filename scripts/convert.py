"""Writes a game to a file: `python scripts/convert.py --game=kuhn_poker --output=kuhn.csv`."""

from rm_openspiel.cli.main import launch

if __name__ == "__main__":
    launch("convert")
