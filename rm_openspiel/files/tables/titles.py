"""Takes titles, footnotes and margins off a grid, and finds a header that is made of words."""

import re

from rm_openspiel.errors import GameError
from rm_openspiel.files.cells import is_label, is_missing
from rm_openspiel.files.labelled import Note
from rm_openspiel.files.tables.amounts import is_amount, is_payoff
from rm_openspiel.files.tables.grid import SPACES, Grid, Row, quoted
from rm_openspiel.files.tables.label_words import Series, are_related, names_a_side


def remove_titles(grid: Grid) -> None:
    """Leaves the table in `grid.rows` and `grid.header`, with its corner in the first column."""
    _refuse_abbreviated(grid.rows)
    while len(grid.rows) > 1 and _is_footnote(grid.rows[-1], grid.separator):
        grid.notes.append(skipped(grid.rows.pop(), "a note", grid.separator))
    top = next((n for n in range(len(grid.rows)) if not _is_heading(grid, n)), None)
    if top is None:
        raise GameError("The file has no numbers. A table holds the row player's payoffs.")
    top = _remove_index_name(grid, top)
    headings, grid.rows = grid.rows[:top], grid.rows[top:]
    margin = min(row.start for row in grid.rows)
    if margin:
        _remove_columns(grid, margin)
    if headings and _is_header(grid, [_cut(row, margin) for row in headings]):
        grid.header = _cut(headings.pop(), margin)
    grid.notes += [skipped(row, "a title", grid.separator) for row in headings]
    _merge_label_columns(grid)


def skipped(row: Row, kind: str, separator: str) -> Note:
    """A note, which is serious if the row has several cells and so may belong to the table."""
    cells = row.filled
    text = f"Skipped row {row.line}, {kind}: {quoted((separator or ', ').join(cells))}."
    prose = separator == SPACES and not any(map(is_amount, cells)) and not are_related(cells)
    if len(cells) == 1 or prose:
        return Note(text)
    remedy = "If it holds labels or payoffs, give it one cell for each column; if not, delete it."
    return Note(f"{text} {remedy}", serious=True)


def _refuse_abbreviated(rows: list[Row]) -> None:
    for row in rows:
        dotted = not {"...", "…"}.isdisjoint(row.unparsed[1:] or row.unparsed)
        if dotted and (row is not rows[0] or any(map(is_amount, row.cells))):
            raise GameError(
                f"Row {row.line} has '...', so the table was printed in part. Save all of it, "
                "with numpy.savetxt or DataFrame.to_csv."
            )


def _is_footnote(row: Row, separator: str) -> bool:
    """A label alone may be a row that lost its payoffs, so a note must read like a sentence."""
    cells = row.filled
    if separator == SPACES and re.match(r"(?i)(sources?|notes?):", cells[0]):
        return True
    if not is_label(cells[0]) or any(map(is_payoff, cells)):
        return False
    if separator == SPACES:
        return len(cells) > 2
    return (": " in cells[0] or len(cells[0].split()) > 2) and all(map(is_label, cells))


def _is_heading(grid: Grid, index: int) -> bool:
    """Whether a row is a title or a header, rather than payoffs, sound or damaged."""
    row, last = grid.rows[index], grid.rows[-1]
    if not any(names := list(map(grid.is_name, row.filled))):
        return False
    # The last row is a cell short if the diagonal or a summary's corner is blank.
    lowest = grid.rows[max(index + 1, len(grid.rows) - 2) :] or [last]
    width = max(other.width for other in lowest)
    corner = min(other.start for other in grid.rows[-2:])
    has_labels = not grid.is_payoff(last.filled[0])
    open_corner = row.start > corner and row.width == width and row is not last
    if open_corner and (has_labels or names[-1]):
        return True  # These are column labels after an empty corner; some may be numbers.
    numbers = sum(map(grid.is_payoff, row.filled))
    if numbers == 0:  # A label followed by "NA" or the like is a row whose payoffs are missing.
        return len(names) == 1 or row.width != width or any(names[1:])
    # A title may hold a number, if the line cannot be a damaged row.
    if row.width == width or numbers >= width - corner - has_labels or not names[0]:
        return False
    return names[1] or not has_labels or grid.rows[index + 1].start > corner


