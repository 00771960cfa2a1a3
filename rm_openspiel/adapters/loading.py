"""Finds the game that a string or a path names."""

import os
from pathlib import Path

import pyspiel

from rm_openspiel.adapters.handle import GameHandle
from rm_openspiel.adapters.matrix_games import matrix_form, numbered_labels
from rm_openspiel.adapters.payoffs import as_matrix, constant_sum
from rm_openspiel.adapters.registry import load_registered
from rm_openspiel.adapters.sequence_form import SequenceForm
from rm_openspiel.adapters.sources import GameSource
from rm_openspiel.adapters.stored_forms import unpack_form
from rm_openspiel.errors import GameError
from rm_openspiel.formats import archives
from rm_openspiel.formats.efg import efg_text, parse_efg
from rm_openspiel.formats.files import PathLike, reading
from rm_openspiel.formats.matrix import LabelledMatrix
from rm_openspiel.formats.nfg import parse_nfg
from rm_openspiel.formats.tables import parse_table
from rm_openspiel.formats.text import read_text

_TABLES = (".csv", ".tsv", ".txt")
_SUFFIXES = (*_TABLES, ".npy", ".npz", ".nfg", ".efg")


def load_game(spec: PathLike, *, minimize: bool = False) -> pyspiel.Game:
    """Loads a game string such as `"liars_dice(dice_sides=4)"`, or a file.

    Args:
        spec: The string, or the path of a .csv, .tsv, .txt, .npy, .npz, .nfg or .efg file.
        minimize: The file's matrix holds the row player's losses, not its payoffs.
    """
    found = open_game(spec, minimize=minimize)
    if isinstance(found, SequenceForm):
        found = found.handle
    return found.original if isinstance(found, GameHandle) else found


def open_game(
    spec: PathLike, *, minimize: bool = False
) -> pyspiel.Game | GameHandle | SequenceForm:
    """Like `load_game`, but a file that holds arrays gives them without a detour."""
    if not isinstance(spec, str | os.PathLike):
        raise GameError(f"Expected a game string or a path; got {type(spec).__name__}.")
    name, suffix = os.fspath(spec), Path(spec).suffix.lower()
    if suffix in _SUFFIXES:
        with reading(name):
            return _open_file(name, suffix, minimize)
    if not isinstance(spec, str) or ("(" not in name and (suffix or os.sep in name)):
        raise GameError(f"Cannot tell the format of {name}. Use {', '.join(_SUFFIXES)}.")
    _require_no_minimize(minimize)
    return load_registered(spec)


def _open_file(path: str, suffix: str, minimize: bool) -> GameHandle | SequenceForm:
    if suffix in _TABLES:
        return _form_of(parse_table(read_text(path)), path, minimize)
    if suffix == ".npy":
        return _form_of(LabelledMatrix(archives.read_npy(path)), path, minimize)
    if suffix == ".npz" and archives.HEADER not in (arrays := archives.read_npz(path)):
        return _form_of(LabelledMatrix(archives.matrix_among(arrays)), path, minimize)

    _require_no_minimize(minimize)
    if suffix == ".npz":
        with archives.undamaged():
            return unpack_form(archives.header_of(arrays, "sequence form")["game"], arrays)
    if suffix == ".nfg":
        return _form_of(parse_nfg(read_text(path)), path, minimize)
    return GameHandle.of(GameSource(path, efg_text(parse_efg(read_text(path))))(), path)


def _form_of(table: LabelledMatrix, name: str, minimize: bool) -> SequenceForm:
    matrix, total = as_matrix(table.payoffs), 0.0
    if table.column_payoffs is not None:
        total = constant_sum("The game", matrix, table.column_payoffs)
    rows, columns = numbered_labels(*matrix.shape)
    for labels, given in (rows, table.row_labels), (columns, table.column_labels):
        for index, label in enumerate(given or ()):
            labels[index] = label or labels[index]
    if minimize:
        matrix, name = -matrix, f"losses in {name}"
    return matrix_form(matrix, name, (rows, columns), total)


def _require_no_minimize(minimize: bool) -> None:
    if minimize:
        raise GameError(
            "minimize is for a file with one matrix of losses. This game gives each player's "
            "payoffs already."
        )
