"""Writes a game's normal or sequence form to a file."""

import os
from pathlib import Path

import numpy as np

from rm_openspiel.errors import GameError
from rm_openspiel.files.gambit.nfg import write_nfg
from rm_openspiel.files.labelled import LabelledMatrix
from rm_openspiel.files.saved_forms import write_with_form
from rm_openspiel.files.tables import write_table
from rm_openspiel.files.writing_safely import PathLike, replacing, require_writable
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.games.normal_form import NormalForm

FORM_BY_SUFFIX = {".csv": "normal", ".npy": "normal", ".nfg": "normal", ".npz": "sequence"}


def form_for(path: PathLike) -> str:
    """The form that a file of this name takes. Fails if it could not be written."""
    if (suffix := Path(path).suffix.lower()) not in FORM_BY_SUFFIX:
        raise GameError(
            f"Cannot write a game to {os.fspath(path)}. Use .csv, .npy or .nfg for the normal "
            "form, or .npz for the sequence form."
        )
    require_writable(path)
    return FORM_BY_SUFFIX[suffix]


def write_sequence_form(form: SequenceForm, path: PathLike) -> None:
    write_with_form(path, "sequence form", form, {}, {})


def write_normal_form(form: NormalForm, path: PathLike) -> None:
    suffix, payoffs, total = Path(path).suffix.lower(), form.matrix, form.scale.total
    if total is None and (suffix != ".nfg" or len(form.shape) != 2):
        raise GameError(
            f"A {suffix} file would lose some players' payoffs in this game. Use .npz, or for "
            "two players .nfg."
        )
    with replacing(path, binary=suffix == ".npy") as file:
        if suffix == ".npy":
            np.save(file, payoffs)
            return
        matrix = LabelledMatrix(payoffs, form.row_labels, form.column_labels)
        if suffix == ".csv":
            write_table(matrix, file)
        else:
            matrix = matrix._replace(column_payoffs=form.payoff_tables()[1])
            write_nfg(matrix, form.sequence_form.handle.name, file)
