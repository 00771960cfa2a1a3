"""Messages and progress on standard error, and text that is safe to print."""

import contextlib
import sys
import time
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

from rm_openspiel.errors import GameWarning
from rm_openspiel.plain_text import printable

_QUIET_SECONDS = 0.3  # Work that ends sooner shows no bar.
_REDRAW_SECONDS = 0.1


def tell(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


def duration(value: float) -> str:
    for size, unit in (1e-3, "µs"), (1.0, "ms"):
        if value < 0.9995 * size:
            return f"{1000 * value / size:.3g} {unit}"
    return f"{value:.3g} s" if value < 100 else f"{value:,.0f} s"


def shape_text(shape: Sequence[int]) -> str:
    return "×".join(f"{size:,}" for size in shape)


def ratio(value: float) -> str:
    return f"{value:,.0f}×" if value >= 20 else f"{value:.{1 if value >= 1 else 2}f}×"


def print_table(header: Sequence[str], rows: Sequence[Sequence[str]], left: int = 1) -> None:
    """Prints every cell as plain text, uncut. The first `left` columns align left."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for number, title in enumerate(header):
        table.add_column(Text(title), justify="left" if number < left else "right")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    Console(width=1000).print(table)


class ProgressBar(contextlib.AbstractContextManager["ProgressBar"]):
    """A bar that appears only on a terminal, and only once the work has taken a while."""

    def __init__(self, title: str) -> None:
        self._title = title
        self._next_draw = time.monotonic() + _QUIET_SECONDS
        self._bar: Any = None

    def show(self, fraction: float, detail: str) -> None:
        if time.monotonic() < self._next_draw or not sys.stderr.isatty():
            return
        self._next_draw = time.monotonic() + _REDRAW_SECONDS
        if self._bar is None:
            self._open()
        self._bar.update(self._task, completed=min(fraction, 0.99), detail=detail, refresh=True)

    def _open(self) -> None:
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

        self._bar = Progress(
            self._title,
            BarColumn(bar_width=20),
            TimeElapsedColumn(),
            TextColumn("{task.fields[detail]}", markup=False),
            console=Console(stderr=True),
            transient=True,
            auto_refresh=False,
            redirect_stdout=False,
        )
        self._task = self._bar.add_task("", total=1.0, detail="")
        self._bar.start()

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.stop()


@contextlib.contextmanager
def plain_warnings() -> Iterator[None]:
    """Prints each warning as one line, without its place in the code."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", GameWarning)
        warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
        yield
