"""What labels look like: which belong together, and which numbers may be labels."""

import itertools
import re
from collections.abc import Sequence

from rm_openspiel.files.tables.amounts import either_amount

# What a corner says when it names a player's strategies, and is not one of them.
_SIDE = re.compile(
    r"strateg(y|ies)|actions?|moves?|choices?|options?|alternatives?|decisions?|payoffs?|players?"
    r"|names?|labels?|index|id|rows?|#|# of .*|no\.|unnamed: 0|vs\.?|.*\S ?\\ ?\S.*|.+ vs\.? .+"
    r"|.*[a-z]\w* / [a-z].*|(p|player ?)[1a] ?/ ?(p|player ?)[2b]|rows?/col(umn)?s?"
)
_SIDE_OR_STRATEGY = re.compile(
    r"(action|move|option|player|index|stock|offer|order|supply)s?"
    r"|(?!row|player)[^/]{3,} (vs\.?|/) .{3,}"
)
_QUANTITY = re.compile(
    r"(my |our |your )?(bids?|prices?|offers?|years?|quantity|qty|amount|units|number|count|level"
    r"|size|troops|fingers|effort|stakes?|orders?|stock|supply|demand|mine|me|us|you|n|k)"
    r"( ?\(.*\))?"
)
_FAMILIES = [
    set(family.split())
    for family in (
        "u m d t b",
        "l c m r",
        "r p s",
        "h t d",
        "n s e w",
        "up down top middle bottom left centre center right stay straight swerve",
        "north south east west",
        "rock paper scissors stone lizard spock well",
        "heads tails head tail odd even",
        "low medium mid high small large big short long",
        "cooperate defect hawk dove attack defend retreat wait run pass",
        "bet bid check call raise fold pass bluff",
        "buy sell hold",
        "one two three four five",
        "red green blue black white yellow",
    )
]
_SAMPLE = 200  # cells that are enough to judge a row or column by


def names_a_side(corner: str) -> bool:
    return len(corner) < 80 and bool(_SIDE.fullmatch(corner.lower()))


def may_name_a_strategy(corner: str) -> bool:
    return len(corner) < 80 and bool(_SIDE_OR_STRATEGY.fullmatch(corner.lower()))


def names_a_quantity(corner: str) -> bool:
    return bool(_QUANTITY.fullmatch(corner.lower()))


def follow_a_pattern(names: Sequence[str]) -> bool:
    """Whether names are like A, B, C or like Plan 1, Plan 2."""
    if len(names) < 2 or not all(names):
        return False
    if all(len(name) == 1 for name in names):
        return all(ord(b) - ord(a) == 1 for a, b in itertools.pairwise(names))
    stems = {re.sub(r"\d+|\b[A-Z]+$|(?<=_)\w$", "#", name[:80]) for name in names}
    return len(stems) == 1 and stems != {"#"}


def are_related(names: Sequence[str]) -> bool:
    """Whether names plainly belong to one player's strategies."""
    words = {name.lower() for name in names}
    return follow_a_pattern(names) or (len(words) > 1 and any(map(words.issubset, _FAMILIES)))


class Series:
    """The start of a row or column, as numbers that may be labels."""

    def __init__(self, cells: Sequence[str]) -> None:
        self.cells = cells = cells[:_SAMPLE]
        values = [value for cell in cells if (value := either_amount(cell)) is not None]
        self.values = values = values if len(values) == len(cells) else []
        self.steps = steps = [b - a for a, b in itertools.pairwise(values)]
        self.distinct = len(set(values)) == len(cells)
        self.ordered = bool(steps) and (min(steps) > 0 or max(steps) < 0)
        self.rises = self.ordered and steps[0] > 0 and values[0] >= 0  # as bids and sizes do
        self.evenly_spaced = (
            self.ordered and len(steps) > 1 and max(steps) - min(steps) <= 1e-9 * abs(steps[0])
        )
        self.years = (
            self.ordered
            and all(re.fullmatch(r"19\d\d|20\d\d|2100", cell) for cell in cells)
            and max(map(abs, steps)) <= (10 if self.evenly_spaced else 5)
        )

    def __str__(self) -> str:
        return ", ".join(self.cells[:3]) + (", …" if len(self.cells) > 3 else "")

    def counts(self, starts: Sequence[int] = (0, 1)) -> bool:
        return any(
            all(cell.strip("(.)") == str(n) for n, cell in enumerate(self.cells, start))
            for start in starts
        )

    def is_spelled_unlike(self, others: Sequence[str]) -> bool:
        """Whether all are written one way, such as 5% or (1), and none of the `others` is."""
        lines = self.cells, others[:_SAMPLE]
        own, theirs = ({re.sub(r"[-+−\d]", "", cell) for cell in line} for line in lines)
        return len(own) == 1 and bool(others) and not own & theirs
