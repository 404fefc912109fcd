"""Summaries of finished runs, kept in one SQLite file so that no run is made twice."""

import hashlib
import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from emograph.errors import FileError
from emograph.server.home import Home

KEPT_FORMAT = 1
_PACKAGE = Path(__file__).parents[1]
_WITHOUT_BEARING = {"cli", "graph", "inference", "logs", "report", "runs", "server"}


def experiments_folder() -> Path:
    return Home.default().path / "experiments"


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


class KeptRuns:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def get(self, key: bytes) -> Any:
        """The summary under this key, or None."""
        row = self._connection.execute("SELECT summary FROM runs WHERE key = ?", (key,)).fetchone()
        return row and json.loads(row[0])

    def add(self, summaries: Iterable[tuple[bytes, str]]) -> None:
        """Keep summaries, given as JSON, in one transaction."""
        with self._connection:
            self._connection.executemany("INSERT OR REPLACE INTO runs VALUES (?, ?)", summaries)


@contextmanager
def kept_runs() -> Iterator[KeptRuns]:
    """Open the file, which several experiments may share at once."""
    path = experiments_folder() / "finished.sqlite"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(
            f"Cannot make {path.parent}: {error.strerror}. "
            "Set EMOGRAPH_HOME to a folder that you may write to."
        ) from error
    try:
        with closing(sqlite3.connect(path, timeout=60)) as connection:
            _prepare(connection, path)
            yield KeptRuns(connection)
    except sqlite3.Error as error:
        raise FileError(
            f"Cannot keep finished runs in {path}: {error}. If the file is damaged, delete it; "
            "it only saves time. Else set EMOGRAPH_HOME to a folder that you may write to."
        ) from error


def _prepare(connection: sqlite3.Connection, path: Path) -> None:
    (written_as,) = connection.execute("PRAGMA user_version").fetchone()
    if written_as > KEPT_FORMAT:
        raise FileError(
            f"{path} has format {written_as}, and this emograph reads format {KEPT_FORMAT}. "
            "Upgrade emograph, or delete the file; it only saves time."
        )
    if written_as == 0:
        connection.execute("CREATE TABLE IF NOT EXISTS runs (key BLOB PRIMARY KEY, summary TEXT)")
        connection.execute(f"PRAGMA user_version = {KEPT_FORMAT}")
