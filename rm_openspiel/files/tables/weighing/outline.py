"""Sets titles and notes aside, and finds a header made of words."""

import re
from typing import NamedTuple

from rm_openspiel.errors import GameError
from rm_openspiel.files.cells import is_label, is_missing
from rm_openspiel.files.labelled import Note
from rm_openspiel.files.tables.vocabulary.amounts import amount, halves, is_amount, is_payoff
from rm_openspiel.files.tables.vocabulary.grid import SPACES, Grid, Row, place, quoted
from rm_openspiel.files.tables.vocabulary.names import Series, are_kin, names_both_sides

_RANGE = re.compile(r"[<>≤≥]=? ?\d+|\d+\+|\d+(?: ?[-–:] ?\d+)+|\d+/\d+/\d+")  # or a date
_ELLIPSES = ("...", "…", "..")
_SAMPLE = 20


class Notation(NamedTuple):
    """What the last rows show of the cells, which decides whether `(2, 1)` is a name."""

    pairs: bool
    decimal_commas: bool

    @classmethod
    def of(cls, rows: list[Row]) -> "Notation":
        inner = [cell for row in rows[-2:][-len(rows) + 1 :] for cell in row.filled[1:_SAMPLE]]
        cells = [cell for row in rows[-_SAMPLE:] for cell in row.filled[1:_SAMPLE]]
        return cls(
            2 * sum(halves(cell) is not None for cell in inner) > len(inner),
            any(amount(c) is None and is_amount(c) and c[0] != "(" for c in cells),
        )

    def is_payoff(self, cell: str) -> bool:
        if self.pairs:
            return is_payoff(cell)
        if cell.startswith("(") and not self.decimal_commas:
            return amount(cell) is not None
        return is_amount(cell)

    def is_name(self, cell: str) -> bool:
        """Whether a cell can only be text. A damaged or missing number is not a name."""
        return (is_label(cell) or bool(_RANGE.fullmatch(cell))) and not self.is_payoff(cell)


class Outline(NamedTuple):
    grid: Grid
    notation: Notation
    header: Row | None  # a row of words, right above the body
    body: list[Row]  # Its first row may yet be a header of numbers.
    margin: int  # the first column in use
    width: int  # one past the last
    notes: list[Note]


def find_outline(grid: Grid) -> Outline:
    rows, notes = list(grid.rows), list(grid.notes)
    _refuse_abbreviated(rows)
    while len(rows) > 1 and _is_footnote(rows[-1], grid.separator):
        notes.append(skipped(rows.pop(), "a note", grid.separator))
    notation = Notation.of(rows)
    top = next((n for n in range(len(rows)) if not _is_heading(rows, n, notation)), None)
    if top is None:
        raise GameError("The file has no numbers. A table holds the row player's payoffs.")
    if named := _line_of_index_name(rows, top, grid.printed):
        header, name = rows[named - 1], rows.pop(named)
        rows[named - 1] = header._replace(cells=["", *header.cells[1:]])
        corner = quoted(" ".join([header.cells[0], *name.filled]).strip())
        notes.append(Note(f"Skipped the names of the sides, down to row {name.line}: {corner}."))
        grid, top = grid._replace(ruled=header.line), min(top, named)
    headings, body = rows[:top], rows[top:]
    margin, width = min(row.start for row in body), max(row.stop for row in body)

    outline = Outline(grid, notation, None, body, margin, width, notes)
    if headings and _is_header(headings, outline):
        outline = outline._replace(header=headings.pop())
    for row in headings:
        notes.append(skipped(row, "a title", grid.separator))
    return _with_one_label_column(outline)


def skipped(row: Row, kind: str, separator: str) -> Note:
    cells = row.filled
    text = f"Skipped row {row.line}, {kind}: {quoted((separator or ', ').join(cells))}."
    prose = separator == SPACES and not any(map(is_amount, cells)) and not are_kin(cells)
    if len(cells) == 1 or prose:
        return Note(text)
    advice = "If it holds labels or payoffs, give it one cell for each column; if not, delete it."
    return Note(f"{text} {advice}", serious=True)


def _refuse_abbreviated(rows: list[Row]) -> None:
    for row in rows:
        if any(dots in row.cells[1:] or row.cells == [dots] for dots in _ELLIPSES[:2]):
            if row is rows[0] and not any(map(is_amount, row.cells)):
                continue
            raise GameError(
                f"Row {row.line} has '...', so the table was printed in part. Save all of it, "
                "with numpy.savetxt or DataFrame.to_csv."
            )


def _is_footnote(row: Row, separator: str) -> bool:
    """A label alone may be a row that lost its payoffs, so a note must read like a sentence."""
    cells = row.filled
    if row.bulk is not None or not is_label(cells[0]):
        return False
    if separator == SPACES:
        text = " ".join(cells)
        announced = re.match(r"(?i)(sources?|notes?):", text)
        return bool(announced) or (len(cells) > 2 and not any(map(is_payoff, cells)))
    sentence = ": " in cells[0] or len(cells[0].split()) > 2
    return sentence and all(map(is_label, cells)) and not any(map(is_payoff, cells))


