"""Work in pieces and on several cores.

Arrow and NumPy let go of the interpreter's lock, so threads will do.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

import pyarrow as pa

_MOST_THREADS = 8
_PIECE_ROWS = 2**17
_In = TypeVar("_In")
_Out = TypeVar("_Out")


def pieces(rows: int) -> Iterator[slice]:
    """Cut up a column. Its temporaries then reuse memory, where new pages cost more than the work.

    >>> list(pieces(3))
    [slice(0, 3, None)]
    """
    return (slice(first, min(first + _PIECE_ROWS, rows)) for first in range(0, rows, _PIECE_ROWS))


def thread_pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(_threads())


def _threads() -> int:
    return int(min(pa.cpu_count(), _MOST_THREADS))


def ahead(work: Callable[[_In], _Out], items: Iterable[_In]) -> Iterator[tuple[_In, _Out]]:
    """Each item with its result, in order, while a few more are being worked on.

    >>> list(ahead(len, ["a", "bc"]))
    [('a', 1), ('bc', 2)]
    """
    begun: deque[tuple[_In, Future[_Out]]] = deque()
    with thread_pool() as pool:
        for item in items:
            begun.append((item, pool.submit(work, item)))
            if len(begun) > _threads():
                first, result = begun.popleft()
                yield first, result.result()
        for item, result in begun:
            yield item, result.result()
