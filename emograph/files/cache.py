"""The folder for what only saves time, and may be deleted at any moment."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import platformdirs

from emograph.errors import FileError

_FORMAT = 1
_ELSEWHERE = "EMOGRAPH_CACHE to a folder that you may write to."


def cache_folder() -> Path:
    """``EMOGRAPH_CACHE``, or else emograph's folder in the user's cache."""
    chosen = os.environ.get("EMOGRAPH_CACHE") or platformdirs.user_cache_dir("emograph", False)
    return Path(os.path.realpath(Path(chosen).expanduser()))


@contextmanager
def cache_database(path: Path, table: str) -> Iterator[sqlite3.Connection]:
    """Open a SQLite file that several commands may share. `table` defines its one table."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(f"Cannot make {path.parent}: {error.strerror}. Set {_ELSEWHERE}") from error
    try:
        with closing(sqlite3.connect(path, timeout=60)) as connection:
            _prepare(connection, path, table)
            yield connection
    except sqlite3.Error as error:
        raise FileError(
            f"Cannot use the cache {path}: {error}. If the file is damaged, delete it; "
            f"it only saves time. Else set {_ELSEWHERE}"
        ) from error


def _prepare(connection: sqlite3.Connection, path: Path, table: str) -> None:
    (written_as,) = connection.execute("PRAGMA user_version").fetchone()
    if written_as > _FORMAT:
        raise FileError(
            f"{path} has format {written_as}, and this emograph reads format {_FORMAT}. "
            "Upgrade emograph, or delete the file; it only saves time."
        )
    if written_as == 0:
        connection.execute(f"CREATE TABLE IF NOT EXISTS {table}")
        connection.execute(f"PRAGMA user_version = {_FORMAT}")
