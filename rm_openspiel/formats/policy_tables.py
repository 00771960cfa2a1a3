"""Policies as JSON or CSV."""

import csv
import io
import itertools
import json
import os
from pathlib import Path
from typing import IO, Any

from rm_openspiel.errors import GameError
from rm_openspiel.formats.archives import undamaged
from rm_openspiel.formats.cells import as_text, from_text
from rm_openspiel.formats.files import PathLike, replacing, require_writable
from rm_openspiel.formats.text import read_text
from rm_openspiel.formats.versions import require_stamp, stamp

Document = dict[str, Any]  # as the JSON file has it

_GAME_COLUMNS = ("format", "version", "game", "num_actions", "simultaneous", "keyed_by_history")
_STATE_COLUMNS = ("player", "information_state", "history")
_ACTION_COLUMNS = ("action", "action_name", "probability")
_TEXT_COLUMNS = ("format", "game", "information_state", "action_name")


def require_policy_path(path: PathLike) -> None:
    if Path(path).suffix.lower() not in (".json", ".csv"):
        raise GameError(f"Cannot write a policy to {os.fspath(path)}. Use .json or .csv.")
    require_writable(path)


def write_policy(document: Document, path: PathLike) -> None:
    require_policy_path(path)
    with replacing(path) as file:
        write = _write_csv if Path(path).suffix.lower() == ".csv" else _write_json
        write(stamp("policy") | document, file)


def read_policy(path: PathLike) -> Document:
    text = read_text(path, limit=None)
    with undamaged():
        document = json.loads(text) if text.lstrip().startswith(("{", "[")) else _parse_csv(text)
    require_stamp(document, "policy")
    return document


def _write_json(document: Document, file: IO[str]) -> None:
    """One information state a line, so that the file can be searched and compared."""
    head = json.dumps({**document, "states": []}, indent=1, ensure_ascii=False)
    before, _, after = head.rpartition("[]")
    lines = (json.dumps(state, ensure_ascii=False) for state in document["states"])
    file.write(before + "[\n" + ",\n".join(lines) + "\n]" + after + "\n")


def _write_csv(document: Document, file: IO[str]) -> None:
    """One action a row. Every row has the number of rows, so that a cut file shows."""
    columns = (*_STATE_COLUMNS, *_ACTION_COLUMNS, *_GAME_COLUMNS, "rows")
    shared = {**document, "rows": sum(len(state["actions"]) for state in document["states"])}
    table = csv.writer(file)
    table.writerow(columns)
    for state in document["states"] or [{"actions": [{}]}]:  # Even no moves need a version.
        for action in state["actions"]:
            row = shared | state | action
            table.writerow(
                _cell(column, row[column]) if column in row else "" for column in columns
            )


def _cell(column: str, value: Any) -> str:
    if column not in _TEXT_COLUMNS:
        return json.dumps(value)
    # A carriage return would come back as a newline.
    return as_text(value.replace("\\", "\\\\").replace("\r", "\\r").replace("\0", "\\0"))


def _value(column: str, cell: str) -> Any:
    if column not in _TEXT_COLUMNS:
        return json.loads(cell.lower())
    parts = from_text(cell).split("\\\\")
    return "\\".join(part.replace("\\r", "\r").replace("\\0", "\0") for part in parts)


def _parse_csv(text: str) -> Document:
    rows = list(csv.DictReader(io.StringIO(text)))
    if not rows or "format" not in rows[0]:
        return {}

    def values(row: dict[str, str], columns: tuple[str, ...]) -> Document:
        return {column: _value(column, row[column]) for column in columns}

    require_stamp(values(rows[0], ("format", "version")), "policy")
    expected = int(rows[0]["rows"])
    if len(rows) != max(expected, 1):
        raise GameError(f"The file is truncated: {expected:,} rows expected, {len(rows):,} found.")
    groups = itertools.groupby(rows[:expected], lambda row: values(row, _STATE_COLUMNS))
    states = [
        state | {"actions": [values(row, _ACTION_COLUMNS) for row in group]}
        for state, group in groups
    ]
    return values(rows[0], _GAME_COLUMNS) | {"states": states}
