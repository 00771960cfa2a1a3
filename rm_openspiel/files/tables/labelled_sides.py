"""Decides whether the first row and the first column hold labels. Words do; numbers may."""

from rm_openspiel.files.cells import is_missing
from rm_openspiel.files.tables import label_words as words
from rm_openspiel.files.tables.amounts import either_amount
from rm_openspiel.files.tables.grid import SPACES, Grid, Row
from rm_openspiel.files.tables.label_words import Series
from rm_openspiel.files.tables.table_options import AmbiguousTable, advice


def labelled_sides(grid: Grid, doubts: list[str]) -> str:
    """A value of the option `labels`. A rival that is less likely is added to the `doubts`."""
    if grid.width == 1:
        return "none" if grid.header is None else "columns"
    if grid.header is not None:
        return _below_header(grid, grid.header, doubts)
    top = grid.rows[0]
    corner, *starts = (row.first for row in grid.rows)
    across, down = Series(top.cells[1 : top.width]), Series(starts)
    if not starts:
        if grid.is_name(corner) and across.years:
            remedy = advice("labels", {"a row of payoffs": "rows"})
            doubts.append(f"Row {top.line} looks like a header whose rows are missing. {remedy}")
        return "rows" if grid.is_name(corner) else "none"
    named_rows = all(map(grid.is_name, starts))
    if grid.is_payoff(corner):
        return "both" if _lacks_corner(grid, down, named_rows) else _all_numbers(grid, doubts)
    if not corner:
        return "both" if named_rows or _label_each_other(grid, across, down) else "none"
    if not grid.is_name(corner):
        return "none"
    underlined = grid.underlined == top.line and across.distinct
    if not named_rows:  # The corner is the only word.
        counted = across.counts() and down.counts() and len(across.cells) + len(starts) > 2
        regular = across.evenly_spaced or across.years or across.values == down.values
        announced = underlined or words.names_a_side(corner) or words.names_a_quantity(corner)
        ordered = across.ordered and down.ordered and (regular or announced)
        return "both" if counted or ordered else "none"
    if underlined and not words.are_related([corner, *starts]):
        return "both"
    if grid.is_code:
        return "rows"
    return _after_a_word(grid, "rows", [corner, *starts], across, doubts)


def _below_header(grid: Grid, header: Row, doubts: list[str]) -> str:
    """With the columns labelled, only the first column is in question."""
    names, starts = header.cells[: header.width], [row.first for row in grid.rows]
    _refuse_a_list_of_outcomes(grid, starts)
    if not header.first or all(map(grid.is_name, starts)):
        return "both"
    down, missing = Series(starts), grid.width - header.width
    if missing == 0:
        return _after_a_word(grid, "columns", names, down, doubts)
    if missing > 1:
        return "both" if words.names_a_side(header.first) else "columns"
    question = (
        f"Row {header.line} has a label fewer than the table has columns, so column "
        f"{header.margin + 1} may hold row numbers or payoffs. Add the label, or choose. "
        + advice("labels", {"row labels": "both", "payoffs below a title": "none"})
    )
    regular = words.are_related(names) or down.evenly_spaced or down.years
    if down.counts() or (names[1:] and regular):
        raise AmbiguousTable(question)
    if names[1:] and (grid.separator != SPACES or down.rises):
        doubts.append(f"{question} It was read as payoffs.")
    return "none"


def _refuse_a_list_of_outcomes(grid: Grid, starts: list[str]) -> None:
    seconds = [row.cell(1) for row in grid.rows] if grid.width == 3 else starts
    rows, columns, both = map(len, map(set, (starts, seconds, zip(starts, seconds, strict=True))))
    if min(rows, columns) > 1 and rows * columns == both == len(starts):
        raise AmbiguousTable(
            "The first two columns list every pair of strategies. Pivot the table, so that each "
            f"strategy has a row or a column. {advice('labels', {'payoffs': 'columns'})}"
        )


def _after_a_word(grid: Grid, side: str, names: list[str], line: Series, doubts: list[str]) -> str:
    """The corner starts one `side`'s `names` and a `line` of numbers. Does it name that line?"""
    corner, *others = names
    if not line.distinct or words.are_related(names):
        return side
    top = grid.rows[0]
    where = f"Row {top.line}" if side == "rows" else f"Column {top.margin + 1}"
    subject = f"{where} ({corner[:40]}, {line})"
    remedy = advice("labels", {"labels": "both", "payoffs": side})
    quantity, counts = words.names_a_quantity(corner), line.counts() and len(line.cells) > 1

    if words.names_a_side(corner) or line.years or (quantity and (counts or line.evenly_spaced)):
        # Labels may leave a player with a single strategy, which few games do.
        maybe_strategy, single = words.may_name_a_strategy(corner), len(others) == 1
        labels = not (maybe_strategy and single) or _stands_out(grid, side, others, line)
        certain = not (maybe_strategy or single)
    elif quantity and line.ordered:
        raise AmbiguousTable(f"{subject} may hold labels or payoffs. {remedy}")
    else:
        labels = words.follow_a_pattern(others) and counts and len(line.cells) > 2
        certain = labels or not (quantity or _stands_out(grid, side, others, line))
    if not certain:
        doubts.append(f"{subject} was read as {'labels' if labels else 'payoffs'}. {remedy}")
    return "both" if labels else side


