"""Writes that either finish or leave the old file whole."""

import contextlib
import os
import secrets
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from rm_openspiel.errors import GameError

PathLike = str | os.PathLike[str]


@contextlib.contextmanager
def _reporting(verb: str, path: PathLike) -> Iterator[None]:
    """Raises an operating-system error as a `GameError` that names the file."""
    try:
        yield
    except OSError as error:
        raise GameError(f"Cannot {verb} {os.fspath(path)}: {error.strerror or error}.") from error


@contextlib.contextmanager
def reading(path: PathLike) -> Iterator[None]:
    """Puts the file's name before whatever is found wrong with it."""
    try:
        yield
    except OSError as error:
        raise GameError(f"Cannot read {os.fspath(path)}: {error.strerror or error}.") from error
    except GameError as error:
        raise GameError(f"{os.fspath(path)}: {error}") from error


@contextlib.contextmanager
def replacing(path: PathLike, *, binary: bool = False) -> Iterator[IO[Any]]:
    """Opens a new file that takes the place of `path` once it is safely on disk."""
    options: dict[str, Any] = {} if binary else {"encoding": "utf-8", "newline": ""}
    with _reporting("write", path), _draft_of(path) as (draft, target):
        with open(draft, "xb" if binary else "x", **options) as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)


def require_writable(path: PathLike) -> None:
    """Fails now if `replacing(path)` is going to, before work is spent on the contents."""
    with _reporting("write", path), _draft_of(path) as (draft, _):
        draft.touch()


def make_directory(path: PathLike) -> Path:
    with _reporting("create the directory", path):
        Path(path).mkdir(parents=True, exist_ok=True)
    require_writable(Path(path) / "probe")
    return Path(path)


@contextlib.contextmanager
def _draft_of(path: PathLike) -> Iterator[tuple[Path, Path]]:
    """A name beside the real file, and the real file. The draft is removed afterwards."""
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise OSError("it is not a regular file")
    if target.exists() and not os.access(target, os.W_OK):
        raise OSError("it is read-only")
    draft = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.partial")
    try:
        yield draft, target
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def require_readable(path: PathLike) -> None:
    with reading(path), open(path, "rb"):
        pass
