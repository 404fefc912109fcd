"""Summaries of finished runs, cached in one SQLite file so that no run is made twice."""

import hashlib
import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from emograph.files.cache import cache_database, cache_folder

_PACKAGE = Path(__file__).parents[1]
_WITHOUT_BEARING = {"app", "cli", "graph", "logs", "report", "runs", "scoring", "server"}


def experiments_folder() -> Path:
    return cache_folder() / "experiments"


@cache
def code_fingerprint() -> str:
    """A hash of all source that bears on a run's summary, the version number among it.

    The number alone would not do, since installs from git share it.
    """
    digest = hashlib.sha256()
    for parts in sorted(path.relative_to(_PACKAGE).parts for path in _PACKAGE.rglob("*.py")):
        if parts[0] not in _WITHOUT_BEARING:
            digest.update(_PACKAGE.joinpath(*parts).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


class RunCache:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def get(self, key: bytes) -> Any:
        """The summary under this key, or None."""
        row = self._connection.execute("SELECT summary FROM runs WHERE key = ?", (key,)).fetchone()
        return row and json.loads(row[0])

    def add(self, summaries: Iterable[tuple[bytes, str]]) -> None:
        """Store summaries, given as JSON, in one transaction."""
        with self._connection:
            self._connection.executemany("INSERT OR REPLACE INTO runs VALUES (?, ?)", summaries)


@contextmanager
def run_cache() -> Iterator[RunCache]:
    """Open the file, which several experiments may share at once."""
    table = "runs (key BLOB PRIMARY KEY, summary TEXT)"
    with cache_database(experiments_folder() / "finished.sqlite", table) as connection:
        yield RunCache(connection)
