"""Policies as JSON or CSV."""

import csv
import io
import json
import os
import re
from pathlib import Path
from typing import IO, Any

from rm_openspiel.errors import GameError
from rm_openspiel.files.archives import undamaged
from rm_openspiel.files.cells import as_text, from_text, number
from rm_openspiel.files.long_fields import long_fields
from rm_openspiel.files.text import read_text
from rm_openspiel.files.versions import require_stamp, stamp
from rm_openspiel.files.writing_safely import PathLike, replacing, require_writable

Document = dict[str, Any]  # as the JSON file has it

_GAME_COLUMNS = ("format", "version", "game", "num_actions", "simultaneous", "keyed_by_history")
_CHECK_COLUMNS = ("fingerprint", "histories", "players")  # Not every policy has them.
_STATE_COLUMNS = ("player", "information_state", "history")
_ACTION_COLUMNS = ("action", "action_name", "probability")
_NAME_COLUMNS = ("game", "information_state", "action_name")  # Their spaces count.
_TEXT_COLUMNS = ("format", "fingerprint", *_NAME_COLUMNS)
_TRUTH_COLUMNS = ("simultaneous", "keyed_by_history")
# A spreadsheet saves these in its own language.
_TRUTHS = dict.fromkeys(
    ("true", "wahr", "vrai", "verdadero", "vero", "waar", "verdadeiro", "1"), True
)
_TRUTHS |= dict.fromkeys(("false", "falsch", "faux", "falso", "onwaar", "0"), False)
_LONG_NAME = 1_000  # characters; a longer game string is written in the first row only
# The header's line, and the separator after or else before one of its names.
_HEADER = re.compile(
    r'(?mi)^.*?(?:\binformation[_ -]state[" \xa0]*([,;\t|])'
    r'|([,;\t|])[" ]*information[_ -]state[" ]*$)'
)


def require_policy_path(path: PathLike) -> None:
    if Path(path).suffix.lower() not in (".json", ".csv", ".npz"):
        raise GameError(f"Cannot write a policy to {os.fspath(path)}. Use .json, .csv or .npz.")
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
    checks = [column for column in _CHECK_COLUMNS if column in document]
    columns = (*_STATE_COLUMNS, *_ACTION_COLUMNS, *_GAME_COLUMNS, "rows", *checks)
    shared = {**document, "rows": sum(len(state["actions"]) for state in document["states"])}
    table = csv.writer(file)
    table.writerow(columns)
    for state in document["states"] or [{"actions": [{}]}]:  # Even no moves need a version.
        for action in state["actions"]:
            row = shared | state | action
            table.writerow(
                _cell(column, row[column]) if column in row else "" for column in columns
            )
            if len(shared["game"]) > _LONG_NAME:
                shared["game"] = ""


def _cell(column: str, value: Any) -> str:
    if column not in _TEXT_COLUMNS:
        return json.dumps(value)
    # A carriage return would come back as a newline.
    return as_text(value.replace("\\", "\\\\").replace("\r", "\\r").replace("\0", "\\0"))


def _parse_csv(text: str) -> Document:
    rows = _csv_rows(text)
    if not rows or "format" not in rows[0][1]:
        return {}
    require_stamp(_values(*rows[0], ("format", "version")), "policy")
    expected = _values(*rows[0], ("rows",))["rows"]
    if len(rows) != max(expected, 1):
        fault = "is truncated" if len(rows) < expected else "has rows added"
        raise GameError(f"The file {fault}: {expected:,} rows expected, {len(rows):,} found.")
    states: dict[str, Document] = {}
    spellings: dict[tuple[str | None, ...], Document] = {}  # "0" and " 0.0" are one player.
    for line, row in rows[:expected]:  # They may have been sorted, so a state's may lie apart.
        key = tuple(row.get(column) for column in _STATE_COLUMNS)
        if key not in spellings:
            state = _values(line, row, _STATE_COLUMNS)
            spellings[key] = states.setdefault(repr(state), state | {"actions": []})
        spellings[key]["actions"].append(_values(line, row, _ACTION_COLUMNS))
    for state in states.values():
        state["actions"].sort(key=lambda entry: entry["action"])
    line, named = next((entry for entry in rows if entry[1].get("game")), rows[0])
    columns = (*_GAME_COLUMNS, *filter(named.get, _CHECK_COLUMNS))
    return _values(line, named, columns) | {"states": list(states.values())}


def _csv_rows(text: str) -> list[tuple[int, dict[str, str]]]:
    """The rows that are not empty, each with the number that a spreadsheet shows beside it."""
    if not (header := _HEADER.search(text, 0, 100_000)):
        return []
    separator = header[1] or header[2]
    # A state's name may start with spaces, so those are padding only if the header has them.
    names = text[header.start() :].partition("\n")[0].split(separator)
    padded = all(name != name.lstrip(" ") for name in names[1:] if name)
    with long_fields():
        source = io.StringIO(text[header.start() :])
        names, *records = csv.reader(source, delimiter=separator, skipinitialspace=padded)
    names = [_column_name(name) for name in names]
    return [
        (line, dict(zip(names, record, strict=False)))
        for line, record in enumerate(records, text.count("\n", 0, header.start()) + 2)
        if any(cell.strip() for cell in record)
    ]


def _column_name(cell: str) -> str:
    return re.sub(r"[\s-]+", "_", cell.strip().strip('"').strip().lower())


def _values(line: int, row: dict[str, str], columns: tuple[str, ...]) -> Document:
    values = {}
    for column in columns:
        if column not in row:
            raise GameError(f"Row {line} has no {column}. The file is truncated or lost a column.")
        try:
            values[column] = _value(column, row[column])
        except ValueError as error:
            raise GameError(
                f"Row {line} has {row[column][:40]!r} as its {column}, {error}."
            ) from None
    return values


def _value(column: str, cell: str) -> Any:
    if column in _TEXT_COLUMNS:
        parts = from_text(cell if column in _NAME_COLUMNS else cell.strip()).split("\\\\")
        return "\\".join(part.replace("\\r", "\r").replace("\\0", "\0") for part in parts)
    cell = cell.strip().lower()
    if column in _TRUTH_COLUMNS:
        if cell not in _TRUTHS:
            raise ValueError("which must be true or false")
        return _TRUTHS[cell]
    if column == "history":
        if not re.fullmatch(r"\[ *(\d+ *(, *\d+ *)*)?\]", cell):
            raise ValueError("which must be a list of actions, such as [0, 1]")
        return [int(action) for action in re.findall(r"\d+", cell)]
    if column == "probability":
        value = number(cell.replace(",", "."))
        if value is None or not 0 <= value <= 1 + 1e-6:
            raise ValueError("which must be at least 0 and at most 1; a state's must sum to 1")
        return value
    if whole := re.fullmatch(r"(\d+)([.,]0*)?", cell):
        return int(whole[1])
    value = number(cell.replace(",", ".")) if "e" in cell else None  # as in 2.4E+01
    if value is None or value < 0 or not value.is_integer():
        raise ValueError("which must be a whole number")
    return int(value)
