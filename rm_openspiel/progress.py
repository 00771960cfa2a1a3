"""A progress bar on standard error."""

import contextlib
import importlib.util
import sys
import time
from typing import Any

_QUIET_SECONDS = 0.3  # Work that ends sooner shows no bar.
_REDRAW_SECONDS = 0.1


class ProgressBar(contextlib.AbstractContextManager["ProgressBar"]):
    """Appears only on a terminal or in a notebook, and only once the work has taken a while."""

    def __init__(self, title: str) -> None:
        self._title = title
        self._next_draw = time.monotonic() + _QUIET_SECONDS
        self._bar: Any = None

    def show(self, fraction: float, detail: str) -> None:
        if time.monotonic() < self._next_draw:
            return
        self._next_draw = time.monotonic() + _REDRAW_SECONDS
        if self._bar is None:
            if not _is_watched():
                return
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


def _is_watched() -> bool:
    if "ipykernel" in sys.modules and importlib.util.find_spec("ipywidgets"):
        from rich.console import Console

        if Console().is_jupyter:  # There rich draws in a widget.
            return True
    return sys.stderr is not None and sys.stderr.isatty()
