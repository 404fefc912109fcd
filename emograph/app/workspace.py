"""All that one running app holds. Runs are in Neo4j; the rest goes when the app stops."""

import os
import threading
from collections.abc import Iterator
from functools import lru_cache
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from flask import current_app

from emograph.app.jobs import Job, Jobs
from emograph.app.network import Canvas
from emograph.app.stored import OpenRun
from emograph.app.uploads import Upload
from emograph.errors import ConfigError, RunError
from emograph.graph.catalog import LONGEST_NAME, check_name, stored_runs
from emograph.graph.connection import Address, Database, Rows, connect
from emograph.runs import is_folder

_CACHED_ANSWERS = 256
_CACHED_CANVASES = 16
_MAKING = ("import_log", "import_sample", "simulate", "branch")


class Workspace:
    def __init__(self, server: Address | None) -> None:
        self.server = server
        self.jobs = Jobs(server)
        self.uploads: dict[str, Upload] = {}
        self._lock = threading.Lock()
        self._database: Database | None = connect(server)
        self._scratch = TemporaryDirectory(prefix="emograph-app-", ignore_cleanup_errors=True)
        self.scratch = Path(self._scratch.name)
        self._answers = lru_cache(_CACHED_ANSWERS)(lambda *_: (threading.Lock(), list[Rows]()))
        self._canvases = lru_cache(_CACHED_CANVASES)(lambda *_: Canvas())

    def close(self) -> None:
        self.jobs.close()
        self.disconnect()
        self._scratch.cleanup()

    @property
    def database(self) -> Database:
        with self._lock:
            self._database = self._database or connect(self.server)
            return self._database

    def disconnect(self) -> None:
        """The next request connects anew, since a local server may come back on another port."""
        with self._lock:
            database, self._database = self._database, None
        if database:
            database.close()

    def open_run(self, name: str) -> OpenRun:
        return OpenRun(self.database, name, self._read)

    def _read(self, version: str, cypher: str, /, **parameters: Any) -> Rows:
        """The parts of a page are asked for together and share queries. Each runs once."""
        with self._lock:
            lock, answers = self._answers(version, cypher, *parameters.items())
        with lock:
            if not answers:
                answers.append(self.database.read(cypher, **parameters))
            return answers[0]

    def canvas(self, run: OpenRun) -> Canvas:
        """A run is laid out anew when it gets new communities, and not while it grows."""
        analyses = (each and each.created for each in (run.whole, run.sliced))
        with self._lock:
            return self._canvases(run.stored.key, *analyses)

    def has_run(self, name: str) -> bool:
        return any(run.whole for run in stored_runs(self.database, name))

    def _taken(self) -> set[str | None]:
        making = {job.run for job in self.jobs.listed() if job.running and job.task in _MAKING}
        return making | {run.name for run in stored_runs(self.database) if run.whole}

    @staticmethod
    def names_like(wish: str) -> Iterator[str]:
        """The wish, and then the wish with 2, 3 and so on, but for the names of files here."""
        stem = wish[: LONGEST_NAME - 10]
        names = (f"{stem}-{number}" if number > 1 else stem for number in count(1))
        return (name for name in names if not (is_folder(name) or os.path.isfile(name)))  # noqa: PTH113

    def free_name(self, wish: str) -> str:
        taken = self._taken()
        return next(name for name in self.names_like(wish) if name not in taken)

    def checked_name(self, name: str) -> str:
        """A name for a new run. The page never replaces one."""
        name = name.strip()
        check_name(name)
        if name.startswith(("~", ".")) or "/" in name or "\\" in name:
            raise ConfigError("A name that looks like a path cannot be used here. Choose another.")
        if name in self._taken():
            raise RunError(f"There is already a run named {name!r}. Choose another name.")
        return name

    def find_communities(self, run: OpenRun) -> Job:
        """Start to find those that the run lacks. What it has stays as it is."""
        missing = {"whole": run.whole is None, "sliced": run.sliced is None}
        return self.jobs.start("find_communities", "Finding communities", run.name, **missing)


def workspace() -> Workspace:
    """That of the app which serves this request."""
    found: Workspace = current_app.extensions["emograph"]
    return found
