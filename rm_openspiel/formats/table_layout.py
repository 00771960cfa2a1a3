"""Finds the title, the labels and the payoffs among a table's rows."""

import warnings
from typing import NamedTuple

from rm_openspiel.errors import GameError, GameWarning
from rm_openspiel.formats.cells import is_label, is_number, is_total
from rm_openspiel.formats.rows import Row


class Layout(NamedTuple):
    body: list[Row]
    first: int  # the first column of payoffs
    width: int  # one past the last
    row_labels: list[str] | None
    column_labels: list[str] | None


def find_layout(rows: list[Row]) -> Layout:
    top = next(
        (n for n, row in enumerate(rows) if not _is_heading(row, rows[n + 1 : n + 2], rows[-1])),
        None,
    )
    if top is None:
        raise GameError("The file has no numbers. A table holds the row player's payoffs.")
    headings, body = rows[:top], rows[top:]
    margin = min(next(n for n, cell in enumerate(row.cells) if cell) for row in body)
    width = max(map(_used_width, body))
    header = _header_among(headings, body, margin, width)
    if numbered := header is None and _has_numbered_header(body, margin, width):
        header = body.pop(0)

    starts = [_cell(row, margin) for row in body]
    open_corner = header is not None and _used_width(header) == width and not _cell(header, margin)
    labelled = width > margin + 1 and (open_corner or numbered or all(map(is_label, starts)))
    first = margin + labelled

    names = None if header is None else header.cells[margin : _used_width(header)]
    if header and names and len(names) < width - margin:  # R writes no corner cell.
        if not labelled and _counts_up(starts):
            raise GameError(
                f"Row {header.line} has a label fewer than the table has columns, so column "
                f"{margin + 1} may hold row numbers or payoffs. Start that row with an empty "
                "cell for row numbers, or add the missing label."
            )
        names = names if labelled else None  # Otherwise it was a title.
    layout = Layout(
        body,
        first,
        width,
        starts if labelled else None,
        names[first - width :] if names else None,
    )
    _question(layout)
    return layout


def _question(layout: Layout) -> None:
    """Refuses, or warns of, payoffs that look like something else."""
    body, first, width, rows, columns = layout
    if rows and is_total(rows[-1]):
        raise GameError(
            f"Row {body[-1].line} looks like totals. Remove it, or rename the strategy."
        )
    if columns and is_total(columns[-1]):
        raise GameError(f"Column {width} looks like totals. Remove it, or rename the strategy.")
    first_payoffs = [_cell(row, first) for row in body]
    if rows and len(set(rows)) == 1 < len(rows) and _counts_up(first_payoffs):
        raise GameError(
            f"Row {body[0].line}, column {first + 1} may be a payoff or part of a label such as "
            f"'{rows[0]} 1'. Put labels that have spaces in quotes."
        )
    if rows is None:
        _warn_of_numbering("column", first_payoffs)
    if columns is None:
        _warn_of_numbering("row", body[0].cells[first:width])


def _cell(row: Row, column: int) -> str:
    return row.cells[column] if column < len(row.cells) else ""


def _used_width(row: Row) -> int:
    if row.bulk is not None:
        return row.width
    return next(n for n in range(len(row.cells), 0, -1) if row.cells[n - 1])


def _is_heading(row: Row, following: list[Row], last: Row) -> bool:
    """Whether a row is a title or a header, rather than payoffs, sound or damaged."""
    cells = [cell for cell in row.cells if cell]
    if row.bulk is not None or not any(map(is_label, cells)):
        return False
    if not row.cells[0] and is_label(last.cells[0]) and _used_width(row) == _used_width(last):
        return True  # Column labels over an empty corner; some may be numbers.
    numbers, other_width = sum(map(is_number, cells)), _used_width(row) != _used_width(last)
    if numbers == 0:  # A label followed by "NA" or the like is a row whose payoffs are missing.
        return len(cells) == 1 or other_width or any(map(is_label, cells[1:]))

    # A title may hold a number, if the line cannot be a damaged row.
    has_labels = not is_number(last.cells[0])
    too_few = other_width and numbers < _used_width(last) - has_labels
    above_header = any(not below.cells[0] for below in following)
    return too_few and is_label(cells[0]) and (is_label(cells[1]) or above_header or not has_labels)


def _header_among(headings: list[Row], body: list[Row], margin: int, width: int) -> Row | None:
    """The last heading, if it spans the table."""
    if not headings:
        return None
    last, room = headings[-1], min(row.width for row in body)
    if any(not _cell(row, margin) and _used_width(row) == width for row in headings[:-1]):
        raise GameError(f"Row {last.line} is below the column labels, but has no payoffs.")
    if _used_width(last) > width and (not _cell(last, margin) or _used_width(last) <= room):
        raise GameError(f"Row {body[0].line}, column {width + 1} has a label but no payoff.")
    filled = sum(map(bool, last.cells[margin:]))
    return last if _used_width(last) <= width and filled >= max(1, width - margin - 1) else None


def _has_numbered_header(body: list[Row], margin: int, width: int) -> bool:
    """Whether the first row of numbers is a header, like pandas' `,0,1,2`."""
    top = body[0]
    corner, starts = _cell(top, margin), [_cell(row, margin) for row in body[1:]]
    if not starts or width < margin + 2 or _used_width(top) != width or is_number(corner):
        return False
    if not corner and all(map(is_label, starts)):
        return all(map(is_number, top.cells[margin + 1 : width]))
    numbered = _counts_up(top.cells[margin + 1 : width]) and _counts_up(starts)
    return numbered and (not corner or is_label(corner)) and (len(starts) > 1 or width > margin + 2)


def _counts_up(cells: list[str]) -> bool:
    return any(cells == [str(n + start) for n in range(len(cells))] for start in (0, 1))


def _warn_of_numbering(kind: str, cells: list[str]) -> None:
    if len(cells) > 3 and _counts_up(cells):
        warnings.warn(
            f"The first {kind} counts {', '.join(cells[:3])}, … and was read as payoffs. "
            "If it only numbers the strategies, remove it.",
            GameWarning,
            stacklevel=2,
        )