def _remove_index_name(grid: Grid, top: int) -> int:
    """pandas gives the index's name a row below the header. Returns where the headings end."""
    rows, width = grid.rows, grid.rows[-1].width
    for index in (top - 1, top + 1):  # The header may be made of words or of numbers.
        if not 0 < index < len(rows) - 1:
            continue
        header, name, below = rows[index - 1 : index + 2]
        alone = name.width == 1 < len(name.cells) == header.width == width
        two_levels = index > 1 and rows[index - 2].width == width and header.first
        laid_out = grid.separator in (SPACES, "&") or two_levels
        words = is_label(name.first) and (not header.first or is_label(header.first))
        if alone and laid_out and words and not are_related([name.first, below.first]):
            both = quoted(f"{header.first} {name.first}".strip())
            grid.notes.append(Note(f"Skipped the names of the sides, to row {name.line}: {both}."))
            rows[index - 1 : index + 1] = [Row(header.line, ["", *header.cells[1:]])]
            grid.underlined = header.line
            return min(top, index)
    return top


def _is_header(grid: Grid, headings: list[Row]) -> bool:
    """Whether the last heading labels the columns, even if there are too few of its labels."""
    last, top, width = headings[-1], grid.rows[0], grid.width
    names = last.filled
    for row in headings[:-1]:
        is_full = not row.first and len(row.filled) == row.width - 1 == width - 1
        if is_full and len(names) < width - 1 + bool(last.first):
            raise GameError(f"Row {last.line} is below the column labels, but has no payoffs.")
    if last.width > width:
        if not last.first or last.width <= min(len(row.cells) for row in grid.rows):
            raise GameError(f"{top.place(width)} has a label but no payoff.")
        return False
    top_is_full = top.width == width and not any(map(is_missing, top.cells[1:width]))
    top_has_corner = len(grid.rows) > 1 and (not top.first or names_a_side(top.first))
    if last.width < width and top_is_full and top_has_corner:
        return False
    if grid.underlined == top.line and not top.first:
        return False
    if len(names) >= max(1, width - 1):
        return True
    if not names or not all(map(grid.is_name, names)):
        return False
    if grid.separator == SPACES:
        return are_related(names)
    if len(names) == 1:
        return last.start == 1 and len(names[0]) < 3
    single_words = grid.is_name(top.first) and not any(" " in name for name in names)
    return not last.first or are_related(names) or are_related(names[1:]) or single_words


def _merge_label_columns(grid: Grid) -> None:
    """Removes a column left of the row labels: row numbers, a player's name, or groups."""
    header, *rows = grid.rows if grid.header is None else [grid.header, *grid.rows]
    if not rows or grid.width < 3:
        return
    outer = [row.first for row in rows]
    groups, named = set(outer) - {""}, all(grid.is_name(row.cell(1)) for row in rows)
    one_title = len(groups) == 1 and "" in outer and header.start == 2
    if grid.header and named and len(rows) > 1 and Series(outer).counts():
        grid.notes.append(Note(f"Skipped column {header.margin + 1}, which numbers the rows."))
    elif header.cell(1) or not (named or one_title) or not all(map(grid.is_name, groups)):
        return
    elif len(groups) == 1:
        grid.notes.append(Note(f"Skipped column {header.margin + 1}, a title: {quoted(*groups)}."))
    else:
        group = ""
        for row in rows:
            group = row.first or group
            row.cells[1] = f"{group} {row.cells[1]}".strip()
    _remove_columns(grid, 1)


def _remove_columns(grid: Grid, count: int) -> None:
    grid.rows = [_cut(row, count) for row in grid.rows]
    grid.header = grid.header and _cut(grid.header, count)


def _cut(row: Row, count: int) -> Row:
    return Row(row.line, row.cells[count:], row.margin + count)
