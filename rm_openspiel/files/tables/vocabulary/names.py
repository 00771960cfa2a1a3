"""What labels look like: which belong together, and which numbers may be labels."""

import itertools
import math
import re
from collections.abc import Sequence

from rm_openspiel.files.tables.vocabulary.amounts import either_amount

# A corner that can only name the two sides, and one that often names a side.
_CORNER = re.compile(
    r"strateg(y|ies)|actions?|moves?|choices?|options?|alternatives?|decisions?|payoffs?|players?"
    r"|names?|labels?|index|id|rows?|#|# of .*|no\.|unnamed: 0|vs\.?|.*\S ?\\ ?\S.*|.+ vs\.? .+"
    r"|.*[a-z]\w* / [a-z].*|(p|player ?)[1a] ?/ ?(p|player ?)[2b]|rows?/col(umn)?s?"
)
# Headings that are also names of strategies.
_HEADING_OR_STRATEGY = re.compile(
    r"(action|move|option|player|index|stock|offer|order|supply)s?|[^/]{3,} (vs\.?|/) .{3,}"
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
_YEARS = range(1900, 2101)


def names_both_sides(corner: str) -> bool:
    return len(corner) < 80 and bool(_CORNER.fullmatch(corner.lower()))


def may_name_a_strategy(corner: str) -> bool:
    return len(corner) < 80 and bool(_HEADING_OR_STRATEGY.fullmatch(corner.lower()))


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


def are_kin(names: Sequence[str]) -> bool:
    """Whether names plainly belong to one player's strategies."""
    words = {name.lower() for name in names}
    return follow_a_pattern(names) or (len(words) > 1 and any(words <= kin for kin in _FAMILIES))


class Series:
    """The first row or column of numbers, as a candidate for labels."""

    def __init__(self, cells: Sequence[str]) -> None:
        self.cells = cells
        values = list(itertools.takewhile(lambda v: v is not None, map(either_amount, cells)))
        self.values = [v for v in values if v is not None] if len(values) == len(cells) else []
        self.steps = [b - a for a, b in itertools.pairwise(self.values)]

    def __str__(self) -> str:
        return ", ".join(self.cells[:3]) + (", …" if len(self.cells) > 3 else "")

    @property
    def distinct(self) -> bool:
        return len(set(self.values)) == len(self.cells)

    @property
    def rises(self) -> bool:
        """As bids, sizes and dates do, from zero or above."""
        return bool(self.steps) and min(self.steps) > 0 and self.values[0] >= 0

    @property
    def ordered(self) -> bool:
        return bool(self.steps) and (min(self.steps) > 0 or max(self.steps) < 0)

    @property
    def even(self) -> bool:
        """Three or more, equally spaced."""
        spread = max(self.steps, default=0) - min(self.steps, default=0)
        return len(self.steps) > 1 and self.ordered and spread <= 1e-9 * abs(self.steps[0])

    @property
    def rounded(self) -> bool:
        """To four digits at most, as numbers are that someone chose."""
        return all(float(f"{value:.4g}") == value for value in self.values)

    @property
    def years(self) -> bool:
        plain = all(cell.isdigit() and len(cell) == 4 for cell in self.cells)
        close = self.ordered and max(map(abs, self.steps)) <= (10 if self.even else 5)
        return plain and close and all(int(value) in _YEARS for value in self.values)

    def is_spelled_unlike(self, others: Sequence[str]) -> bool:
        """Whether all are written one way, such as 5% or (1), and none of the `others` is."""
        own, theirs = ({re.sub(r"[-+−\d]", "", c) for c in line} for line in (self.cells, others))
        return len(own) == 1 and bool(others) and not own & theirs

    def dwarfs(self, others: Sequence[str]) -> bool:
        sizes = [abs(either_amount(cell) or 0) for cell in others]
        return len(self.values) > 1 and min(self.values) > 3 * max(sizes, default=math.inf) > 0

    def counts(self, *starts: int) -> bool:
        return any(
            all(cell.strip("(.)") == str(n) for n, cell in enumerate(self.cells, start))
            for start in starts or (0, 1)
        )
