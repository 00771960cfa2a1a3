"""A sheet of an Excel workbook."""

import contextlib
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import IO, Any

from rm_openspiel.errors import GameError, unknown_name
from rm_openspiel.files.archives import undamaged
from rm_openspiel.files.labelled import Note
from rm_openspiel.files.tables.amounts import Stored
from rm_openspiel.files.tables.grid import Grid, Row
from rm_openspiel.files.writing_safely import PathLike
from rm_openspiel.limits import MAX_TEXT_BYTES

# A run of empty cells or rows in a sheet's XML. It is `needed` if the next one has no address.
_EMPTY = rb"(?:<%b(?=[\s/>])[^>]*+(?:(?<=/)>|>\s*</%b>)\s*)++(?P<needed>(?=<%b\b(?![^>]*\sr=)))?"
_EMPTY_RUNS = [re.compile(_EMPTY.replace(b"%b", rb"(?:\w+:)?" + tag)) for tag in (b"c", b"row")]


def workbook_grid(path: PathLike, sheet: str | int | None) -> Grid:
    with open(path, "rb") as file, undamaged(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
        pruned = _without_empty_cells(file)
        with _opened(pruned, results=False) as book:
            name = _chosen(book, sheet)
            rows, several = list(_rows(book[name])), len(book.worksheets) > 1
        if any(cell.startswith("=") for row in rows for cell in row.cells):
            with _opened(pruned, results=True) as book:
                rows = _computed(rows, book[name])
    return Grid(rows, notes=[Note(f"Read only the sheet {name!r}.")] if several else [])


def _without_empty_cells(file: IO[bytes]) -> IO[bytes]:
    """A copy of the workbook. Formatting can leave millions of them, which are slow to parse."""
    copy = io.BytesIO()
    with zipfile.ZipFile(file) as source, zipfile.ZipFile(copy, "w") as target:
        if sum(part.file_size for part in source.infolist()) > MAX_TEXT_BYTES:
            raise GameError(
                f"The workbook unpacks to more than {MAX_TEXT_BYTES // 2**20} MiB, the limit for "
                "a game in text. Save a large matrix as .npy."
            )
        for name in dict.fromkeys(source.namelist()):
            part = source.read(name)
            for empty in _EMPTY_RUNS if "worksheets/" in name else ():
                part = empty.sub(lambda run: b"" if run["needed"] is None else run[0], part)
            target.writestr(name, part)
    return copy


def _opened(file: IO[bytes], *, results: bool) -> contextlib.closing[Any]:
    import openpyxl  # It takes longer to import than most games take to solve.

    return contextlib.closing(openpyxl.load_workbook(file, read_only=True, data_only=results))


def _chosen(book: Any, sheet: str | int | None) -> str:
    names: list[str] = [page.title for page in book.worksheets]
    if sheet is None:
        used = [name for name in names if next(_rows(book[name]), None)] or names[:1]
        if len(used) > 1:
            raise GameError(
                f"The workbook has several sheets: {', '.join(map(repr, used))}. Choose one, as "
                f'in --sheet="{used[0]}" (load_game: sheet="{used[0]}").'
            )
        return used[0]
    if sheet in names:
        return str(sheet)
    if str(sheet).isdecimal() and 1 <= int(sheet) <= len(names):
        return names[int(sheet) - 1]
    raise GameError(f"{unknown_name('sheet', sheet, names)} Sheets are also numbered, from 1.")


def _rows(page: Any) -> Iterator[Row]:
    page.reset_dimensions()  # Some programs record the wrong size.
    for number, values in enumerate(page.iter_rows(values_only=True), 1):
        if values and (row := Row(number, [_text(value) for value in values])).width:
            yield row


def _text(value: Any) -> str:
    if type(value) in (int, float):
        return Stored(repr(value))
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if hasattr(value, "ref"):  # an array formula
        return "="
    return "" if value is None else str(value).strip()


def _computed(formulas: list[Row], page: Any) -> list[Row]:
    """The rows with each formula's saved result."""
    page.reset_dimensions()
    written = {row.line: row for row in formulas}
    for number, cells in enumerate(page.iter_rows(), 1):
        for column, cell in enumerate(cells if number in written else ()):
            unsaved = cell.value is None and cell.data_type == "n"
            if unsaved and written[number].cell(column).startswith("="):
                raise GameError(
                    f"{written[number].place(column)} is a formula with no saved result. Open "
                    "the workbook in a spreadsheet program, and save it."
                )
    return list(_rows(page))
