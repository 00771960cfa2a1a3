"""Shows how a poker decision is played."""

from collections.abc import Iterator
from typing import Any, cast

from rm_openspiel.forms.profile import Profile
from rm_openspiel.forms.report import Report
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.games.poker.lookup import Lookup
from rm_openspiel.games.poker.strategy import HandStrategy, decision_after, hand_strategy

_MAX_LISTED = 16  # classes of hand; more are shown as a grid
_LETTERS = {"fold": "f", "check": "x", "call": "c", "bet": "b", "raise": "r", "all-in": "a"}


class HandReport(Report):
    """The decision after a line, by class of hand."""

    def __init__(self, form: SequenceForm, line: str) -> None:
        super().__init__(form)
        self._line = line
        if line:  # A wrong one is refused before the run.
            decision_after(cast(Lookup, (form.pieces or form).index), line)

    def lines(self, profile: Profile) -> Iterator[str]:
        yield ""
        yield from strategy_lines(hand_strategy(*profile.as_held, self._line))

    def figure(self, name: str, profile: Profile) -> Any:
        from rm_openspiel.games.poker.hand_grid import hand_grid  # It loads matplotlib.

        return hand_grid(hand_strategy(*profile.as_held, self._line))


def strategy_lines(strategy: HandStrategy) -> Iterator[str]:
    yield strategy.title
    if not strategy.probabilities:
        yield "  No hand in this player's range takes this line."
    elif len(strategy.probabilities) <= _MAX_LISTED:
        yield from _table(strategy)
    else:
        yield from _grid(strategy)


def _table(strategy: HandStrategy) -> Iterator[str]:
    rows = strategy.probabilities | {"all": strategy.overall}
    widths = [max(len(action), 6) + 2 for action in strategy.actions]
    yield "  hand" + "".join(map(str.rjust, strategy.actions, widths))
    for name, probabilities in rows.items():
        cells = (f"{probability:.1%}" for probability in probabilities)
        yield f"  {name:<4}" + "".join(map(str.rjust, cells, widths))


def _grid(strategy: HandStrategy) -> Iterator[str]:
    keys = _keys(strategy.actions)
    width = max(map(len, keys)) + 4

    def cell(name: str) -> str:
        if not (probabilities := strategy.probabilities.get(name)):
            return "."
        top = max(probabilities)
        percent = round(100 * top)
        return keys[probabilities.index(top)] + (f":{percent}" if percent < 100 else "")

    yield "  " + "   ".join(
        f"{key} = {action} ({share:.1%})"
        for key, action, share in zip(keys, strategy.actions, strategy.overall, strict=True)
    )
    yield "  The likeliest action, with its percentage if under 100. Suited hands are upper right."
    ranks = [row[k][0] for k, row in enumerate(strategy.grid)]
    yield "     " + "".join(rank.ljust(width) for rank in ranks).rstrip()
    for rank, row in zip(ranks, strategy.grid, strict=True):
        yield f"  {rank}  " + "".join(cell(name).ljust(width) for name in row).rstrip()


def _keys(actions: list[str]) -> list[str]:
    """A letter for each action, numbered where several share it."""
    letters = [_LETTERS[action.split()[0]] for action in actions]
    return [
        letter + (str(letters[: k + 1].count(letter)) if letters.count(letter) > 1 else "")
        for k, letter in enumerate(letters)
    ]
