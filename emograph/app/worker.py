"""The process of one job. It reads its order from standard input and writes events as JSON lines.

The end of its input acts as Ctrl-C. So it stops in good order when it is cancelled, and also when
the app is killed.
"""

import _thread
import json
import logging
import os
import signal
import sys
import threading
from contextlib import suppress
from typing import Any

from emograph.errors import EmographError, Spelling
from emograph.graph.address import Address
from emograph.progress import listen, logger


class _Events(logging.Handler):
    """Takes standard output for itself, so that a stray `print` goes to the terminal."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self._pipe = os.dup(1)
        os.dup2(2, 1)
        self._sending = threading.Lock()

    def send(self, **event: Any) -> None:
        line = json.dumps(event).encode() + b"\n"
        with self._sending, suppress(OSError):  # the app may be gone
            while line:
                line = line[os.write(self._pipe, line) :]

    def emit(self, record: logging.LogRecord) -> None:
        self.send(warning=record.getMessage())

    def advance(self, label: str, done: float, total: float | None, note: str) -> None:
        self.send(label=label or "Working", share=done / total if total else None, note=note)


def _interrupt_when_input_ends(cancelled: threading.Event) -> None:
    while os.read(0, 1):
        pass
    cancelled.set()
    _thread.interrupt_main()


def main() -> None:
    order = json.loads(sys.stdin.readline())
    events = _Events()
    Spelling.flags = True
    logger.handlers, logger.propagate = [events], False
    listen(events.advance)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background shell turns it off
    cancelled = threading.Event()
    try:
        threading.Thread(target=_interrupt_when_input_ends, args=(cancelled,), daemon=True).start()
        from emograph.app import tasks

        server = Address(**order["server"]) if order["server"] else None
        target = () if order["run"] is None else (order["run"], server)
        result = getattr(tasks, order["task"])(*target, **order["arguments"])
        ending = {"state": "done", "result": result}
    except EmographError as error:
        ending = {"state": "failed", "error": str(error)}
    except BaseException:
        if not cancelled.is_set():  # an interrupted library may raise anything
            raise
        ending = {"state": "cancelled"}
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    events.send(**ending)


if __name__ == "__main__":
    main()
