"""Weighs the four ways in which a table's first row and column may hold labels."""

from enum import Enum, auto
from typing import NamedTuple

from rm_openspiel.errors import GameError
from rm_openspiel.files.cells import is_missing
from rm_openspiel.files.tables.vocabulary.grid import SPACES
from rm_openspiel.files.tables.vocabulary.names import (
    Series,
    are_kin,
    follow_a_pattern,
    may_name_a_strategy,
    names_a_quantity,
    names_both_sides,
)
from rm_openspiel.files.tables.vocabulary.options import option
from rm_openspiel.files.tables.weighing.outline import Outline

_SAMPLE = 200  # cells of a row or column that are enough to judge it by
_CORNER_SAMPLE = 12


class Sides(NamedTuple):
    labels: str
    doubt: str | None = None  # another reading, less likely, and how to ask for it


class _Verdict(Enum):
    """What a line of numbers holds."""

    PAYOFFS = auto()
    PROBABLY_PAYOFFS = auto()
    EITHER = auto()
    PROBABLY_LABELS = auto()
    LABELS = auto()


def choose_sides(outline: Outline) -> Sides:
    """The reading that is meant. If two are as likely, the error names both."""
    body, margin, notation = outline.body, outline.margin, outline.notation
    starts = [row.cell(margin) for row in body]
    if outline.width == margin + 1:
        return Sides("none" if outline.header is None else "columns")
    if outline.header is not None:
        return _below_words(outline, starts)

    top = [body[0].cell(n) for n in range(margin, min(body[0].stop, margin + _SAMPLE))]
    corner, named_rows = starts[0], all(map(notation.is_name, starts[1:]))
    if len(body) == 1:
        if not notation.is_name(corner):
            return Sides("none")
        doubt = (
            f"Row {body[0].line} was read as payoffs, but looks like a header whose rows are "
            f"missing. If it holds payoffs, {option('labels', 'rows')} says so."
        )
        return Sides("rows", doubt if Series(top[1:]).years else None)
    across, down = Series(top[1:]), Series(starts[1:_SAMPLE])
    if body[0].stop == outline.width - 1 and notation.is_payoff(corner):  # a header with no corner
        whole = Series(top)
        numbered = whole.counts() and len(top) > 1 and down.counts() and len(body) > 2
        if numbered or (named_rows and (whole.counts() or whole.even or whole.years)):
            return Sides("both")
    if not corner:
        return Sides("both" if named_rows or _label_each_other(outline, across, down) else "none")
    if not notation.is_name(corner):
        return _all_numbers(outline, top, starts[:_SAMPLE])
    ruled = outline.grid.ruled == body[0].line and across.distinct
    if not named_rows:
        counted = across.counts() and down.counts() and len(across.cells) + len(down.cells) > 2
        regular = across.even or across.years or across.values == down.values
        announced = ruled or names_both_sides(corner) or names_a_quantity(corner)
        ordered = across.ordered and down.ordered and (regular or announced)
        return Sides("both" if counted or ordered else "none")
    if ruled and not are_kin(starts):
        return Sides("both")
    others = _inner_cells(outline, 1)
    verdict = _Verdict.PAYOFFS if outline.grid.array else _weigh(corner, starts[1:], across, others)
    return _settle(verdict, f"Row {body[0].line} ({corner[:40]}, {across})", "rows", "both")


def _below_words(outline: Outline, starts: list[str]) -> Sides:
    """With the columns labelled, only the first column is in question."""
    header, margin, notation = outline.header, outline.margin, outline.notation
    assert header is not None
    corner, *names = header.cells[margin : header.stop]
    _refuse_a_list_of_outcomes(outline, starts)
    if not corner or all(map(notation.is_name, starts)):
        return Sides("both")
    down, missing = Series(starts[:_SAMPLE]), outline.width - header.stop
    if missing == 0:
        subject = f"Column {margin + 1} ({corner[:40]}, {down})"
        verdict = _weigh(corner, names, down, _inner_cells(outline, 0))
        return _settle(verdict, subject, "columns", "both")
    if missing > 1 or (2 * (len(names) + 1) == outline.width - margin and names):
        return Sides("both" if names_both_sides(corner) else "columns")

    if down.counts() or (names and (are_kin([corner, *names]) or down.even or down.years)):
        raise GameError(
            f"Row {header.line} has a label fewer than the table has columns, so column "
            f"{margin + 1} may hold row numbers or payoffs. For labels, pass "
            f"{option('labels', 'both')}. For payoffs, add the missing label, or skip that row "
            f"with {option('labels', 'none')}."
        )
    if not names or (outline.grid.separator == SPACES and not down.rises):
        return Sides("none")  # It was a title.
    return _settle(_Verdict.PROBABLY_PAYOFFS, f"Column {margin + 1} ({down})", "none", "both")


def _refuse_a_list_of_outcomes(outline: Outline, starts: list[str]) -> None:
    """Three columns, of which the first two run through every pair of strategies."""
    if outline.width != outline.margin + 3:
        return
    seconds = [row.cell(outline.margin + 1) for row in outline.body]
    rows, columns, both = map(len, map(set, (starts, seconds, zip(starts, seconds, strict=True))))
    if min(rows, columns) > 1 and rows * columns == both == len(starts):
        raise GameError(
            "The first two columns list every pair of strategies. Pivot the table, so that each "
            "strategy has a row or a column. If all are payoffs, pass "
            f"{option('labels', 'columns')}."
        )


