"""The labels of a DataFrame, recognised by its attributes so that pandas is not needed."""

import warnings
from typing import Any

import numpy as np

from rm_openspiel.errors import GameError, GameWarning
from rm_openspiel.files.tables.summaries import is_summary


def frame_labels(frame: Any) -> tuple[list[str] | None, list[str] | None]:
    """The labels of the rows and of the columns. Anything but a frame has none."""
    if not (hasattr(frame, "columns") and hasattr(frame, "to_numpy")):
        return None, None
    rows = list(map(_label, frame.index)) if hasattr(frame, "index") else None
    columns, cells = list(map(_label, frame.columns)), frame.to_numpy()
    if cells.size == 0:
        return rows, columns
    if isinstance(cells[0, 0], str) and not isinstance(cells[0, -1], str):
        raise GameError(
            f"The DataFrame's column {columns[0]!r} holds text, not payoffs. If it labels the "
            f"rows, pass frame.set_index({frame.columns[0]!r})."
        )
    if columns[0] == "Unnamed: 0":
        _warn("column 'Unnamed: 0'", "an index", "read the file with index_col=0")
    if cells.dtype.kind in "iuf" and np.isfinite(cells).all():
        for side, labels, lines in ("row", rows, cells), ("column", columns, cells.T):
            if labels and is_summary(labels[-1], lines[-1], lines[:-1]):
                _warn(f"{side} {labels[-1]!r}", "a summary", "drop it")
    return rows, columns


def _label(name: object) -> str:
    return " ".join(map(str, name)) if isinstance(name, tuple) else str(name)


def _warn(what: str, likeness: str, remedy: str) -> None:
    message = f"The DataFrame's {what} was read as payoffs. If it is {likeness}, {remedy}."
    warnings.warn(message, GameWarning, stacklevel=2)
