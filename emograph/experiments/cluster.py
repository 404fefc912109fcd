"""The workers of a Dask cluster.

Dask itself runs a task again when its worker dies, or when its result is lost before we fetch it.
That is safe, since a task is a pure function. It gives up with `KilledWorker` once a task has been
on four dying workers. When it loses the scheduler it cancels every future, and refuses new ones
with an error whose class differs between releases. A task that raises is not retried, as it would
raise again.
"""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from emograph.errors import ConfigError, RunError
from emograph.experiments.cache import code_fingerprint
from emograph.experiments.workers import Workers
from emograph.extras import require_extra
from emograph.progress import warn
from emograph.version import __version__

CONNECT_SECONDS = 5
_SECONDS_BETWEEN_COUNTS = 2
_SAME_RELEASE = f"Install this very emograph ({__version__}) on the scheduler and on every worker."


class _Cluster:
    def __init__(self, client: Any) -> None:
        self.client = client
        self.threads: int | None = None
        self.counted_at = -float("inf")

    def submit(self, task: Callable[[], Any]) -> Any:
        return self.client.submit(_with_same_code, code_fingerprint(), task, pure=False)

    def capacity(self) -> int:
        # A scheduler that is shut down in good order leaves our futures pending for ever.
        if self.client.status != "running":
            raise ConnectionError
        if time.monotonic() - self.counted_at > _SECONDS_BETWEEN_COUNTS:
            by_worker = self.client.nthreads().values()
            threads = sum(by_worker)
            if self.threads is None and threads > len(by_worker):
                warn(
                    "A worker's threads take turns, so only one of them is of use. "
                    "Start workers with --nthreads 1, and one for each core with --nworkers."
                )
            if threads == 0 and self.threads != 0:
                warn("The cluster has no workers. Waiting for one; Ctrl-C stops.")
            self.threads, self.counted_at = threads, time.monotonic()
        return 4 * (self.threads or 1)


def _with_same_code(fingerprint: str, task: Callable[[], Any]) -> Any:
    if code_fingerprint() != fingerprint:
        raise RunError(f"A worker has another emograph, so its results may differ. {_SAME_RELEASE}")
    return task()


@contextmanager
def cluster_workers(address: str) -> Iterator[Workers]:
    """The workers of the scheduler at `address`. Our tasks are dropped when the block ends."""
    require_extra("distributed", "A Dask scheduler")
    from distributed import KilledWorker
    from distributed.comm.core import CommClosedError

    client = _connect(address)
    try:
        _check_scheduler(client)
        yield _Cluster(client)
    except KilledWorker as error:
        raise RunError(
            "One run was on several workers as they died, most likely for want of memory. "
            "Give the workers more and try again; finished runs are not made twice."
        ) from error
    except ImportError as error:
        raise RunError(f"A worker lacks a module: {error}. {_SAME_RELEASE}") from error
    except Exception as error:
        lost = isinstance(error, CancelledError | CommClosedError | ConnectionError | TimeoutError)
        if not lost and client.status == "running":
            raise  # the task's own error
        raise RunError(
            f"Lost the Dask scheduler at {address}. "
            "Try again when it is back; finished runs are not made twice."
        ) from error
    finally:
        client.close()


def _connect(address: str) -> Any:
    from distributed import Client

    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (ValueError, TypeError) as error:
        raise ConfigError(
            f"{address!r} is not a scheduler's address ({error}). Write it as tcp://HOST:PORT."
        ) from None
    except OSError:
        raise RunError(
            f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, "
            "or leave the scheduler out to use this machine's cores."
        ) from None


def _check_scheduler(client: Any) -> None:
    """A scheduler unpacks every task, and says little of use when it cannot."""
    try:
        client.run_on_scheduler(code_fingerprint)
    except ImportError as error:
        raise RunError(f"The scheduler lacks a module: {error}. {_SAME_RELEASE}") from error