def _is_heading(rows: list[Row], index: int, notation: Notation) -> bool:
    """Whether a row is a title or a header, rather than payoffs, sound or damaged."""
    row, last, cells = rows[index], rows[-1], rows[index].filled
    if row.bulk is not None or not any(map(notation.is_name, cells)):
        return False
    # The last row is a cell short if the diagonal or a summary's corner is blank.
    width = max(below.stop for below in rows[max(index + 1, len(rows) - 2) :] or [last])
    has_labels = not notation.is_payoff(last.cells[last.start])
    corner = min(below.start for below in rows[-2:])
    open_corner = row.start > corner and row.stop == width and row is not last
    if open_corner and (has_labels or notation.is_name(cells[-1])):
        return True  # Column labels over an empty corner; some may be numbers.
    numbers = sum(map(notation.is_payoff, cells))
    if numbers == 0:  # A label followed by "NA" or the like is a row whose payoffs are missing.
        return len(cells) == 1 or row.stop != width or any(map(notation.is_name, cells[1:]))

    # A title may hold a number, if the line cannot be a damaged row.
    too_few = row.stop != width and numbers < width - corner - has_labels
    if not too_few or not notation.is_name(cells[0]):
        return False
    above_header = any(below.start > corner for below in rows[index + 1 : index + 2])
    return notation.is_name(cells[1]) or above_header or not has_labels


def _line_of_index_name(rows: list[Row], top: int, printed: bool) -> int | None:
    """Where pandas puts the index's name: alone, below a printed header or one of two rows."""
    for index in (top - 1, top + 1):
        if 0 < index < len(rows) - 1 and rows[index].stop == 1 < rows[-1].stop:
            lines_up = rows[index].width == rows[index - 1].stop == rows[-1].stop
            name = rows[index].cells[0]
            strategy = are_kin([name, rows[index + 1].cells[0]])
            is_header = index < top or not rows[top].cells[0] or is_label(rows[top].cells[0])
            two_levels = index > 1 and rows[index - 2].stop == rows[-1].stop
            if (
                (printed or (two_levels and rows[index - 1].cells[0]))
                and lines_up
                and is_header
                and is_label(name)
                and not strategy
            ):
                return index
    return None


def _is_header(headings: list[Row], outline: Outline) -> bool:
    """Whether the last heading labels the columns, even if there are too few of its labels."""
    grid, notation, _, body, margin, width, _ = outline
    last, corner = headings[-1], body[0].cell(margin)
    names = [cell for cell in last.cells[margin:] if cell]
    for row in headings[:-1]:
        spans = not row.cell(margin) and all(row.cells[margin + 1 : width]) and row.stop == width
        if spans and len(names) < width - margin - 1 + bool(last.cell(margin)):
            raise GameError(f"Row {last.line} is below the column labels, but has no payoffs.")
    if last.stop > width:
        if not last.cell(margin) or last.stop <= min(row.width for row in body):
            raise GameError(f"{place(body[0], width)} has a label but no payoff.")
        return False
    full = body[0].stop == width and not any(map(is_missing, body[0].cells[margin + 1 : width]))
    if last.stop < width and len(body) > 1 and full and (not corner or names_both_sides(corner)):
        return False  # The next row is the header.
    if grid.ruled == body[0].line and not corner:
        return False
    if len(names) >= max(1, width - margin - 1):
        return True
    if not all(map(notation.is_name, names)) or not names:
        return False
    if grid.separator == SPACES:
        return are_kin(names)
    if len(names) == 1:
        return last.start == margin + 1 and len(names[0]) < 3
    return (
        not last.cell(margin)
        or are_kin(names)
        or are_kin(names[1:])
        or (notation.is_name(corner) and not any(" " in name for name in names))
    )


def _with_one_label_column(outline: Outline) -> Outline:
    """Folds a column left of the row labels into them. Books put the player's name there."""
    header, body, margin = outline.header, outline.body, outline.margin
    if header is None:
        header, *body = body
    if not body or outline.width < margin + 3:
        return outline
    outer, is_name = [row.cell(margin) for row in body], outline.notation.is_name
    groups, named = set(filter(None, outer)), all(is_name(row.cell(margin + 1)) for row in body)
    if outline.header and named and len(body) > 1 and Series(outer).counts():
        outline.notes.append(Note(f"Skipped column {margin + 1}, which numbers the rows."))
        return outline._replace(margin=margin + 1)
    one_title = len(groups) == 1 and "" in outer and header.start == margin + 2
    if header.cell(margin + 1) or not all(map(is_name, groups)) or not (named or one_title):
        return outline
    if len(groups) == 1:
        outline.notes.append(Note(f"Skipped column {margin + 1}, a title: {quoted(*groups)}."))
    else:
        group = ""
        for row, name in zip(body, outer, strict=True):
            group = name or group
            row.cells[margin + 1] = f"{group} {row.cells[margin + 1]}".strip()
    return outline._replace(margin=margin + 1)
