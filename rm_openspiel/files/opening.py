"""Finds the game that a string or a path names."""

import logging
import os
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pyspiel

from rm_openspiel.errors import GameError, GameWarning, shortened
from rm_openspiel.files import archives
from rm_openspiel.files.gambit.efg import parse_efg
from rm_openspiel.files.gambit.nfg import parse_nfg
from rm_openspiel.files.labelled import LabelledMatrix, LabelledTensor
from rm_openspiel.files.saved_forms import unpack_form
from rm_openspiel.files.tables import TableOptions, parse_table, read_workbook
from rm_openspiel.files.text import read_text
from rm_openspiel.files.writing_safely import PathLike, reading
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.games.families import FAMILIES
from rm_openspiel.games.matrix import as_matrix, complete_labels, matrix_form, tensor_form
from rm_openspiel.spiel.efg_text import efg_text
from rm_openspiel.spiel.game_source import GameSource
from rm_openspiel.spiel.handle import GameHandle
from rm_openspiel.spiel.registry import load_registered

_TEXT_TABLES = (".csv", ".tsv", ".txt", ".md", ".tex", ".json")
_TABLES = (*_TEXT_TABLES, ".xlsx")
_NO_OPTIONS = TableOptions()

Opened: TypeAlias = pyspiel.Game | GameHandle | SequenceForm
MatrixObserver = Callable[[LabelledMatrix], None]


def load_game(
    spec: PathLike,
    *,
    minimize: bool = False,
    labels: str | None = None,
    decimal: str | None = None,
    pairs: bool | None = None,
    sheet: str | int | None = None,
) -> pyspiel.Game:
    """Loads a game string such as `"liars_dice(dice_sides=4)"`, or a file.

    The last four options settle what a table leaves open. An error or a warning names the one
    that is needed.

    Args:
        spec: The string, or the path of a table (.csv, .tsv, .txt, .md, .tex, .json, .xlsx), an
            array (.npy, .npz), a Gambit game (.nfg, .efg) or a family's own file, such as .game.
        minimize: The file's matrix holds the row player's losses, not its payoffs.
        labels: Which strategies the table labels: "none", "rows", "columns" or "both".
        decimal: The table's decimal mark, "." or ",".
        pairs: Whether the table gives both players' payoffs.
        sheet: A workbook's sheet, by name or by number from 1.

    >>> import rm_openspiel as rm
    >>> rm.load_game("kuhn_poker(players=3)").num_players()
    3
    >>> import numpy as np
    >>> np.save("pennies.npy", [[1, -1], [-1, 1]])
    >>> rm.load_game("pennies.npy").num_rows()
    2
    """
    found = open_game(spec, minimize=minimize, options=TableOptions(labels, decimal, pairs, sheet))
    if isinstance(found, SequenceForm):
        found = found.handle
    return found.original if isinstance(found, GameHandle) else found


def open_game(
    spec: PathLike,
    *,
    minimize: bool = False,
    options: TableOptions = _NO_OPTIONS,
    observe: MatrixObserver | None = None,
) -> Opened:
    """Like `load_game`, but a file that holds arrays gives them without a detour.

    `observe` is shown a file's matrix as it was read.
    """
    if not isinstance(spec, str | os.PathLike):
        raise GameError(f"Expected a game string or a path; got {type(spec).__name__}.")
    name, suffix = os.fspath(spec), Path(spec).suffix.lower()
    is_file = suffix in _READERS
    if not is_file and (
        not isinstance(spec, str) or ("(" not in name and (suffix or os.sep in name))
    ):
        raise GameError(f"Cannot tell the format of {shortened(name)}. Use {', '.join(SUFFIXES)}.")
    _require_options_apply(options, name, suffix)
    if not is_file:
        _require_no_minimize(minimize)
        return load_registered(name)

    with reading(name):
        found = _READERS[suffix](name, options)
        if not isinstance(found, LabelledMatrix):
            _require_no_minimize(minimize)
            return found
        _announce(found, name)
        found = found._replace(payoffs=as_matrix(found.payoffs))
        if observe:
            observe(found)
        return _form_of(found, _name_with(options, name), minimize)


def _read_text(path: str, options: TableOptions) -> LabelledMatrix | Opened:
    text = read_text(path)
    if not (game := next(filter(None, (family.read(path, text) for family in FAMILIES)), None)):
        return parse_table(text, options)
    if given := options.given():
        raise GameError(f"This file is a game, not a table. Leave out {', '.join(given)}.")
    return game


def _read_npz(path: str, _: TableOptions) -> LabelledMatrix | Opened:
    if archives.HEADER not in (arrays := archives.read_npz(path)):
        return LabelledMatrix(archives.matrix_among(arrays))
    with archives.undamaged():
        return unpack_form(archives.header_of(arrays, "sequence form")["game"], arrays)


def _read_nfg(path: str, _: TableOptions) -> LabelledMatrix | Opened:
    if isinstance(game := parse_nfg(read_text(path)), LabelledTensor):
        labels = complete_labels(game.payoffs.shape[1:], *game.labels)
        return tensor_form(np.ascontiguousarray(game.payoffs), path, labels)
    return game


def _read_efg(path: str, _: TableOptions) -> Opened:
    return GameHandle.of(GameSource(path, efg_text(parse_efg(read_text(path))))(), path)


_READERS: dict[str, Callable[[str, TableOptions], LabelledMatrix | Opened]] = {
    **dict.fromkeys(_TEXT_TABLES, _read_text),
    ".xlsx": read_workbook,
    ".npy": lambda path, _: LabelledMatrix(archives.read_npy(path)),
    ".npz": _read_npz,
    ".nfg": _read_nfg,
    ".efg": _read_efg,
    **{suffix: _read_text for family in FAMILIES for suffix in family.suffixes},
}
SUFFIXES = tuple(_READERS)


def _announce(table: LabelledMatrix, name: str) -> None:
    for note in table.notes:
        if note.serious:
            warnings.warn(f"{name}: {note.text}", GameWarning, stacklevel=4)
        else:
            logging.getLogger("rm_openspiel").info("%s: %s", name, note.text)


def _name_with(options: TableOptions, path: str) -> str:
    """A saved policy loads its game by name, so the bare path must mean the default reading."""
    given = ", ".join(f"{name}={value!r}" for name, value in options.given().items())
    return f"{path} ({given})" if given else path


def _form_of(table: LabelledMatrix, name: str, minimize: bool) -> SequenceForm:
    matrix = table.payoffs
    labels = complete_labels(matrix.shape, table.row_labels, table.column_labels)
    if table.column_payoffs is not None:
        _require_no_minimize(minimize)
        return tensor_form(np.array([matrix, table.column_payoffs]), name, labels)
    if minimize:
        matrix, name = -matrix, f"losses in {name}"
    return matrix_form(matrix, name, labels)


def _require_options_apply(options: TableOptions, name: str, suffix: str) -> None:
    options.require_valid()
    for given in options.given():
        kind, suffixes = ("workbook", (".xlsx",)) if given == "sheet" else ("table", _TABLES)
        if suffix not in suffixes:
            raise GameError(
                f"The option {given} is for a {kind} ({', '.join(suffixes)}), which "
                f"{shortened(name)} is not. Leave it out."
            )


def _require_no_minimize(minimize: bool) -> None:
    if minimize:
        raise GameError(
            "minimize is for a file with one matrix of losses. This game gives each player's "
            "payoffs already."
        )
