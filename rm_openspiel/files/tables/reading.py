"""Reads a table the way it is meant, or asks."""

import contextlib
import warnings

from rm_openspiel.errors import GameError, GameWarning
from rm_openspiel.files.labelled import LabelledMatrix
from rm_openspiel.files.long_fields import long_fields
from rm_openspiel.files.tables.syntaxes.delimited import split_rows
from rm_openspiel.files.tables.syntaxes.latex import latex_grid
from rm_openspiel.files.tables.syntaxes.nested import nested_grid
from rm_openspiel.files.tables.syntaxes.workbooks import workbook_grid
from rm_openspiel.files.tables.vocabulary.grid import Grid
from rm_openspiel.files.tables.vocabulary.options import TableOptions, option
from rm_openspiel.files.tables.weighing.decimals import decimal_mark
from rm_openspiel.files.tables.weighing.layout import lay_out
from rm_openspiel.files.tables.weighing.outline import Outline, find_outline
from rm_openspiel.files.tables.weighing.pairs import holds_pairs
from rm_openspiel.files.tables.weighing.payoffs import read_payoffs
from rm_openspiel.files.tables.weighing.second_look import second_look
from rm_openspiel.files.tables.weighing.sides import Sides, choose_sides
from rm_openspiel.files.tables.weighing.trimming import without_summaries
from rm_openspiel.files.tables.writing import unmarked
from rm_openspiel.files.writing_safely import PathLike

_WITH_MORE_LABELS = {"none": ("rows", "columns", "both"), "rows": ("both",), "columns": ("both",)}
_LINES = {"rows": "column holds", "columns": "row holds", "both": "row and column hold"}
_NO_OPTIONS = TableOptions()


def parse_table(text: str, options: TableOptions = _NO_OPTIONS) -> LabelledMatrix:
    """Reads a table in any kind of text. Errors count rows and columns as the file does."""
    with long_fields():
        grid = latex_grid(text) or nested_grid(text, options.pairs) or split_rows(text)
        return _read_grid(grid, options)


def read_workbook(path: PathLike, options: TableOptions = _NO_OPTIONS) -> LabelledMatrix:
    return _read_grid(workbook_grid(path, options.sheet), options)


def _read_grid(grid: Grid, options: TableOptions) -> LabelledMatrix:
    outline = find_outline(grid)
    sides = Sides(options.labels) if options.labels else choose_sides(outline)
    doubts = [sides.doubt] if sides.doubt else []
    try:
        table = _read(outline, sides.labels, options, doubts)
    except GameError as error:
        if options.labels or "load_game" in str(error):  # It names its own remedy.
            raise
        raise GameError(f"{error}{_other_readings(outline, sides.labels, options)}") from None
    for doubt in doubts:
        warnings.warn(doubt, GameWarning, stacklevel=3)
    return table


def _read(
    outline: Outline, labels: str, options: TableOptions, doubts: list[str]
) -> LabelledMatrix:
    layout, grid = lay_out(outline, labels, options), outline.grid
    pairs = holds_pairs(layout, grid.separator, options, doubts)
    mark = options.decimal or (
        "." if grid.array else decimal_mark(layout, grid.separator, pairs, doubts)
    )
    if not pairs:
        layout = without_summaries(layout, mark)
    payoffs = read_payoffs(layout, mark, 0 if pairs else None)
    if not pairs:
        doubts += second_look(layout, payoffs, grid.separator, options)
    column_payoffs = read_payoffs(layout._replace(notes=[]), mark, 1) if pairs else None
    rows, columns = unmarked(layout.row_labels, payoffs), unmarked(layout.column_labels, payoffs.T)
    return LabelledMatrix(payoffs, rows, columns, column_payoffs, tuple(layout.notes))


def _other_readings(outline: Outline, failed: str, options: TableOptions) -> str:
    """Advice to take the faulty cells as labels, where that leaves a sound table."""
    corner = outline.body[0].cell(outline.margin)
    in_corner = outline.header is None and not outline.notation.is_payoff(corner)
    sound = []
    for labels in _WITH_MORE_LABELS.get(failed, ()):
        with contextlib.suppress(GameError):
            _read(outline, labels, options._replace(labels=labels), [])
            sound.append(labels)
    # A fault in the corner fits any of the readings. Elsewhere, the least change is offered.
    offered = sound[::-1] if in_corner else sound[:1]
    return "".join(
        f" If the first {_LINES[labels]} labels, pass {option('labels', labels)}."
        for labels in offered
    )
