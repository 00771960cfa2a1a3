"""Turns the cells into numbers, and says why a cell is none."""

import math
import re

import numpy as np

from rm_openspiel.arrays import Floats
from rm_openspiel.errors import GameError
from rm_openspiel.files.cells import is_label, is_missing
from rm_openspiel.files.labelled import Note
from rm_openspiel.files.tables.amounts import CURRENCY, amount, halves, is_amount
from rm_openspiel.files.tables.body import Body
from rm_openspiel.files.tables.grid import Row, quoted
from rm_openspiel.files.tables.table_options import AmbiguousTable, advice

_WITHOUT_NUMBERS = str.maketrans("", "", "0123456789-.,")
_CROSSED_OUT = ("x", "X", "×", "—", "---", "*", "·")


def cell_values(body: Body, mark: str, half: int | None = None) -> Floats:
    """Each cell's number, or that `half` of its pair. NaN stands for anything else."""
    values = np.full((len(body.rows), body.stop - body.first), np.nan)
    for line, row in zip(values, body.rows, strict=True):
        parsed = half is None and row.mark in ("", mark)
        cells = (row.unparsed if parsed else row.cells)[body.first : body.stop]
        if half is not None:
            cells = [(halves(cell) or ("", ""))[half] for cell in cells]
        line[: len(cells)] = [amount(cell, mark) for cell in cells]
        if parsed:
            line[len(cells) : len(cells) + len(row.numbers)] = row.numbers
    return values


def complete_payoffs(body: Body, values: Floats, mark: str, pairs: bool) -> None:
    """Fills in a blank diagonal, and refuses any other cell that holds no payoff."""
    if diagonal := _has_blank_diagonal(body):
        np.fill_diagonal(values, 0)
    faulty = np.isnan(values)
    if faulty.any():
        rows = [body.rows[index] for index in np.flatnonzero(faulty.any(axis=1))]
        if not diagonal and (short := next((r for r in rows if len(r.cells) < body.stop), None)):
            raise GameError(
                f"{short.place(len(short.cells))} is missing: another row has "
                f"{short.margin + body.stop} cells. Fill it in, or remove any notes and totals."
            )
        raise _fault(rows[0], body.first + int(faulty.argmax()) % values.shape[1], mark, pairs)
    text = " ".join(" ".join(row.unparsed[body.first : body.stop]) for row in body.rows)
    signs = set(re.findall(CURRENCY, " ".join(set(text.translate(_WITHOUT_NUMBERS).split()))))
    if len(signs) > 1:
        raise GameError(f"The payoffs mix currencies: {', '.join(sorted(signs))}. Convert to one.")
    if diagonal:
        _fill_diagonal(body, values)


def _fault(row: Row, column: int, mark: str, pairs: bool) -> GameError:
    if not (cell := row.cell(column)):
        return GameError(
            f"{row.place(column)} is empty. Every payoff needs a value; write 0 for none."
        )
    found = f"{row.place(column)} has {quoted(cell)}"
    if halves(cell) if pairs else is_amount(cell):
        name = "point" if mark == "." else "comma"
        return GameError(f"{found}, but the table uses a decimal {name}.")
    if pairs:
        return GameError(f"{found}, not a pair of payoffs.")
    if halves(cell):
        remedy = advice("pairs", {"both players' payoffs in every cell": True})
        return AmbiguousTable(f"{found}, which is not one number. {remedy}")
    hint = " If it is part of a note or of another table, delete that." if is_label(cell) else ""
    return GameError(f"{found}, which is not a finite number.{hint}")


def _has_blank_diagonal(body: Body) -> bool:
    cells = (row.cell(column) for column, row in enumerate(body.rows, body.first))
    return 1 < len(body.rows) == body.stop - body.first and all(
        (is_missing(cell) and "inf" not in cell) or cell in _CROSSED_OUT for cell in cells
    )


def _fill_diagonal(body: Body, payoffs: Floats) -> None:
    """In a table of results between equals, a strategy draws against itself."""
    sums = (payoffs + payoffs.T)[np.triu_indices(len(payoffs), 1)]
    total = float(f"{sums[0]:.12g}")
    usual = len(sums) > 1 or any(math.isclose(total, whole) for whole in (0, 1, 100))
    sides = body.row_labels, body.column_labels
    same_sides = None in sides or sides[0] == sides[1]
    if not (usual and same_sides and np.ptp(sums) <= 1e-9 * np.abs(payoffs).max()):
        raise GameError(
            f"{body.rows[0].place(body.first)} is empty, like the whole diagonal. Fill in what a "
            "strategy earns against itself: 0.5 among win rates, or 0 among margins."
        )
    np.fill_diagonal(payoffs, total / 2)
    note = Note(
        f"The diagonal is blank and opposite cells sum to {total:g}, so it was read as "
        f"{total / 2:g}. Fill it in to confirm that, or to give other payoffs.",
        serious=True,
    )
    if note not in body.notes:
        body.notes.append(note)
