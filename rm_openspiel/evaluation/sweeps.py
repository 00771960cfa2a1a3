"""Runs a list of independent tasks anywhere, and keeps what is finished."""

import hashlib
import json
from collections.abc import Callable, Sequence
from concurrent.futures import Future, as_completed
from pathlib import Path
from typing import Any, Protocol

from rm_openspiel.executors import open_executor
from rm_openspiel.formats.files import PathLike, make_directory, reading, replacing
from rm_openspiel.formats.versions import require_stamp, stamp

Record = dict[str, Any]
# Hears the number of finished runs and their total, first before any is started.
SweepProgress = Callable[[int, int], None]


class Task(Protocol):
    def settings(self) -> Record:
        """All that the outcome depends on. A saved run with equal settings is reused."""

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

    def collect(future: Future[Record]) -> None:
        number = running.pop(future)
        try:
            records[number] = future.result() | {"parallel": bool(workers > 1 or scheduler)}
        except Exception as error:
            records[number] = {"error": " ".join(str(error).split()) or type(error).__name__}
        else:
            if store:
                _save(store, tasks[number], records[number])
        report(len(records), len(tasks))

    running: dict[Future[Record], int] = {}
    with open_executor(workers, scheduler) as executor:
        for number in [n for n in range(len(tasks)) if n not in records]:
            future = executor.submit(_perform, tasks[number])
            running[future] = number
            if future.done():
                collect(future)
        for future in as_completed(list(running)):
            collect(future)
    return [records[number] for number in range(len(tasks))]


def _perform(task: Task) -> Record:
    return task()


def _path_of(store: Path, task: Task) -> Path:
    settings = json.dumps(task.settings(), sort_keys=True)
    return store / f"{hashlib.sha256(settings.encode()).hexdigest()[:24]}.json"


def _save(store: Path, task: Task, outcome: Record) -> None:
    with replacing(_path_of(store, task)) as file:
        file.write(json.dumps(stamp("run") | {"settings": task.settings(), "outcome": outcome}))


def _saved(store: Path, task: Task) -> Record | None:
    path = _path_of(store, task)
    with reading(path):
        try:
            saved = json.loads(path.read_bytes())
        except (FileNotFoundError, ValueError):  # A damaged run is simply run again.
            return None
        require_stamp(saved, "run")
    return saved.get("outcome")
