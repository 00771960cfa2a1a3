"""Shows how a poker decision is played, and what it is worth."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from rm_openspiel.errors import GameError
from rm_openspiel.forms.profile import Profile
from rm_openspiel.forms.report import Report
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.games.poker.betting_tree import betting_tree
from rm_openspiel.games.poker.cards import are_cards, class_of, parse_cards
from rm_openspiel.games.poker.dealing import Dealing
from rm_openspiel.games.poker.endgame.betting import chips
from rm_openspiel.games.poker.lines import decision_after
from rm_openspiel.games.poker.strategy import HandStrategy, Play, hand_strategy
from rm_openspiel.markup import preformatted

_MAX_LISTED = 16  # classes of hand; more are shown as grids
_LETTERS = {"fold": "f", "check": "x", "call": "c", "bet": "b", "raise": "r", "all-in": "a"}
_SIGNS = (0, 1), (1, -1)
_EV = "EV is the chips that a hand expects from here on, so folding has 0."


class HandReport(Report):
    """The decision after a line, by class of hand."""

    def __init__(self, form: SequenceForm, dealing: Dealing, options: Mapping[str, str]) -> None:
        super().__init__(form)
        self._dealing, self._line = dealing, options.get("line", "")
        self._hands = _hands_named(dealing, options["hand"]) if "hand" in options else []
        if self._line:  # A wrong one is refused before the run.
            decision_after(dealing, betting_tree(dealing).nodes, self._line)

    def facts(self, value: float) -> Iterator[tuple[str, str]]:
        pot, (first, second) = self._dealing.pot, betting_tree(self._dealing).nodes[0].spent
        if first == second:  # Otherwise there are blinds, and no pot to share yet.
            shares = (f"{_amount(first + sign * value, pot)} to player {p}" for p, sign in _SIGNS)
            yield "  with the pot", f"{' and '.join(shares)}, of {chips(pot)}"

    def lines(self, profile: Profile) -> Iterator[str]:
        yield ""
        yield from strategy_lines(strategy := hand_strategy(profile.view, self._line, self._hands))
        if self._hands:
            yield from ("", *_hand_lines(strategy))

    def html(self, profile: Profile) -> str:
        return preformatted(self.lines(profile))

    def figure(self, name: str, profile: Profile) -> Any:
        from rm_openspiel.games.poker.hand_grid import hand_grid  # It loads matplotlib.

        return hand_grid(hand_strategy(profile.view, self._line))


def strategy_lines(strategy: HandStrategy) -> Iterator[str]:
    yield strategy.title
    if strategy.caveat:
        yield f"  {strategy.caveat}"
    if strategy.overall and len(strategy.classes) <= _MAX_LISTED:
        yield from _table(strategy, strategy.classes | {"all": strategy.overall})
    elif strategy.overall:
        yield from _grids(strategy, strategy.overall)


def _table(strategy: HandStrategy, rows: Mapping[str, Play]) -> Iterator[str]:
    cells = [
        [
            name,
            *map(_share, play.probabilities),
            _amount(play.ev, strategy.pot),
            _share(play.equity),
        ]
        for name, play in rows.items()
    ]
    yield from _aligned([["hand", *strategy.actions, "EV", "equity"], *cells])
    yield f"  {_EV}"


def _hand_lines(strategy: HandStrategy) -> Iterator[str]:
    rows = [["hand", *strategy.actions, "EV", "equity"]]
    pot = strategy.pot
    for name, play in strategy.hands.items():
        pairs = zip(play.probabilities, play.evs, strict=True)
        actions = (f"{_share(share)} (EV {_amount(ev, pot)})" for share, ev in pairs)
        rows.append([name, *actions, _amount(play.ev, pot), _share(play.equity)])
    if len(rows) > 1:
        yield from _aligned(rows)
    else:
        yield "  The hand that was asked for never gets to this decision."


def _aligned(rows: list[list[str]]) -> Iterator[str]:
    first, *widths = (max(map(len, column)) + 2 for column in zip(*rows, strict=True))
    for name, *cells in rows:
        yield f"  {name:<{first - 2}}" + "".join(map(str.rjust, cells, widths))


def _grids(strategy: HandStrategy, overall: Play) -> Iterator[str]:
    keys = _keys(strategy.actions)

    def likeliest(play: Play) -> str:
        percent = round(100 * (top := max(play.probabilities)))
        return keys[play.probabilities.index(top)] + (f":{percent}" if percent < 100 else "")

    yield "  " + "   ".join(
        f"{key} = {action} ({share:.1%})"
        for key, action, share in zip(keys, strategy.actions, overall.probabilities, strict=True)
    )
    yield "  The likeliest action, with its percentage if under 100. Suited hands are upper right."
    yield from _grid(strategy, likeliest)
    if not math.isnan(overall.ev):
        yield from ("", f"  {_EV} The whole range's is {_amount(overall.ev, strategy.pot)}.")
        yield from _grid(strategy, lambda play: _amount(play.ev, 10 * strategy.pot))
    if not math.isnan(overall.equity):
        yield from ("", f"  Equity in percent. The whole range's is {_share(overall.equity)}.")
        yield from _grid(strategy, lambda play: _amount(100 * play.equity, 1_000))


def _grid(strategy: HandStrategy, text_of: Callable[[Play], str]) -> Iterator[str]:
    cells = {name: text_of(play) for name, play in strategy.classes.items()}
    width = max(5, *map(len, cells.values())) + 1
    ranks = [name[:2][-1] for name in strategy.grid[0]]
    yield "     " + "".join(rank.ljust(width) for rank in ranks).rstrip()
    for rank, row in zip(ranks, strategy.grid, strict=False):
        yield f"  {rank}  " + "".join(cells.get(name, ".").ljust(width) for name in row).rstrip()


def _keys(actions: list[str]) -> list[str]:
    """A letter for each action, numbered where several share it."""
    letters = [_LETTERS[action.split()[0]] for action in actions]
    return [
        letter + (str(letters[: k + 1].count(letter)) if letters.count(letter) > 1 else "")
        for k, letter in enumerate(letters)
    ]


def _share(share: float) -> str:
    return "–" if math.isnan(share) else f"{max(share, 0.0):.1%}"


def _amount(amount: float, size: float) -> str:
    """To about a thousandth of `size`."""
    places = max(0, 3 - math.floor(math.log10(max(size, 1))))
    return "–" if math.isnan(amount) else f"{amount:z.{places}f}"


def _hands_named(dealing: Dealing, text: str) -> list[int]:
    """One hand, such as AsKs, or those of a class, such as AKs."""
    cards = tuple(sorted(parse_cards(text))) if are_cards(text) else None
    hands = [n for n, h in enumerate(dealing.hands) if h == cards or text.lower() in _classes(h)]
    if not hands:
        raise GameError(f"This game has no hand {text!r}. Name one as AsKs, or a class as AKs.")
    return hands[::-1]


def _classes(hand: tuple[int, ...]) -> tuple[str, str]:
    return (name := class_of(hand).lower()), name[:2]
