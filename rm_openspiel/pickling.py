"""Pickles that name no internal module, so that they outlive any rearrangement of the code.

Every object is pickled as a kind, a version and a record, for `rm_openspiel._restore`.
"""

import copyreg
import dataclasses
from collections.abc import Callable
from typing import Any, TypeVar

from rm_openspiel.errors import GameError

VERSION = 3

Record = dict[str, Any]
Builder = TypeVar("Builder", bound=Callable[..., Any])

_BUILDERS: dict[str, Callable[..., Any]] = {}
UPGRADES: dict[str, Callable[[Record], Record]] = {}  # by kind, for an earlier version's record


def reduced(kind: str, /, **record: Any) -> tuple[Any, ...]:
    """What `__reduce__` returns for an object of this kind."""
    return restore, (kind, VERSION, record)


def restore(kind: str, version: int, record: Record) -> Any:
    if version > VERSION or kind not in _BUILDERS:
        raise GameError(f"The pickled {kind} is from a newer release. Upgrade rm_openspiel.")
    if version < VERSION and kind in UPGRADES:
        record = UPGRADES[kind](record)
    return _BUILDERS[kind](**record)


restore.__module__, restore.__qualname__ = "rm_openspiel", "_restore"


def builds(kind: str) -> Callable[[Builder], Builder]:
    """Marks the function that makes an object of this kind from its record's fields."""

    def register(builder: Builder) -> Builder:
        _BUILDERS[kind] = builder
        return builder

    return register


def by_fields(kind: str) -> Callable[[Builder], Builder]:
    """Pickles a dataclass or a `NamedTuple` as its fields, whose names are then a format."""

    def reduce(instance: Any) -> tuple[Any, ...]:
        if not dataclasses.is_dataclass(instance):
            return reduced(kind, **instance._asdict())
        names = (field.name for field in dataclasses.fields(instance))
        return reduced(kind, **{name: getattr(instance, name) for name in names})

    def register(cls: Any) -> Any:
        copyreg.pickle(cls, reduce)
        return builds(kind)(cls)

    return register
