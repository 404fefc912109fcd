"""Progress bars and notices, both on standard error. Bars show only on a terminal."""

import logging
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Protocol

from emograph.errors import Spelling

logger = logging.getLogger("emograph")
_one_bar = threading.Lock()
_listeners: list[Callable[[str, float, float | None, str], None]] = []


class Advance(Protocol):
    def __call__(self, done: float, note: str = "") -> None: ...


def notice(message: str) -> None:
    """Tell the user something that is not a result. Scripts see it by enabling INFO logging."""
    logger.info("%s", Spelling.of(message))


def warn(message: str) -> None:
    """Tell the user something that bears on a result. Scripts see it by default."""
    logger.warning("%s", Spelling.of(message))


def listen(listener: Callable[[str, float, float | None, str], None]) -> None:
    """Send this process's progress to `listener(label, done, total, note)` in place of a bar.

    An empty label means that a stage has ended.
    """
    _listeners[:] = [listener]


@contextmanager
def progress(label: str, total: float | None = None) -> Iterator[Advance]:
    """Yield a function that takes the amount done so far. Inside another bar it shows nothing."""
    watched = _listeners or (sys.stderr and sys.stderr.isatty())
    if not (watched and _one_bar.acquire(blocking=False)):
        yield lambda done, note="": None
        return
    try:
        if _listeners:
            _listeners[0](label, 0, total, "")
            yield lambda done, note="": _listeners[0](label, done, total, note)
            _listeners[0]("", 0, None, "")
        else:
            with _bar(label, total) as advance:
                yield advance
    finally:
        _one_bar.release()


@contextmanager
def _bar(label: str, total: float | None) -> Iterator[Advance]:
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
    with bar:
        task = bar.add_task(label, total=total, note="")
        yield lambda done, note="": bar.update(task, completed=done, note=note)
