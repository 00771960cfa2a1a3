"""Messages and progress on standard error, and text that is safe to print."""

import contextlib
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence

from rm_openspiel.errors import GameWarning
from rm_openspiel.plain_text import fact_lines, printable


def tell(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


def print_facts(facts: Iterable[tuple[str, str]]) -> None:
    print(*fact_lines(facts), sep="\n")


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
