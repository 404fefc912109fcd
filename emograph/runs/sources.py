"""Telling a forum's export from a run, and opening either."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import pandas as pd

from emograph.errors import ConfigError, FileError
from emograph.files.folder import is_run_folder, read_folder
from emograph.history import History
from emograph.inputs import HasHistory, HistoryLike
from emograph.progress import notice

if TYPE_CHECKING:
    from emograph.graph.address import Address

_LOG_ENDINGS = (
    *(".csv", ".tsv", ".txt", ".json", ".jsonl", ".ndjson", ".xml", ".yml", ".yaml", ".mbox"),
    *(".xlsx", ".xls", ".ods", ".parquet", ".zip", ".7z", ".tar", ".gz", ".bz2", ".xz", ".zst"),
)


class Opened(NamedTuple):
    """A history, and what to call it in a title."""

    name: str
    history: History


def is_log(source: Any, server: "Address | None" = None) -> bool:
    """Whether this is a forum's export: a frame, a list, or a path on disk but a run folder.

    A run is often named after the folder that it came from, and then the bare word means the run.
    """
    if isinstance(source, str | os.PathLike):
        return _exists(source) and not is_run_folder(source) and not _names_run(source, server)
    return isinstance(source, pd.DataFrame | Sequence)


def as_path(source: Any) -> Any:
    """For a caller that prefers an export to a run of the same name."""
    return Path(source) if isinstance(source, str) and _exists(source) else source


def _names_run(path: str | os.PathLike[str], server: "Address | None") -> bool:
    if not isinstance(path, str) or Path(path).name != path or path.lower().endswith(_LOG_ENDINGS):
        return False
    from emograph.graph.catalog import stored_runs
    from emograph.graph.connection import Address, connect
    from emograph.server.home import Home

    if not (server or Address.from_environment() or Home.default().last_ports()):
        return False  # Neo4j has never run here, and is not fetched just to look
    with connect(server) as database:
        is_stored = bool(stored_runs(database, path))
    if is_stored:
        notice(f"Using the run {path!r} in Neo4j. To read the export of that name, write ./{path}")
    return is_stored


def open_source(source: HistoryLike, *, server: "Address | None" = None, **reading: Any) -> Opened:
    """Open whatever holds a history."""
    given: Any = source
    if isinstance(given, list | tuple) and len(given) == 1:
        given = given[0]
    reading = {key: value for key, value in reading.items() if value is not None}
    if reading:
        given = as_path(given)
    if is_log(given, server):
        from emograph.logs import read_log

        log = read_log(given, **reading)
        notice(log.summary())
        return Opened(_title(given), log.history)
    if isinstance(given, str | os.PathLike) and not is_run_folder(given):
        _require_name(given)
    if reading:
        option = next(iter(reading)).replace("_", "-")
        raise ConfigError(f"--{option} is for reading a log file, and none is named. Leave it out.")
    if isinstance(given, History):
        return Opened(f"the {given.kind}", given)
    if isinstance(given, HasHistory):
        return Opened("the log", given.history)
    if not isinstance(given, str | os.PathLike):
        raise ConfigError(
            f"Cannot get a history from the type {type(given).__name__}. Give a forum's "
            "export, a frame, a run's name or folder, or what `read_log` returns."
        )
    if is_run_folder(given):
        return Opened(_title(given), read_folder(given))
    from emograph.runs.storage import open_run

    return Opened(str(given), open_run(given, server=server))


def _require_name(given: str | os.PathLike[str]) -> None:
    """A mistyped path should not start the database."""
    text = os.fspath(given)
    is_path = text.lower().endswith(_LOG_ENDINGS) or text.startswith(("./", "../", "/", "~/"))
    if is_path or isinstance(given, os.PathLike):
        raise FileError(f"There is no file or folder {text!r}. Check the path.")


def _exists(path: str | os.PathLike[str]) -> bool:
    with suppress(OSError, RuntimeError, ValueError):  # a run's name need not be a possible path
        return bool(os.fspath(path)) and Path(path).expanduser().exists()
    return False


def _title(given: Any) -> str:
    parts = given if isinstance(given, list | tuple) else [given]
    if any(isinstance(part, pd.DataFrame) for part in parts):
        return "the log"
    paths = [Path(part).expanduser().resolve() for part in parts]
    return paths[0].name if len(paths) == 1 else f"{paths[0].name} and {len(paths) - 1} more"
