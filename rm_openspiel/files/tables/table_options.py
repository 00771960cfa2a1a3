"""The options that settle how a table is read, and how messages name them."""

from collections.abc import Mapping
from typing import NamedTuple

from rm_openspiel.errors import GameError, unknown_name

LABELS = ("none", "rows", "columns", "both")


class TableOptions(NamedTuple):
    """`None` leaves a question to the table itself."""

    labels: str | None = None
    decimal: str | None = None
    pairs: bool | None = None
    sheet: str | int | None = None

    def given(self) -> dict[str, object]:
        return {name: value for name, value in self._asdict().items() if value is not None}

    def require_valid(self) -> None:
        if self.labels is not None and self.labels not in LABELS:
            raise unknown_name("choice of labels", self.labels, LABELS)
        if self.decimal not in (None, ".", ","):
            raise GameError(f'decimal must be "." or ","; got {self.decimal!r}.')
        if self.pairs not in (None, True, False):
            raise GameError(f"pairs must be True or False; got {self.pairs!r}.")
        if isinstance(self.sheet, bool) or not isinstance(self.sheet, str | int | None):
            raise GameError(f"sheet must be a name or a number; got {self.sheet!r}.")


class AmbiguousTable(GameError):
    """A table that can be read in more than one way. The message names the option that decides."""


def advice(name: str, meanings: Mapping[str, str | bool]) -> str:
    """Which value of an option gives each meaning, on the command line and in the library."""
    return " ".join(f"For {what}, pass {_spelled(name, v)}." for what, v in meanings.items())


def _spelled(name: str, value: str | bool) -> str:
    if isinstance(value, bool):
        return f"--{'' if value else 'no'}{name} (load_game: {name}={value})"
    return f'--{name}={value} (load_game: {name}="{value}")'
