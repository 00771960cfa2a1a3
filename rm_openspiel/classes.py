"""Names a user's class in a file, and finds it again without importing anything."""

from typing import Any


def class_name(cls: type) -> str:
    return f"{cls.__module__}.{cls.__qualname__}"


def users_class_name(cls: type) -> str | None:
    """None for a class of this package, whose place may change."""
    return None if cls.__module__.partition(".")[0] == "rm_openspiel" else class_name(cls)


def subclass_named(base: type, name: str | None) -> Any:
    """The latest subclass of that name that the program has defined, or None."""
    subclasses: list[type] = type.__subclasses__(base) if name else []
    for cls in reversed(subclasses):
        if found := cls if class_name(cls) == name else subclass_named(cls, name):
            return found
    return None