def _inner_cells(outline: Outline, top: int) -> list[str]:
    """Some of the cells that are payoffs on any reading."""
    columns = range(outline.margin + 1, min(outline.width, outline.margin + _CORNER_SAMPLE))
    return [row.cell(column) for row in outline.body[top:_CORNER_SAMPLE] for column in columns]


def _weigh(corner: str, names: list[str], numbers: Series, payoffs: list[str]) -> _Verdict:
    """A word starts a line of `numbers`. Is it one of the `names` beside it, or their heading?"""
    if not numbers.distinct or are_kin([corner, *names]):
        return _Verdict.PAYOFFS
    regular = numbers.even or (numbers.counts() and len(numbers.cells) > 1)
    if names_both_sides(corner) or numbers.years or (names_a_quantity(corner) and regular):
        if may_name_a_strategy(corner):  # With one other name, labels would leave no choice.
            return _Verdict.PROBABLY_LABELS if names[1:] else _Verdict.PROBABLY_PAYOFFS
        return _Verdict.LABELS if names[1:] else _Verdict.PROBABLY_LABELS
    if names_a_quantity(corner):
        return _Verdict.EITHER if numbers.ordered else _Verdict.PROBABLY_PAYOFFS
    if follow_a_pattern(names) and numbers.counts() and len(numbers.cells) > 2:
        return _Verdict.LABELS
    stands_out = are_kin(names) and len(numbers.cells) > 1 and min(numbers.values) >= 0
    foreign = numbers.dwarfs(payoffs) or (numbers.ordered and numbers.is_spelled_unlike(payoffs))
    falls = numbers.ordered and len(numbers.cells) > 2 and min(numbers.values) > 0
    like_levels = (numbers.rises or falls) and numbers.rounded and names[1:]
    if numbers.even or stands_out or foreign or like_levels:
        return _Verdict.PROBABLY_PAYOFFS
    return _Verdict.PAYOFFS


def _settle(verdict: _Verdict, subject: str, as_payoffs: str, as_labels: str) -> Sides:
    labels, payoffs = option("labels", as_labels), option("labels", as_payoffs)
    advice = f"For labels, pass {labels}; for payoffs, {payoffs}."
    if verdict is _Verdict.EITHER:
        raise GameError(f"{subject} may hold labels or payoffs. {advice}")
    if verdict is _Verdict.PROBABLY_PAYOFFS:
        return Sides(as_payoffs, f"{subject} was read as payoffs. {advice}")
    if verdict is _Verdict.PROBABLY_LABELS:
        return Sides(as_labels, f"{subject} was read as labels. {advice}")
    return Sides(as_labels if verdict is _Verdict.LABELS else as_payoffs)


def _label_each_other(outline: Outline, across: Series, down: Series) -> bool:
    """Whether an empty corner lies between two lines of labels, or is a missing payoff."""
    second = outline.body[1].cell(outline.margin + 1)
    square = len(outline.body) == outline.width - outline.margin
    if square and is_missing(second) and not (across.ordered and across.values == down.values):
        return False  # The whole diagonal is blank.
    if outline.grid.ruled == outline.body[0].line or (across.counts() and down.counts()):
        return True
    if not across.values or not down.values:  # Some are words.
        return all(across.cells) and all(down.cells)
    same = across.distinct and len(down.cells) > 1 and set(across.values) == set(down.values)
    return same or all(line.rises or line.even or line.years for line in (across, down))


def _all_numbers(outline: Outline, top: list[str], starts: list[str]) -> Sides:
    """A plain table, which is in doubt only if it looks numbered."""
    body, margin = outline.body, outline.margin
    if outline.grid.array or not outline.notation.is_payoff(top[0]):
        return Sides("none")
    across, down = Series(top), Series(starts)
    second_row = [body[1].cell(margin + n) for n in range(len(top))]
    second_column = [row.cell(margin + 1) for row in body[:_SAMPLE]]
    ruled = outline.grid.ruled == body[0].line and across.distinct
    if ruled and across.counts(0):
        return Sides("columns")
    header = ruled or _looks_numbered(across, Series(second_row), len(starts))
    index = _looks_numbered(down, Series(second_column), len(top))
    inner_across, inner_down = Series(top[1:]), Series(starts[1:])
    framed = (
        min(len(top), len(starts)) > 2
        and top[0] == "0"
        and all(line.counts() or (line.even and line.rises) for line in (inner_across, inner_down))
    )
    if framed or (header and index):
        subject = f"The first row ({across}) and column ({down}) look numbered, and were"
        others = f"; for one of them, {option('labels', 'columns')} or {option('labels', 'rows')}"
        rival = option("labels", "both") + others
    elif header or index:
        side, line, labels = ("row", across, "columns") if header else ("column", down, "rows")
        subject = f"The first {side} {'counts' if line.counts() else 'runs'} {line} and was"
        rival = option("labels", labels)
    else:
        return Sides("none")
    return Sides(
        "none",
        f"{subject} read as payoffs. For labels, pass {rival}. For payoffs, "
        f"{option('labels', 'none')} says so.",
    )


def _looks_numbered(line: Series, beside: Series, lines: int) -> bool:
    if len(line.cells) < 2:
        return False
    # Whole numbers beside decimals stand out, however short the line.
    apart = line.is_spelled_unlike(beside.cells)
    if len(line.cells) == 2:
        return line.years or (line.counts(0) and lines > 2) or (line.counts() and apart)
    if line.counts(0) or line.years or (line.counts() and len(line.cells) > 3):
        return True
    regular = line.counts() or (line.even and line.rises and (apart or line.steps[0] >= 5))
    return regular and (apart or not beside.even)
