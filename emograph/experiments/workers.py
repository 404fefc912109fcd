"""Handing tasks to workers, and the workers that are this machine's cores."""

import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any, Protocol, TypeVar

import psutil

from emograph.errors import RunError

T = TypeVar("T")

_PATIENCE = 1.0  # seconds between looks at the workers' health; Windows sees Ctrl-C only then
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Workers(Protocol):
    def submit(self, task: Callable[[], Any]) -> Any:
        """Start a task, and return a future with `add_done_callback` and `result`."""

    def capacity(self) -> int:
        """How many tasks to have under way. Raises if the workers are out of reach."""


def as_finished(workers: Workers, tasks: Iterable[Callable[[], T]]) -> Iterator[list[T]]:
    """The tasks' results as they come, in batches. Tasks are taken only as there is room."""
    waiting = iter(tasks)
    finished: SimpleQueue[Any] = SimpleQueue()
    under_way: set[Any] = set()  # Dask forgets a task whose future nobody holds
    while True:
        for task in islice(waiting, max(0, workers.capacity() - len(under_way))):
            future = workers.submit(task)
            under_way.add(future)
            future.add_done_callback(finished.put)
        if not under_way:
            return
        try:
            batch = [finished.get(timeout=_PATIENCE)]
        except Empty:
            continue
        batch.extend(finished.get() for _ in range(finished.qsize()))
        under_way.difference_update(batch)
        results = []
        try:
            for future in batch:
                results.append(future.result())
        except Exception:
            yield results  # what finished before a failure is still worth keeping
            raise
        yield results


def usable_cores() -> int:
    """The cores that this process may use, within its affinity and its container's quota."""
    import loky

    return int(loky.cpu_count())


class _Processes:
    def __init__(self, count: int) -> None:
        # Unlike multiprocessing, loky does not run the user's script again in each worker, and it
        # carries along classes that were defined in a script or a notebook.
        import loky

        self.count = count
        self.executor = loky.ProcessPoolExecutor(
            count, initializer=_serve, initargs=(os.getpid(),), env=_ONE_THREAD
        )

    def submit(self, task: Callable[[], Any]) -> Any:
        return self.executor.submit(task)

    def capacity(self) -> int:
        return 3 * self.count


@contextmanager
def local_workers(count: int) -> Iterator[Workers]:
    """Worker processes that end with the block."""
    processes = _Processes(count)
    try:
        yield processes
    except BrokenExecutor as error:
        raise RunError(
            "A worker process died, most likely for want of memory. "
            "Try again with fewer workers; finished runs are not made twice."
        ) from error
    finally:
        processes.executor.shutdown(kill_workers=True)


def _serve(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive a parent that is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def follow() -> None:
        try:
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                threading.Event().wait(_PATIENCE)
        finally:
            os._exit(1)

    threading.Thread(target=follow, daemon=True).start()
