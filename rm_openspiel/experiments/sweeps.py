"""Runs a list of independent tasks anywhere, and keeps what is finished."""

import functools
import hashlib
import json
from collections.abc import Callable, Sequence
from importlib import metadata
from pathlib import Path
from typing import Any, Protocol

from rm_openspiel.executors import perform
from rm_openspiel.files.versions import require_stamp, stamp
from rm_openspiel.files.writing_safely import PathLike, make_directory, reading, replacing

Record = dict[str, Any]
# Hears the number of finished runs and their total, first before any is started.
SweepProgress = Callable[[int, int], None]


class Task(Protocol):
    def settings(self) -> Record | None:
        """All but the code that the outcome depends on. A saved run is reused if both match.

        None if that cannot be told, and the run is then never saved.
        """

    def __call__(self) -> Record:
        """Runs the task, on any worker. The outcome must suit JSON."""


def run_sweep(
    tasks: Sequence[Task],
    *,
    workers: int = 1,
    scheduler: str | None = None,
    directory: PathLike | None = None,
    progress: SweepProgress | None = None,
) -> list[Record]:
    """Returns each task's outcome, or `{"error": reason}` for one that failed.

    Outcomes are saved under `directory` as they arrive, and failures are tried again next
    time. Each outcome gains `parallel`: whether other runs may have shared its machine.
    """
    store = None if directory is None else make_directory(Path(directory) / "runs")
    records = {n: found for n, task in enumerate(tasks) if store and (found := _saved(store, task))}
    report = progress or (lambda *_: None)
    report(len(records), len(tasks))

    pending = [number for number in range(len(tasks)) if number not in records]
    with perform([tasks[number] for number in pending], workers, scheduler) as finished:
        for index, future in finished:
            number = pending[index]
            try:
                records[number] = future.result() | {"parallel": bool(workers > 1 or scheduler)}
            except Exception as error:
                records[number] = {"error": " ".join(str(error).split()) or type(error).__name__}
            else:
                if store and tasks[number].settings():
                    _save(store, tasks[number], records[number])
            report(len(records), len(tasks))
    return [records[number] for number in range(len(tasks))]


@functools.cache
def code_digest() -> str:
    """Changes with our source, and with the libraries that a run's figures depend on."""
    package = Path(__file__).parent.parent
    sources = [path.read_bytes() for path in sorted(package.rglob("*.py"))]
    versions = [metadata.version(name) for name in ("numba", "numpy", "open_spiel", "scipy")]
    return hashlib.sha256(b"".join([*sources, *map(str.encode, versions)])).hexdigest()[:16]


def read_run(path: Path) -> Record | None:
    """A saved run with its `settings` and `outcome`; None if it is missing or damaged."""
    with reading(path):
        try:
            saved = json.loads(path.read_bytes())
        except (FileNotFoundError, ValueError):
            return None
        require_stamp(saved, "run")
    return saved


def _settings_of(task: Task) -> Record:
    return (task.settings() or {}) | {"code": code_digest()}


def _path_of(store: Path, task: Task) -> Path:
    settings = json.dumps(_settings_of(task), sort_keys=True)
    return store / f"{hashlib.sha256(settings.encode()).hexdigest()[:24]}.json"


def _save(store: Path, task: Task, outcome: Record) -> None:
    with replacing(_path_of(store, task)) as file:
        file.write(json.dumps(stamp("run") | {"settings": _settings_of(task), "outcome": outcome}))


def _saved(store: Path, task: Task) -> Record | None:
    return (read_run(_path_of(store, task)) or {}).get("outcome")
