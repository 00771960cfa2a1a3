"""Messages and progress on standard error, and text that is safe to print."""

import contextlib
import sys
import warnings
from collections.abc import Iterator, Sequence

from rm_openspiel.errors import GameWarning
from rm_openspiel.plain_text import printable
from rm_openspiel.progress import ProgressBar as ProgressBar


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


@contextlib.contextmanager
def plain_warnings() -> Iterator[None]:
    """Prints each warning as one line, without its place in the code."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", GameWarning)
        warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
        yield
