"""Redraws the paper's figures: `python scripts/reproduce.py --quick`. Try `--help`."""

from rm_openspiel.cli.main import launch

if __name__ == "__main__":
    launch("reproduce")
