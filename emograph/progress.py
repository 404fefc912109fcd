"""Progress bars and notices, both on standard error. Bars show only on a terminal."""

import logging
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

logger = logging.getLogger("emograph")
_one_bar = threading.Lock()


class Advance(Protocol):
    def __call__(self, done: float, note: str = "") -> None: ...


def notice(message: str) -> None:
    """Tell the user something that is not a result. Scripts see it by enabling INFO logging."""
    logger.info("%s", message)


def warn(message: str) -> None:
    """Tell the user something that bears on a result. Scripts see it by default."""
    logger.warning("%s", message)


@contextmanager
def progress(label: str, total: float | None = None) -> Iterator[Advance]:
    """Yield a function that takes the amount done so far. Inside another bar it shows nothing."""
    if not (sys.stderr and sys.stderr.isatty() and _one_bar.acquire(blocking=False)):
        yield lambda done, note="": None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeRemainingColumn

    bar = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(bar_width=None),
        TextColumn("{task.fields[note]}", markup=False),
        TimeRemainingColumn(compact=True),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    try:
        with bar:
            task = bar.add_task(label, total=total, note="")
            yield lambda done, note="": bar.update(task, completed=done, note=note)
    finally:
        _one_bar.release()
