"""Pickles that name no internal module, so that they outlive any rearrangement of the code.

A class's `__reduce__` returns `pickled(kind, **record)`, and whatever `@builds(kind)` marks makes
the object again from that record. A record's field names are thus a saved format.
"""

import dataclasses
from collections.abc import Callable
from typing import Any, TypeVar

from rm_openspiel.errors import GameError

VERSION = 3

Record = dict[str, Any]
Pickled = tuple[Any, ...]
Builder = TypeVar("Builder", bound=Callable[..., Any])

BUILDERS: dict[str, Callable[..., Any]] = {}
UPGRADES: dict[str, Callable[[Record], Record]] = {}  # by kind, for an earlier version's record


def pickled(kind: str, /, **record: Any) -> Pickled:
    return restore, (kind, VERSION, record)


def fields_of(instance: Any) -> Record:
    """A dataclass's record, without what it has cached."""
    return {field.name: getattr(instance, field.name) for field in dataclasses.fields(instance)}


def builds(kind: str) -> Callable[[Builder], Builder]:
    def register(builder: Builder) -> Builder:
        BUILDERS[kind] = builder
        return builder

    return register


def restore(kind: str, version: int, record: Record) -> Any:
    if version > VERSION or kind not in BUILDERS:
        raise GameError(f"The pickled {kind} is from a newer release. Upgrade rm_openspiel.")
    if version < VERSION and kind in UPGRADES:
        record = UPGRADES[kind](record)
    return BUILDERS[kind](**record)


restore.__module__, restore.__qualname__ = "rm_openspiel", "_restore"