def _stands_out(grid: Grid, side: str, names: list[str], line: Series) -> bool:
    """Whether numbers look chosen, or unlike the cells that are payoffs on any reading."""
    if len(line.values) < 2:
        return False
    cells = [cell for row in grid.rows[side == "rows" : 12] for cell in row.cells[1:12]]
    largest = max((abs(either_amount(cell) or 0) for cell in cells), default=0)
    rounded = all(float(f"{value:.4g}") == value for value in line.values)
    levels = line.rises or (line.ordered and len(line.values) > 2 and min(line.values) > 0)
    return (
        line.evenly_spaced
        or (levels and rounded and len(names) > 1)
        or (min(line.values) >= 0 and words.are_related(names))
        or min(line.values) > 3 * largest > 0
        or (line.ordered and line.is_spelled_unlike(cells))
    )


def _lacks_corner(grid: Grid, down: Series, named_rows: bool) -> bool:
    """Whether a first row that is a cell short is a header of numbers."""
    top = Series(grid.rows[0].cells[: grid.rows[0].width])
    counted = top.counts() and down.counts() and min(len(top.cells), len(down.cells)) > 1
    regular = named_rows and (top.counts() or top.evenly_spaced or top.years)
    return grid.rows[0].width == grid.width - 1 and (counted or regular)


def _label_each_other(grid: Grid, across: Series, down: Series) -> bool:
    """Whether an empty corner lies between two lines of labels, or is a missing payoff."""
    blank_diagonal = len(grid.rows) == grid.width and is_missing(grid.rows[1].cell(1))
    if blank_diagonal and not (across.ordered and across.values == down.values):
        return False
    if grid.underlined == grid.rows[0].line or (across.counts() and down.counts()):
        return True
    if not across.values or not down.values:  # Some are words.
        return all(across.cells) and all(down.cells)
    same = across.distinct and len(down.cells) > 1 and set(across.values) == set(down.values)
    return same or all(line.rises or line.evenly_spaced or line.years for line in (across, down))


def _all_numbers(grid: Grid, doubts: list[str]) -> str:
    """A plain table, which is in doubt only if it looks numbered."""
    if grid.is_code:
        return "none"
    top, second = grid.rows[:2]
    across, down = Series(top.cells[: top.width]), Series([row.first for row in grid.rows])
    underlined = grid.underlined == top.line and across.distinct
    if underlined and across.counts([0]):
        return "columns"
    numbered = {
        "row": underlined or _looks_numbered(across, second.cells[: top.width], len(down.cells)),
        "column": _looks_numbered(down, [row.cell(1) for row in grid.rows[:12]], top.width),
    }
    # Programs that write only numbers put a zero in the corner.
    inner = Series(across.cells[1:]), Series(down.cells[1:])
    framed = top.first == "0" and all(s.rises and (s.counts() or s.evenly_spaced) for s in inner)
    for name, line, side in ("row", across, "columns"), ("column", down, "rows"):
        if framed or numbered[name]:
            readings = {"labels": side, "labels on both sides": "both", "payoffs": "none"}
            doubts.append(
                f"The first {name} {'counts' if line.counts() else 'runs'} {line} and was read "
                f"as payoffs. {advice('labels', readings)}"
            )
    return "none"


def _looks_numbered(line: Series, beside: list[str], lines: int) -> bool:
    """Short runs such as 0, 1 and 1, 2, 3 are common among payoffs, so they need more evidence."""
    regular = line.years or line.counts() or (line.rises and line.evenly_spaced)
    if len(line.cells) < 2 or not regular:
        return False
    if line.years or line.is_spelled_unlike(beside):  # Whole numbers stand out beside decimals.
        return True
    if len(line.cells) == 2:
        return line.counts([0]) and lines > 2
    if line.counts([0]) or (line.counts() and len(line.cells) > 3):
        return True
    return (line.counts() or line.steps[0] >= 5) and not Series(beside).evenly_spaced
