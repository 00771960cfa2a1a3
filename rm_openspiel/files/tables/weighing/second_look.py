"""Signs, in a matrix that was read without fault, that some of it is no payoffs."""

import re
from collections.abc import Iterator

import numpy as np

from rm_openspiel.arrays import Floats
from rm_openspiel.files.tables.vocabulary.amounts import is_payoff
from rm_openspiel.files.tables.vocabulary.grid import SPACES, place, quoted
from rm_openspiel.files.tables.vocabulary.options import TableOptions, option
from rm_openspiel.files.tables.vocabulary.summaries import likeness_of_last, names_no_strategy
from rm_openspiel.files.tables.weighing.layout import Layout

_PADDED_GROUP = re.compile(r"0\d\d")


def second_look(
    layout: Layout, payoffs: Floats, separator: str, options: TableOptions
) -> Iterator[str]:
    """Each doubt, with its remedy."""
    yield from _lines_that_are_no_strategies("row", layout.row_labels, payoffs)
    yield from _lines_that_are_no_strategies("column", layout.column_labels, payoffs.T)
    if options.pairs is None:
        yield from _payoffs_of_both_players(layout, payoffs)
    if options.labels is None:
        yield from _payoffs_in_labels(layout)
    if options.decimal is None and separator in (",", SPACES):
        yield from _numbers_in_parts(layout)


def _lines_that_are_no_strategies(
    side: str, labels: list[str] | None, lines: Floats
) -> Iterator[str]:
    if not labels:
        return
    likenesses = {
        label: "is named like a summary or an index" for label in labels if names_no_strategy(label)
    }
    if side == "row" and not all(label.startswith("#") for label in labels):
        hidden = (label for label in labels if re.match(r"#(?! of | ?\d+$)", label))
        likenesses |= dict.fromkeys(hidden, "may be commented out")
    if likeness := likeness_of_last(labels, lines):
        likenesses[labels[-1]] = likeness
    for label, likeness in likenesses.items():
        if not label.startswith("'"):
            yield (
                f"The {side} {quoted(label)} {likeness}, but was read as payoffs. If it is a "
                "strategy, put an apostrophe before its name. Otherwise delete it."
            )


def _payoffs_of_both_players(layout: Layout, payoffs: Floats) -> Iterator[str]:
    (rows, columns), names = payoffs.shape, layout.column_labels
    paired = len(set(names)) <= columns // 2 if names else layout.row_labels is not None
    if paired and columns > 2 and _sum_to_a_constant(payoffs[:, ::2], payoffs[:, 1::2]):
        yield (
            "The columns sum to a constant two by two, but each was read as a strategy. If they "
            f"are both players' payoffs, pass {option('pairs', True)}; if not, "
            f"{option('pairs', False)}."
        )
    half, lines = rows // 2, [row.line for row in layout.body]
    gaps = np.flatnonzero(np.diff(lines) > 1).tolist()
    if half > 1 and gaps == [half - 1] and _sum_to_a_constant(payoffs[:half], payoffs[half:]):
        yield (
            f"Row {lines[half]} seems to start the other player's matrix, but was read as more "
            "strategies. Delete that matrix, or if there is just one, pass "
            f"{option('pairs', False)}."
        )


def _sum_to_a_constant(first: Floats, second: Floats) -> bool:
    with np.errstate(over="ignore", invalid="ignore"):
        return first.shape == second.shape and bool(np.ptp(first + second) < 1e-9 * np.ptp(first))


def _payoffs_in_labels(layout: Layout) -> Iterator[str]:
    """Labels that all end in a number, where no header vouches for the count of columns."""
    labels = layout.row_labels or []
    if len(labels) < 2 or len(layout.column_labels or ()) > 1:
        return
    parts = [label.rpartition(" ") for label in labels]
    distinct = len({stem for stem, _, _ in parts}) == len(labels)  # unlike Bid 10 and Bid 20
    if distinct and all(stem and is_payoff(end) for stem, _, end in parts):
        yield (
            f"Every row's label ends in a number, as {quoted(labels[0])} does. If those are "
            "payoffs, separate all cells with commas. If not, "
            f"{option('labels', 'both' if layout.column_labels else 'rows')} says so."
        )


def _numbers_in_parts(layout: Layout) -> Iterator[str]:
    """Nobody writes a payoff as 000, so it is the end of one such as 2,000."""
    for row in layout.body:
        for column, cell in enumerate(layout.cells(row)[1:], layout.first + 1):
            if len(cell) == 3 and _PADDED_GROUP.fullmatch(cell):
                yield (
                    f"{place(row, column)} has {quoted(cell)}, which was read as a payoff of its "
                    "own. If it ends a larger number, write numbers without separators between "
                    "thousands. If not, drop the leading zero."
                )
                return
