"""The steps of reading a table.

1. `latex`, `nested_lists`, `delimited` or `workbooks` turns the file into a `Grid` of cells.
2. `titles` takes off what surrounds the table.
3. `labelled_sides` decides which sides have labels, and `body` sets those apart.
4. `pairs` decides whether a cell holds two payoffs, and `decimals` which mark is decimal.
5. `cell_values` reads the numbers, and `summaries` takes off totals.

An option can make each decision instead. A step that takes the likelier of two readings adds the
other to `doubts`, which become warnings. A step that cannot choose raises `AmbiguousTable`.
"""

import contextlib
import warnings

from rm_openspiel.errors import GameError, GameWarning
from rm_openspiel.files.labelled import LabelledMatrix
from rm_openspiel.files.long_fields import long_fields
from rm_openspiel.files.tables.body import check_row_labels, find_body
from rm_openspiel.files.tables.cell_values import cell_values, complete_payoffs
from rm_openspiel.files.tables.decimals import check_for_split_numbers, decimal_mark
from rm_openspiel.files.tables.delimited import delimited_grid
from rm_openspiel.files.tables.grid import SPACES, Grid
from rm_openspiel.files.tables.labelled_sides import labelled_sides
from rm_openspiel.files.tables.latex import latex_grid
from rm_openspiel.files.tables.nested_lists import nested_grid
from rm_openspiel.files.tables.pairs import check_for_second_player, holds_pairs
from rm_openspiel.files.tables.summaries import check_strategies, without_summaries
from rm_openspiel.files.tables.table_options import AmbiguousTable, TableOptions, advice
from rm_openspiel.files.tables.table_writer import unmarked
from rm_openspiel.files.tables.titles import remove_titles
from rm_openspiel.files.tables.workbooks import workbook_grid
from rm_openspiel.files.writing_safely import PathLike

_MORE_LABELS = {"none": ("rows", "columns", "both"), "rows": ("both",), "columns": ("both",)}
_LINES = {"rows": "column", "columns": "row", "both": "row and column"}
_NO_OPTIONS = TableOptions()


def parse_table(text: str, options: TableOptions = _NO_OPTIONS) -> LabelledMatrix:
    """Reads a table in any kind of text. Errors count rows and columns as the file does."""
    with long_fields():
        grid = latex_grid(text) or nested_grid(text, options.pairs) or delimited_grid(text)
        return _read_grid(grid, options)


def read_workbook(path: PathLike, options: TableOptions = _NO_OPTIONS) -> LabelledMatrix:
    return _read_grid(workbook_grid(path, options.sheet), options)


def _read_grid(grid: Grid, options: TableOptions) -> LabelledMatrix:
    remove_titles(grid)
    doubts: list[str] = []
    labels = options.labels or labelled_sides(grid, doubts)
    try:
        table = _read(grid, labels, options, doubts)
    except GameError as error:
        if options.labels or isinstance(error, AmbiguousTable):
            raise
        raise GameError(f"{error} {_other_labels(grid, labels, options)}".strip()) from None
    for doubt in doubts:
        warnings.warn(doubt, GameWarning, stacklevel=3)
    return table


def _read(grid: Grid, labels: str, options: TableOptions, doubts: list[str]) -> LabelledMatrix:
    body, separator = find_body(grid, labels, options), grid.separator
    if options.labels is None:
        check_row_labels(body, doubts)
    pairs = options.pairs
    if pairs is None:
        pairs = holds_pairs(body, separator, options.decimal, doubts)
    mark = options.decimal or (
        "." if grid.is_code else decimal_mark(body, separator, pairs, doubts)
    )
    if pairs:
        payoffs, theirs = cell_values(body, mark, 0), cell_values(body, mark, 1)
    else:
        payoffs, theirs = without_summaries(body, cell_values(body, mark), mark), None
    complete_payoffs(body, payoffs, mark, pairs)

    if theirs is not None:
        complete_payoffs(body, theirs, mark, pairs)
    else:
        check_strategies("row", body.row_labels or [], payoffs, doubts)
        check_strategies("column", body.column_labels or [], payoffs.T, doubts)
        if options.pairs is None:
            check_for_second_player(body, payoffs, doubts)
        if options.decimal is None and separator in (",", SPACES):
            check_for_split_numbers(body, doubts)
    rows, columns = unmarked(body.row_labels, payoffs), unmarked(body.column_labels, payoffs.T)
    return LabelledMatrix(payoffs, rows, columns, theirs, tuple(body.notes))


def _other_labels(grid: Grid, failed: str, options: TableOptions) -> str:
    """Advice to take the faulty cells as labels, in each way that leaves a sound table."""
    sound = {}
    for labels in _MORE_LABELS.get(failed, ()):
        with contextlib.suppress(GameError):
            _read(grid, labels, options._replace(labels=labels), [])
            sound[f"labels in the first {_LINES[labels]}"] = labels
    return advice("labels", sound)
