"""Scores a policy: `python scripts/evaluate.py --game=kuhn_poker --policy=policy.json`."""

from rm_openspiel.cli.main import launch

if __name__ == "__main__":
    launch("evaluate")
